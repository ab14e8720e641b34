using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Flow;

/// <summary>A type as some code names it.</summary>
/// <param name="RuntimeName">Its full name in the runtime's notation, without generic arguments.</param>
/// <param name="Assembly">The assembly in which that code expects it.</param>
internal sealed record TypeUse(string RuntimeName, string Assembly)
{
    /// <summary>Stands for a type that tells nothing, such as a type parameter or a pointer.</summary>
    public static TypeUse Unknown { get; } = new("?", "");

    public TypeName Name { get; } = TypeName.Parse(RuntimeName);

    public string Definition => Name.Definition;

    public IReadOnlyList<TypeUse> Arguments { get; init; } = [];

    /// <summary>Whether it is a number, a string or another type that cannot refer to the user's objects.</summary>
    public bool IsPlain { get; init; }

    public bool IsTask => Definition is "System.Threading.Tasks.Task" or "System.Threading.Tasks.ValueTask";

    /// <summary>Whether a value of any type could stand where it is asked for.</summary>
    public bool IsAnything => this == Unknown || Definition == "System.Object";

    /// <summary>Whether it is one of the platform's collections.</summary>
    public bool IsCollection => Name.Namespace.StartsWith("System.Collections", StringComparison.Ordinal);

    /// <summary>What awaiting it gives, or itself.</summary>
    public TypeUse Awaited => IsTask && Arguments is [var result] ? result : this;

    public static TypeUse Of(TypeMetadata type) => new(type.RuntimeName, type.Module.AssemblyName);
}

/// <summary>A field or method as some code names it, with the generic arguments filled in.</summary>
/// <param name="Owner">The type that declares it.</param>
/// <param name="Name">The name that the C# compiler would have given it.</param>
/// <param name="Type">The field's type, or what the method returns.</param>
internal sealed record MemberUse(TypeUse Owner, string Name, TypeUse Type)
{
    public IReadOnlyList<TypeUse> Parameters { get; init; } = [];

    public IReadOnlyList<TypeUse> TypeArguments { get; init; } = [];

    public bool HasThis { get; init; }

    /// <summary>Whether a call to it may run a method of another type, for all that is known.</summary>
    public bool MayBeVirtual { get; init; } = true;

    public string Key => field ??= KeyOf(Owner.Definition, Name);

    public bool IsConstructor => Name == ".ctor";

    public static string KeyOf(string owner, string name) => $"{owner}::{name}";

    /// <summary>The event or property, if this is its accessor with a prefix such as <c>add_</c>.</summary>
    public string? Accessed(string prefix)
    {
        var name = Name[(Name.LastIndexOf('.') + 1)..];
        return name.StartsWith(prefix, StringComparison.Ordinal) ? name[prefix.Length..] : null;
    }
}
