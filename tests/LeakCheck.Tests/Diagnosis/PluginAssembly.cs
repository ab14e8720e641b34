using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace LeakCheck.Tests.Diagnosis;

/// <summary>An assembly with one method, <c>Plugin.Run</c>, whose symbols say that it starts at line 12 of Plugin.cs.</summary>
internal sealed record PluginAssembly(string Name, byte[] Image, byte[] Symbols)
{
    public static PluginAssembly Build(bool embedSymbols)
    {
        var name = $"Plugin{Guid.NewGuid():N}";
        var assembly = new PersistedAssemblyBuilder(new AssemblyName(name), typeof(object).Assembly);
        var module = assembly.DefineDynamicModule(name);
        var type = module.DefineType("Plugin", TypeAttributes.Public);
        var il = type.DefineMethod("Run", MethodAttributes.Public).GetILGenerator();
        il.MarkSequencePoint(module.DefineDocument("/src/Plugin.cs"), 12, 1, 12, 2);
        il.Emit(OpCodes.Ret);
        type.CreateType();

        var metadata = assembly.GenerateMetadata(out var code, out _, out MetadataBuilder debugMetadata);
        var pdb = new PortablePdbBuilder(debugMetadata, metadata.GetRowCounts(), entryPoint: default);
        var symbols = new BlobBuilder();
        var directory = new DebugDirectoryBuilder();
        directory.AddCodeViewEntry($"{name}.pdb", pdb.Serialize(symbols), pdb.FormatVersion);
        if (embedSymbols)
            directory.AddEmbeddedPortablePdbEntry(symbols, pdb.FormatVersion);

        var image = new BlobBuilder();
        new ManagedPEBuilder(PEHeaderBuilder.CreateLibraryHeader(), new MetadataRootBuilder(metadata), code, debugDirectoryBuilder: directory).Serialize(image);
        return new PluginAssembly(name, image.ToArray(), symbols.ToArray());
    }

    /// <summary>Saves the assembly, with <paramref name="symbols"/> as its PDB file if given, and loads it.</summary>
    public Assembly Load(byte[]? symbols)
    {
        // A loaded file cannot be deleted on Windows, so it goes to the build's output and not to a temporary folder.
        var path = Path.Combine(Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "plugins")).FullName, $"{Name}.dll");
        File.WriteAllBytes(path, Image);
        if (symbols is not null)
            File.WriteAllBytes(Path.ChangeExtension(path, "pdb"), symbols);
        return Assembly.LoadFile(path);
    }
}
