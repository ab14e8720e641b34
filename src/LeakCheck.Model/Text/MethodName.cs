namespace LeakCheck.Model;

/// <summary>A method as its author knows it, recovered from the names that the C# compiler generates.</summary>
/// <param name="Owner">The type that the author wrote.</param>
/// <param name="Member">
/// The member that the author wrote, which contains the lambda or local function if there is one.
/// </param>
/// <param name="LocalFunction">The local function's name, if it is one.</param>
/// <param name="IsLambda">Whether it is a lambda or anonymous method.</param>
internal sealed record MethodName(TypeName Owner, string Member, string? LocalFunction, bool IsLambda)
{
    /// <summary>The member with its type: <c>Editor.Open</c>.</summary>
    public string Container => Member switch
    {
        ".ctor" => $"the {Owner.Owner} constructor",
        ".cctor" => $"the static {Owner.Owner} constructor",
        "<Main>$" => "the top-level statements",
        _ => $"{Owner.Owner}.{WithoutAccessor(Member)}",
    };

    public string Display => this switch
    {
        { IsLambda: true } => $"lambda in {Container}",
        { LocalFunction: not null } => $"local function {LocalFunction} in {Container}",
        _ => Container,
    };

    /// <summary>The same for any build configuration, line number or compiler ordinal.</summary>
    public string Identity => $"{Owner.OwnerDefinition}.{MemberAsCompiled ?? Member}{InnerIdentity}";

    /// <summary>The member as a state machine's name spells it, which is what stored signatures have.</summary>
    private string? MemberAsCompiled { get; init; }

    private string InnerIdentity => this switch
    {
        { IsLambda: true } => "/lambda",
        { LocalFunction: not null } => "/" + LocalFunction,
        _ => "",
    };

    public static MethodName Parse(TypeName type, string method)
    {
        if (method != "MoveNext" || KickoffOf(type.Simple) is not { } kickoff)
            return OfMethod(type, method);

        var name = OfMethod(type, kickoff);
        var compiled = OfMethod(type, Split(type.Simple).Inner).Member;
        return compiled == name.Member ? name : name with { MemberAsCompiled = compiled };
    }

    /// <summary>
    /// The <c>async</c> method or iterator whose body is in a type called <c>&lt;Method&gt;d__1</c>, or null for
    /// another type. The compiler writes a dash there for each dot, as in <c>.ctor</c>. A dash in F# is the author's.
    /// </summary>
    public static string? KickoffOf(string type) => Split(type) switch
    {
        ({ Length: > 0 } method, ['d', .. var rest]) when FSharpNames.IsGenerated(rest) => method,
        ({ Length: > 0 } method, ['d', ..]) => method.Replace('-', '.'),
        _ => null,
    };

    private static MethodName OfMethod(TypeName type, string method) => Split(method) switch
    {
        ({ Length: > 0 } member, ['b', ..]) => new MethodName(type, member, null, IsLambda: true),
        ({ Length: > 0 } member, ['g', '_', '_', .. var rest]) =>
            new MethodName(type, member, rest.Split('|')[0], IsLambda: false),
        _ => new MethodName(type, method, null, IsLambda: false),
    };

    /// <summary>Splits <c>&lt;inner&gt;suffix</c>.</summary>
    private static (string Inner, string Suffix) Split(string name)
    {
        var end = name.StartsWith('<') ? name.LastIndexOf('>') : -1;
        return end > 0 ? (name[1..end], name[(end + 1)..]) : ("", "");
    }

    private static string WithoutAccessor(string member) =>
        member is ['g' or 's', 'e', 't', '_', .. var property] ? property : member;
}
