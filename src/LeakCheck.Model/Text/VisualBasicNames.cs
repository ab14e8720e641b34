namespace LeakCheck.Model;

/// <summary>
/// The names that the Visual Basic compiler generates, and those that the C# compiler gives to the same things. All
/// other code knows only the C# ones. A translation is null for a name that is not generated.
/// </summary>
internal static class VisualBasicNames
{
    public const string This = "Me";

    private const string Closure = "_Closure$__";
    private const string Machine = "VB$StateMachine_";
    private const string Anonymous = "VB$AnonymousType_";
    private const string Lambda = "_Lambda$__";
    private const string Captured = "$VB$Local_";
    private const string Hoisted = "$VB$ResumableLocal_";

    public static bool IsGeneratedType(string name) => Begins(name, Closure) || Begins(name, Machine);

    public static bool IsLambda(string method) => Begins(method, Lambda);

    /// <summary>The method of a state machine called <c>VB$StateMachine_3_Save</c>, or null for another type.</summary>
    public static string? MethodOfMachine(string type) =>
        Begins(type, Machine) ? type[(type.IndexOf('_', Machine.Length) + 1)..] : null;

    /// <param name="name">The type's name.</param>
    /// <param name="translate">Translates the name of a state machine's method, which may be a lambda.</param>
    public static string? Type(string name, Func<string, string> translate)
    {
        if (MethodOfMachine(name) is { } method)
            return $"<{translate(method)}>d";
        if (Begins(name, Anonymous))
            return $"<>f__AnonymousType{name[Anonymous.Length..]}";
        if (name == Closure)
            return "<>c";
        return Begins(name, Closure) ? $"<>c__DisplayClass{name[Closure.Length..]}" : null;
    }

    public static string LambdaIn(string member, string lambda) => $"<{member}>b__{lambda[Lambda.Length..]}";

    /// <summary>A field of a closure or state machine.</summary>
    public static string Variable(string field) => field switch
    {
        "$State" => "<>1__state",
        "$Current" => "<>2__current",
        "$Builder" => "<>t__builder",
        "$VB$Me" => "<>4__this",
        ['$', 'A', .. var number] => $"<>u__{number}",
        ['$', 'P', '_', .. var parameter] => $"<>3__{parameter}",
        _ when Begins(field, Captured) => field[Captured.Length..],
        _ when Begins(field, Hoisted) && field[Hoisted.Length..].Split('$') is [[_, ..] name, var slot] =>
            $"<{name}>5__{slot}",
        _ => $"<>{field}",
    };

    /// <summary>
    /// The property that a generated field may stand for: <c>_Name</c> for an auto-property or a <c>WithEvents</c>
    /// variable, and <c>$Name</c> in an anonymous type.
    /// </summary>
    public static string? PropertyOf(string field) => field is ['_' or '$', .. var name] ? name : null;

    /// <summary>The event that a generated field may stand for.</summary>
    public static string? EventOf(string field) => field is [.. var name, 'E', 'v', 'e', 'n', 't'] ? name : null;

    private static bool Begins(string name, string prefix) => name.StartsWith(prefix, StringComparison.Ordinal);
}
