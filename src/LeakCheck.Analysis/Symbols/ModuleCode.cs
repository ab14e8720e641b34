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
    private readonly Lazy<PEReader?> image;
    private readonly Lazy<MetadataReaderProvider?> symbols;
    private readonly Dictionary<int, TypeMetadata> types = [];
    private readonly Dictionary<MethodCode, FrameValues> frames = [];
    private bool? isUnoptimized;

    private ModuleCode(MetadataReaderProvider provider, string? path, Func<byte[]?> readImage)
    {
        this.provider = provider;
        Metadata = this.provider.GetMetadataReader();
        image = new(() => Tolerate(() => Matching(ReadFile(path))) ?? Tolerate(() => Matching(readImage())));
        symbols = new(() => Tolerate(() =>
            image.Value?.TryOpenAssociatedPortablePdb(string.IsNullOrEmpty(path) ? "module.dll" : path, OpenPdb, out var pdb, out _) == true ? pdb : null));
    }

    public MetadataReader Metadata { get; }

    public MetadataReader? Symbols => symbols.Value?.GetMetadataReader();

    public string AssemblyName => Metadata.IsAssembly ? Metadata.GetString(Metadata.GetAssemblyDefinition().Name) : "";

    /// <summary>Whether the assembly forbids optimization, as a Debug build does, so that nothing is inlined into its methods.</summary>
    public bool IsUnoptimized => isUnoptimized ??= Metadata.IsAssembly && Metadata.GetAssemblyDefinition().GetCustomAttributes().Select(Metadata.GetCustomAttribute).Any(attribute =>
        AttributeName(attribute) == nameof(DebuggableAttribute) && Metadata.GetBlobBytes(attribute.Value) is [1, 0, _, var modes, 0, 0, 0, 0]
        && ((DebuggableAttribute.DebuggingModes)(modes << 8)).HasFlag(DebuggableAttribute.DebuggingModes.DisableOptimizations));

    /// <param name="metadata">The metadata as the target has it, or null to take it from the file.</param>
    /// <param name="path">The module's file, if it has one.</param>
    /// <param name="readImage">Returns the file's bytes from the target's memory, if they are there.</param>
    public static ModuleCode? Open(byte[]? metadata, string? path, Func<byte[]?> readImage) =>
        Tolerate(() => metadata is null ? null : new ModuleCode(MetadataReaderProvider.FromMetadataImage(ImmutableCollectionsMarshal.AsImmutableArray(metadata)), path, readImage))
        ?? Tolerate(() => ReadFile(path) is { } file ? new ModuleCode(MetadataReaderProvider.FromMetadataImage(Image(file).GetMetadata().GetContent()), path, readImage) : null);

    public TypeMetadata? Type(int token) => !Has(token, TableIndex.TypeDef) ? null
        : types.TryGetValue(token, out var type) ? type : types[token] = new TypeMetadata(this, MetadataTokens.TypeDefinitionHandle(token));

    public TypeMetadata Type(TypeDefinitionHandle handle) => Type(MetadataTokens.GetToken(handle))!;

    public MethodCode? Method(int token) => Has(token, TableIndex.MethodDef) ? new MethodCode(this, MetadataTokens.MethodDefinitionHandle(token)) : null;

    public MethodBodyBlock? Body(MethodDefinition method) =>
        method.RelativeVirtualAddress == 0 ? null : Tolerate(() => image.Value?.GetMethodBody(method.RelativeVirtualAddress));

    public FrameValues ValuesOf(MethodCode method) => frames.TryGetValue(method, out var values) ? values : frames[method] = new FrameValues(method);

    public string AttributeName(CustomAttribute attribute)
    {
        if (attribute.Constructor.Kind == HandleKind.MethodDefinition)
            return Type(Metadata.GetMethodDefinition((MethodDefinitionHandle)attribute.Constructor).GetDeclaringType()).Name;

        var type = Metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor).Parent;
        return type.Kind == HandleKind.TypeReference ? Metadata.GetString(Metadata.GetTypeReference((TypeReferenceHandle)type).Name) : "";
    }

    public bool Has(int token, TableIndex table) => token >> 24 == (int)table && (token & 0xFF_FFFF) is > 0 and var row && row <= Metadata.GetTableRowCount(table);

    private static T? Tolerate<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is BadImageFormatException or IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    private static byte[]? ReadFile(string? path) => File.Exists(path) ? File.ReadAllBytes(path) : null;

    private static MemoryStream? OpenPdb(string path) => ReadFile(path) is { } bytes ? new MemoryStream(bytes) : null;

    private static PEReader Image(byte[] bytes) => new(ImmutableCollectionsMarshal.AsImmutableArray(bytes));

    private static Guid Version(MetadataReader metadata) => metadata.GetGuid(metadata.GetModuleDefinition().Mvid);

    private PEReader? Matching(byte[]? bytes) => bytes is not null && Image(bytes) is var file && Version(file.GetMetadataReader()) == Version(Metadata) ? file : null;
}
