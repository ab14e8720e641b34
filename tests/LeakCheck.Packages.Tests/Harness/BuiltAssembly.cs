using System.Diagnostics;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace LeakCheck.Packages.Tests.Harness;

/// <summary>How an assembly was compiled, read from its file.</summary>
internal sealed record BuiltAssembly(bool IsOptimized, bool EmbedsSymbols, bool HasSymbolFile)
{
    public static BuiltAssembly Read(string path)
    {
        using var image = new PEReader(File.OpenRead(path));
        var metadata = image.GetMetadataReader();
        var attributes = metadata.GetAssemblyDefinition().GetCustomAttributes().Select(metadata.GetCustomAttribute);
        return new BuiltAssembly(
            !attributes.Any(attribute => DisablesOptimizations(metadata, attribute)),
            image.ReadDebugDirectory().Any(entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb),
            File.Exists(Path.ChangeExtension(path, "pdb")));
    }

    private static bool DisablesOptimizations(MetadataReader metadata, CustomAttribute attribute)
    {
        if (attribute.Constructor.Kind != HandleKind.MemberReference)
            return false;

        var constructor = metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor);
        var type = (TypeReferenceHandle)constructor.Parent;
        if (metadata.GetString(metadata.GetTypeReference(type).Name) != nameof(DebuggableAttribute))
            return false;

        // The one argument follows a prolog of two bytes.
        var modes = (DebuggableAttribute.DebuggingModes)BitConverter.ToInt32(metadata.GetBlobBytes(attribute.Value), 2);
        return modes.HasFlag(DebuggableAttribute.DebuggingModes.DisableOptimizations);
    }
}
