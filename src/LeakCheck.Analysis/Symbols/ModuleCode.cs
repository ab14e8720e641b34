using System.Collections.Immutable;
using System.Diagnostics;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;

namespace LeakCheck.Analysis.Symbols;

/// <summary>
/// The metadata of a module and, on demand, its method bodies and portable PDB. All are read into memory, so no file
/// stays locked, and one that is missing, damaged or from another build is simply not there.
/// </summary>
internal sealed class ModuleCode
{
    /// <summary>Owns the memory behind <see cref="Metadata"/>.</summary>
    private readonly MetadataReaderProvider provider;
    private readonly Naming naming;
    private readonly Lazy<PEReader?> image;
    private readonly Lazy<MetadataReaderProvider?> symbols;
    private readonly Dictionary<int, TypeMetadata> types = [];
    private readonly Dictionary<MethodCode, FrameValues> frames = [];
    private bool? isUnoptimized;
    private bool? isUsers;

    private ModuleCode(MetadataReaderProvider provider, string? path, Func<byte[]?> readImage, Naming naming)
    {
        (this.provider, Path, this.naming) = (provider, path, naming);
        Metadata = this.provider.GetMetadataReader();
        image = new(() => Tolerate(() => Matching(ReadFile(path))) ?? Tolerate(() => Matching(readImage())));
        symbols = new(() => Tolerate(() => OpenSymbols(string.IsNullOrEmpty(path) ? "module.dll" : path)));
    }

    public MetadataReader Metadata { get; }

    /// <summary>Its file, if it has one.</summary>
    public string? Path { get; }

    /// <inheritdoc cref="Provenance"/>
    public bool IsUsers => isUsers ??= Provenance.IsUsers(Path, () => this);

    public MetadataReader? Symbols => symbols.Value?.GetMetadataReader();

    public StoredNames Names => field ??= naming == Naming.Stored ? new StoredNames(this) : new CSharpNames(this);

    public string AssemblyName =>
        field ??= Metadata.IsAssembly ? Metadata.GetString(Metadata.GetAssemblyDefinition().Name) : "";

    /// <summary>
    /// Whether the assembly forbids optimization, as a Debug build does, so that nothing is inlined into its methods.
    /// </summary>
    public bool IsUnoptimized => isUnoptimized ??= Metadata.IsAssembly
        && Metadata.GetAssemblyDefinition().GetCustomAttributes().Any(ForbidsOptimization);

    /// <param name="metadata">The metadata as the target has it, or null to take it from the file.</param>
    /// <param name="path">The module's file, if it has one.</param>
    /// <param name="readImage">Returns the file's bytes from the target's memory, if they are there.</param>
    /// <param name="naming">Which names its types and members go by.</param>
    public static ModuleCode? Open(
        byte[]? metadata, string? path, Func<byte[]?> readImage, Naming naming = Naming.CSharp)
    {
        return Tolerate(FromMemory) ?? Tolerate(FromFile);

        ModuleCode? FromMemory() =>
            metadata is null ? null : From(ImmutableCollectionsMarshal.AsImmutableArray(metadata));

        ModuleCode? FromFile() => ReadFile(path) is { } file ? From(Image(file).GetMetadata().GetContent()) : null;

        ModuleCode From(ImmutableArray<byte> bytes) =>
            new(MetadataReaderProvider.FromMetadataImage(bytes), path, readImage, naming);
    }

    public TypeMetadata? Type(int token) => Has(token, TableIndex.TypeDef)
        ? types.GetOrAdd(token, key => new TypeMetadata(this, MetadataTokens.TypeDefinitionHandle(key)))
        : null;

    public TypeMetadata Type(TypeDefinitionHandle handle) => Type(MetadataTokens.GetToken(handle))!;

    public MethodCode? Method(int token) =>
        Has(token, TableIndex.MethodDef) ? new MethodCode(this, MetadataTokens.MethodDefinitionHandle(token)) : null;

    public MethodBodyBlock? Body(MethodDefinition method)
    {
        var address = method.RelativeVirtualAddress;
        return address == 0 ? null : Tolerate(() => image.Value?.GetMethodBody(address));
    }

    public FrameValues ValuesOf(MethodCode method) => frames.GetOrAdd(method, key => new FrameValues(key));

    public IEnumerable<string> AttributeNames(CustomAttributeHandleCollection attributes) =>
        attributes.Select(Metadata.GetCustomAttribute).Select(AttributeName);

    public string AttributeName(CustomAttribute attribute)
    {
        if (attribute.Constructor.Kind == HandleKind.MethodDefinition)
        {
            var constructor = Metadata.GetMethodDefinition((MethodDefinitionHandle)attribute.Constructor);
            return Type(constructor.GetDeclaringType()).Name;
        }

        var type = Metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor).Parent;
        var isNamed = type.Kind == HandleKind.TypeReference;
        return isNamed ? Metadata.GetString(Metadata.GetTypeReference((TypeReferenceHandle)type).Name) : "";
    }

    public bool Has(int token, TableIndex table)
    {
        var row = token & 0xFF_FFFF;
        return token >> 24 == (int)table && row > 0 && row <= Metadata.GetTableRowCount(table);
    }

    private static bool MeansBadFile(Exception exception) => exception is BadImageFormatException or IOException
        or UnauthorizedAccessException or InvalidOperationException or ArgumentException;

    private static T? Tolerate<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (MeansBadFile(exception))
        {
            return null;
        }
    }

    private static byte[]? ReadFile(string? path) => File.Exists(path) ? File.ReadAllBytes(path) : null;

    private static MemoryStream? OpenPdb(string path) => ReadFile(path) is { } bytes ? new MemoryStream(bytes) : null;

    private static PEReader Image(byte[] bytes) => new(ImmutableCollectionsMarshal.AsImmutableArray(bytes));

    private static Guid Version(MetadataReader metadata) => metadata.GetGuid(metadata.GetModuleDefinition().Mvid);

    private PEReader? Matching(byte[]? bytes)
    {
        var file = bytes is null ? null : Image(bytes);
        return file is not null && Version(file.GetMetadataReader()) == Version(Metadata) ? file : null;
    }

    private MetadataReaderProvider? OpenSymbols(string path) =>
        image.Value?.TryOpenAssociatedPortablePdb(path, OpenPdb, out var pdb, out _) == true ? pdb : null;

    private bool ForbidsOptimization(CustomAttributeHandle handle)
    {
        const int Forbidden = (int)DebuggableAttribute.DebuggingModes.DisableOptimizations >> 8;
        var attribute = Metadata.GetCustomAttribute(handle);
        return AttributeName(attribute) == nameof(DebuggableAttribute)
            && Metadata.GetBlobBytes(attribute.Value) is [1, 0, _, var modes, 0, 0, 0, 0]
            && (modes & Forbidden) != 0;
    }
}
