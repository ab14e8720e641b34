using System.Reflection.Metadata;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Runtime;

/// <summary>Holds the target's core library against the private names that verdicts rest on.</summary>
internal static class CoreLibrary
{
    /// <exception cref="HeapUnreadableException">One is missing, so that no verdict could be trusted.</exception>
    public static void RequireNames(ModuleCode? library, Version runtime)
    {
        var name = $".NET {runtime.ToString(2)}";
        if (library is null)
            throw new HeapUnreadableException($"the core library of {name} has no metadata that can be read.");

        // The DAC reads only targets of the inspector's own operating system.
        var required = RequiredNames.On(runtime.Major, OperatingSystem.IsWindows());
        var missing = required.Where(member => !Has(library.Metadata, member)).ToList();
        if (missing.Count > 0)
        {
            throw new HeapUnreadableException(
                $"this build of {name} has no {string.Join(" and no ", missing)}, which verdicts rest on. "
                + "Update LeakCheck, or run the tests on an earlier .NET.");
        }
    }

    private static bool Has(MetadataReader metadata, RuntimeMember member)
    {
        if (Find(metadata, member.Type) is not { } type)
            return false;

        var fields = type.GetFields().Select(field => metadata.GetFieldDefinition(field).Name);
        var methods = type.GetMethods().Select(method => metadata.GetMethodDefinition(method).Name);
        return fields.Concat(methods).Any(name => metadata.StringComparer.Equals(name, member.Name));
    }

    private static TypeDefinition? Find(MetadataReader metadata, string fullName)
    {
        var end = fullName.LastIndexOfAny(['+', '.']);
        var (outer, name, isNested) = (fullName[..end], fullName[(end + 1)..], fullName[end] == '+');
        IEnumerable<TypeDefinitionHandle> candidates =
            isNested ? Find(metadata, outer)?.GetNestedTypes() ?? [] : metadata.TypeDefinitions;
        foreach (var handle in candidates)
        {
            var type = metadata.GetTypeDefinition(handle);
            var names = metadata.StringComparer;
            if (names.Equals(type.Name, name) && (isNested || names.Equals(type.Namespace, outer)))
                return type;
        }

        return null;
    }
}
