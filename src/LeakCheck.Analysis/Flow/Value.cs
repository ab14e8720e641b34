namespace LeakCheck.Analysis.Flow;

internal enum ValueKind
{
    /// <summary>A local, an array, or the result of an expression that nothing is known about.</summary>
    Other,
    Null,
    This,
    Parameter,

    /// <summary>What a method returns, as seen from inside it.</summary>
    Returned,
    Field,
    StaticField,

    /// <summary>A method's address, or a delegate made from it.</summary>
    Method,

    /// <summary>What a call or <c>new</c> gives.</summary>
    Result,
}

/// <summary>
/// A place that may hold a reference. A field is one place for all its instances, and the order of statements is
/// ignored: the heap says what happened, and the code only has to say where it could have.
/// </summary>
internal sealed class Value(ValueKind kind, TypeUse type)
{
    public ValueKind Kind => kind;

    public TypeUse Type => type;

    /// <summary>The field, or the method of a delegate.</summary>
    public MemberUse? Member { get; init; }

    /// <summary>The call that it is the result of.</summary>
    public Call? Source { get; set; }

    public List<Copy> CopiedTo => field ??= [];

    public List<Copy> CopiedFrom => field ??= [];

    /// <summary>For a field, where it is assigned. Unlike the copies, these include plain values.</summary>
    public List<Spot> StoredAt => field ??= [];

    /// <summary>The calls that it is the receiver or an argument of.</summary>
    public List<Call> Uses => field ??= [];

    /// <summary>It, and the places that it is copied to. Neither a call nor a return is followed.</summary>
    public List<Value> Onward() => Spread(value => value.CopiedTo.Select(copy => copy.To));

    /// <summary>It, and the places that it is copied from. A static is as far back as this goes.</summary>
    public List<Value> Backward() => Spread(value =>
        value.Kind == ValueKind.StaticField ? [] : value.CopiedFrom.Select(copy => copy.From));

    private List<Value> Spread(Func<Value, IEnumerable<Value>> next)
    {
        const int Most = 200;
        var (all, seen) = (new List<Value> { this }, new HashSet<Value> { this });
        for (var i = 0; i < all.Count && all.Count < Most; i++)
            all.AddRange(next(all[i]).Where(seen.Add));
        return all;
    }
}

/// <summary>An assignment.</summary>
/// <param name="Spot">Where it is.</param>
/// <param name="From">What is assigned.</param>
/// <param name="To">The variable, field or array.</param>
/// <param name="Instance">The object whose field it is, if it is one.</param>
internal sealed record Copy(Spot Spot, Value From, Value To, Value? Instance = null);

/// <summary>A call, or a <c>new</c>.</summary>
internal sealed class Call(Spot spot, MemberUse target, Value? instance, IReadOnlyList<Value> arguments, Value result)
{
    public Spot Spot => spot;

    public MemberUse Target => target;

    /// <summary>The object that an instance method is called on.</summary>
    public Value? Instance => instance;

    public IReadOnlyList<Value> Arguments => arguments;

    public Value Result => result;

    /// <summary>The same, or what a static method is called on if it is an extension.</summary>
    public Value? Receiver => instance ?? (IsNew || arguments.Count == 0 ? null : arguments[0]);

    /// <summary>Whether it is how the compiler begins to fill a list that is written as <c>[a, b]</c>.</summary>
    public bool IsCollectionExpression =>
        target.Key == MemberUse.KeyOf("System.Runtime.InteropServices.CollectionsMarshal", "SetCount");

    public bool IsNew => instance is null && target.IsConstructor;
}
