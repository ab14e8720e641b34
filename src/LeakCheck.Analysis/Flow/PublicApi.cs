using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Flow;

/// <summary>What the types of the loaded modules offer to their users.</summary>
internal sealed class PublicApi(IReadOnlyList<LoadedModule> modules)
{
    private const int MostForwards = 4;
    private const int MostAncestors = 64;

    private static readonly ConditionalWeakTable<ModuleCode, Index> Indexes = [];

    private readonly ILookup<string, LoadedModule> byName = modules.ToLookup(module => module.Name);

    /// <summary>The type, then its base classes and interfaces.</summary>
    public List<TypeUse> Lineage(TypeUse type)
    {
        var all = new List<TypeUse> { type };
        for (var i = 0; i < all.Count && all.Count < MostAncestors; i++)
            all.AddRange(ParentsOf(all[i]).ExceptBy(all.Select(seen => seen.RuntimeName).ToList(), NameOf));
        return all;
    }

    /// <summary>Whether a user is expected to dispose it. A task is disposable, but nobody does.</summary>
    public bool IsDisposable(TypeUse type) => !type.IsTask
        && Lineage(type).Exists(level => level.Definition is "System.IDisposable" or "System.IAsyncDisposable");

    public bool IsPublic(TypeUse type) => Find(type) is ({ } index, var definition) && IsPublic(index, definition);

    /// <summary>Whether a method is an extension. Its class may have other static methods too.</summary>
    public bool IsExtension(MemberUse method) => method is { HasThis: false, Parameters.Count: > 0 }
        && Find(method.Owner) is ({ } index, var definition)
        && definition.GetMethods().Select(handle => new MethodCode(index.Module, handle))
            .Any(own => own.Name == method.Name && own.Attributes.Contains(nameof(ExtensionAttribute)));

    /// <summary>Whether any code may change a field, property or event of a type, or what is in it.</summary>
    public bool CanSet(TypeUse type, string member)
    {
        if (!IsPublic(type) || Find(type) is not ({ } index, var definition))
            return false;

        var metadata = index.Module.Metadata;
        return DeclaredBy(type).Any(method => (method.Accessed("set_") ?? method.Accessed("remove_")) == member)
            || definition.GetFields().Select(metadata.GetFieldDefinition).Any(field =>
                (field.Attributes & FieldAttributes.FieldAccessMask) == FieldAttributes.Public
                && metadata.StringComparer.Equals(field.Name, member));
    }

    /// <summary>The assembly that defines a type, which may not be the one that code expects it in.</summary>
    public string HomeOf(TypeUse type) => Find(type)?.Index.Module.AssemblyName ?? type.Assembly;

    /// <summary>Its public methods, inherited ones too.</summary>
    public IEnumerable<MemberUse> MethodsOf(TypeUse type) => Lineage(type).Where(IsPublic).SelectMany(DeclaredBy);

    /// <summary>The extension methods for a type, among the classes in the namespace of another.</summary>
    public IEnumerable<MemberUse> ExtensionsOf(TypeUse type, TypeUse beside)
    {
        if (Find(beside) is not ({ } index, _))
            return [];

        var lineage = Lineage(type).Select(level => level.Definition).Where(name => name != "System.Object").ToList();
        return index.StaticClasses[beside.Name.Namespace].SelectMany(DeclaredBy)
            .Where(method => method.Parameters is [var first, ..] && lineage.Contains(first.Definition));
    }

    private static string NameOf(TypeUse type) => type.RuntimeName;

    private static bool IsPublic(Index index, TypeDefinition type) =>
        (type.Attributes & TypeAttributes.VisibilityMask) switch
        {
            TypeAttributes.Public => true,
            TypeAttributes.NestedPublic =>
                IsPublic(index, index.Module.Metadata.GetTypeDefinition(type.GetDeclaringType())),
            _ => false,
        };

    private IEnumerable<TypeUse> ParentsOf(TypeUse type)
    {
        if (Find(type) is not ({ } index, var definition))
            return [];

        var metadata = index.Module.Metadata;
        return definition.GetInterfaceImplementations()
            .Select(face => metadata.GetInterfaceImplementation(face).Interface)
            .Prepend(definition.BaseType)
            .Where(handle => !handle.IsNil)
            .Select(index.Operands.Type);
    }

    private IEnumerable<MemberUse> DeclaredBy(TypeUse type)
    {
        if (Find(type) is not ({ } index, var definition))
            return [];

        return definition.GetMethods().Where(IsOffered).Select(method => index.Operands.Member(method));

        bool IsOffered(MethodDefinitionHandle handle)
        {
            var method = index.Module.Metadata.GetMethodDefinition(handle);
            return (method.Attributes & MethodAttributes.MemberAccessMask) == MethodAttributes.Public
                && !index.Module.AttributeNames(method.GetCustomAttributes()).Contains(nameof(ObsoleteAttribute));
        }
    }

    private (Index Index, TypeDefinition Definition)? Find(TypeUse type)
    {
        var assembly = type.Assembly;
        for (var hop = 0; hop < MostForwards; hop++)
        {
            var module = byName[assembly].Concat(byName["System.Private.CoreLib"]).FirstOrDefault()?.Open();
            if (module is null)
                return null;

            var index = Indexes.GetValue(module, key => new Index(key));
            if (index.Types.TryGetValue(type.RuntimeName, out var handle))
                return (index, module.Metadata.GetTypeDefinition(handle));
            if (!index.Forwards.TryGetValue(type.RuntimeName.Split('+')[0], out assembly))
                return null;
        }

        return null;
    }

    private sealed class Index(ModuleCode module)
    {
        private const TypeAttributes Static = TypeAttributes.Public | TypeAttributes.Abstract | TypeAttributes.Sealed;

        private readonly MetadataReader metadata = module.Metadata;

        public ModuleCode Module => module;

        public Operands Operands { get; } = new(module);

        public Dictionary<string, TypeDefinitionHandle> Types =>
            field ??= metadata.TypeDefinitions.DistinctBy(NameOf).ToDictionary(NameOf);

        public Dictionary<string, string> Forwards => field ??= metadata.ExportedTypes
            .Select(metadata.GetExportedType)
            .Where(type => type.Implementation.Kind == HandleKind.AssemblyReference)
            .DistinctBy(type => Join(type.Namespace, type.Name))
            .ToDictionary(type => Join(type.Namespace, type.Name), HomeOf);

        public ILookup<string, TypeUse> StaticClasses => field ??= metadata.TypeDefinitions
            .Where(type => metadata.GetTypeDefinition(type).Attributes.HasFlag(Static))
            .Select(type => new TypeUse(NameOf(type), module.AssemblyName))
            .ToLookup(type => type.Name.Namespace);

        private string HomeOf(ExportedType type) =>
            metadata.GetString(metadata.GetAssemblyReference((AssemblyReferenceHandle)type.Implementation).Name);

        private string Join(StringHandle space, StringHandle name) =>
            $"{metadata.GetString(space)}.{metadata.GetString(name)}".TrimStart('.');

        private string NameOf(TypeDefinitionHandle handle)
        {
            var type = metadata.GetTypeDefinition(handle);
            return type.IsNested
                ? $"{NameOf(type.GetDeclaringType())}+{metadata.GetString(type.Name)}"
                : Join(type.Namespace, type.Name);
        }
    }
}
