using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Graph;

/// <summary>Whose code a type or method is.</summary>
internal enum Party
{
    /// <summary>The user's, or that of a library which LeakCheck knows nothing about and so shows in full.</summary>
    User,

    /// <summary>The runtime, or a library whose internals a trace collapses.</summary>
    Library,

    TestRunner,
    AssertionLibrary,
    LeakCheck,
}

/// <summary>An instance field. The offset is in bytes from the first field.</summary>
internal sealed record HeapField(string Name, int Offset, HeapType Owner, HeapType? Struct, bool IsReadOnly)
{
    public string SourceName => MemberPattern.SourceName(Name);

    /// <summary>The event whose handlers it stores, if any.</summary>
    public string? Event => Owner.Code?.EventStoredIn(Name);
}

/// <summary>A type on the heap. The layout is all that a search needs; the rest is looked up on first use.</summary>
internal abstract class HeapType(ulong methodTable, TypeLayout layout)
{
    private HashSet<string>? lineage;
    private Shape? shape;

    public ulong MethodTable { get; } = methodTable;

    public int BaseSize { get; } = layout.BaseSize;

    public int ElementSize { get; } = layout.ElementSize;

    public int[] Slots { get; } = layout.Slots;

    /// <summary>For a type of a collectible assembly, the handle to the object that its instances keep alive.</summary>
    public ulong LoaderHandle { get; init; }

    /// <summary>
    /// Whether a search must ask its rules before following these objects' references. It is never unset.
    /// </summary>
    public bool NeedsCare { get; set; }

    public abstract TypeName Name { get; }

    public abstract Party Origin { get; }

    /// <summary>
    /// Whether it is in the user's own source, as the build tells. A verdict goes by <see cref="Origin"/> instead,
    /// under which an unknown package exempts nothing.
    /// </summary>
    public bool IsUsers => this is { Origin: Party.User, Code.Module.IsUsers: true };

    public abstract HeapType? Base { get; }

    /// <summary>The element type of an array, otherwise null.</summary>
    public abstract HeapType? Element { get; }

    /// <summary>The generic arguments; null stands for one that has no method table.</summary>
    public abstract IReadOnlyList<HeapType?> Arguments { get; }

    /// <summary>The instance fields, inherited ones too, by offset.</summary>
    public abstract IReadOnlyList<HeapField> Fields { get; }

    /// <summary>The type's metadata, when its module has any that can be read.</summary>
    public abstract TypeMetadata? Code { get; }

    public bool IsArray => ElementSize != 0 && Name.Ranks.Length > 0;

    public Shape Shape => shape ??= Shapes.Of(this);

    /// <summary>Whether it is a closure or a state machine, whose fields are the variables of a method.</summary>
    public bool IsCompilerMade => Shape is Shape.Closure or Shape.AsyncMethod or Shape.Iterator;

    /// <summary>Whether this is the type with that <see cref="TypeName.Definition"/>, or derives from it.</summary>
    public bool IsA(string definition)
    {
        lineage ??= [.. Lineage().Where(type => !type.IsArray).Select(type => type.Name.Definition)];
        return lineage.Contains(definition);
    }

    public HeapField? FieldNamed(string name) => Fields.FirstOrDefault(field => field.Name == name);

    public IEnumerable<HeapType> Lineage()
    {
        for (var type = this; type is not null; type = type.Base)
            yield return type;
    }

    /// <summary>The field that holds a slot, followed by the fields of any structs that it lies within.</summary>
    public List<HeapField> FieldsAt(int slot)
    {
        var path = new List<HeapField>();
        var (type, offset) = (this, (slot - 1) * 8);
        if (IsArray)
        {
            type = Element?.IsA("System.ValueType") == true ? Element : null;
            offset = ((slot * 8) - BaseSize + 8) % ElementSize;
        }

        while (type?.Fields.LastOrDefault(field => field.Offset <= offset) is { } field)
        {
            path.Add(field);
            (type, offset) = (field.Struct, offset - field.Offset);
        }

        return path;
    }

    public override string ToString() => Name.Display;
}
