using LeakCheck.Model;

namespace LeakCheck.Analysis.Graph;

/// <summary>The part that a type plays in compiled code.</summary>
internal enum Shape
{
    Plain,
    Array,
    Delegate,

    /// <summary>The object that holds the variables which lambdas capture.</summary>
    Closure,

    /// <summary>
    /// The state machine of an <c>async</c> method, which is a class in unoptimized code; or its continuation.
    /// </summary>
    AsyncMethod,

    /// <summary>The state machine of a method with <c>yield</c>, <c>async</c> or not.</summary>
    Iterator,

    /// <summary>The task that an <c>async</c> method moves into when it first has to wait.</summary>
    AsyncBox,
    Task,

    /// <summary>A collection of the runtime's or the compiler's, or one of its inner parts.</summary>
    Collection,
}

/// <summary>Recognizes shapes by the names that the compiler and the runtime give their types.</summary>
internal static class Shapes
{
    public static Shape Of(HeapType type)
    {
        var name = type.Name;
        if (type.IsArray)
            return Shape.Array;
        if (name.Simple.StartsWith("<>c", StringComparison.Ordinal) || FSharpCode.IsPart(type))
            return Shape.Closure;
        if (name.Simple.StartsWith('<') && type.Fields.Any(field => field.Name is "<>1__state" or "<>t__builder"))
            return type.Fields.Any(field => field.Name == "<>2__current") ? Shape.Iterator : Shape.AsyncMethod;
        if (IsBox(name))
            return Shape.AsyncBox;
        if (RuntimeAsync.HoldsVariables(type))
            return Shape.AsyncMethod;
        if (type.IsA("System.Delegate"))
            return Shape.Delegate;
        if (IsCollection(name) || FSharpCode.IsCollection(type))
            return Shape.Collection;
        return type.IsA("System.Threading.Tasks.Task") ? Shape.Task : Shape.Plain;
    }

    private static bool IsCollection(TypeName name) =>
        name.Namespace.StartsWith("System.Collections", StringComparison.Ordinal)
        || name.Simple.StartsWith("<>z__", StringComparison.Ordinal);

    private static bool IsBox(TypeName name) => name.Namespace == "System.Runtime.CompilerServices"
        && name.Simple.EndsWith(RuntimeNames.BoxTypeEnding, StringComparison.Ordinal);
}
