using Microsoft.CodeAnalysis.CSharp;

namespace LeakCheck.Analyzers.Model;

/// <summary>A <c>+=</c> or <c>-=</c>, on an event or on a field or property that holds a delegate.</summary>
internal sealed record EventChange(IOperation Operation, IMemberReferenceOperation Event, IOperation Handler, bool Adds)
{
    /// <summary>The object whose event it is, or null for a static one.</summary>
    public IOperation? Publisher => Event.Instance;

    public string Name => Event.Member.Name;

    /// <summary>The event as a message names it.</summary>
    public string Text => Publisher is null or { IsImplicit: true, Kind: OperationKind.InstanceReference }
        ? $"{Event.Member.ContainingType.Name}.{Name}"
        : $"{Publisher.Bare().Text()}.{Name}";

    public static EventChange? Of(IOperation operation) => operation switch
    {
        IEventAssignmentOperation { EventReference: IEventReferenceOperation target } change =>
            new(change, target, change.HandlerValue, change.Adds),
        ICompoundAssignmentOperation { Target: IMemberReferenceOperation { Type.TypeKind: TypeKind.Delegate } target }
            change => new(change, target, change.Value, change.Syntax.IsKind(SyntaxKind.AddAssignmentExpression)),
        _ => null,
    };

    /// <summary>Events go by name, since one may be reached through its class and through an interface.</summary>
    public bool MayShareEventWith(EventChange other, TypeBody body) => Name == other.Name
        && (Publisher is null || other.Publisher is null
            ? Event.Member.OriginalDefinition.Is(other.Event.Member.OriginalDefinition)
            : !Suppliers.Differ(Publisher, other.Publisher, body));

    public bool Matches(EventChange other, TypeBody body) =>
        MayShareEventWith(other, body) && Callbacks.MayBeEqual(Handler, other.Handler, body);
}
