namespace LeakCheck.Analyzers.Shared;

/// <summary>Small questions about one operation.</summary>
internal static class OperationFacts
{
    /// <summary>The value without its conversions, which do not change which object it is.</summary>
    public static IOperation Bare(this IOperation value) => value switch
    {
        IConversionOperation { OperatorMethod: null } conversion => conversion.Operand.Bare(),
        IConditionalAccessInstanceOperation => TestedBy(value)?.Bare() ?? value,
        _ => value,
    };

    /// <summary>The outermost operation that still stands for this value, so that its parent is what uses it.</summary>
    public static IOperation Outermost(this IOperation value) => value.Parent switch
    {
        IConversionOperation or IDelegateCreationOperation or ICoalesceOperation => value.Parent.Outermost(),
        IConditionalAccessOperation access when access.WhenNotNull == value => access.Outermost(),
        IConditionalOperation { Type: not null } choice when choice.Condition != value => choice.Outermost(),
        _ => value,
    };

    /// <summary>The member access or call that is made on this value, through <c>.</c> or <c>?.</c>.</summary>
    public static IOperation? Access(this IOperation value)
    {
        var outer = value.Outermost();
        return outer.Parent switch
        {
            IMemberReferenceOperation member when member.Instance == outer => member,
            IInvocationOperation call when call.Instance == outer => call,
            IConditionalAccessOperation access => access.WhenNotNull.Descendants()
                .FirstOrDefault(inner => inner is IConditionalAccessInstanceOperation && TestedBy(inner) == outer)
                ?.Access(),
            _ => null,
        };
    }

    /// <summary>The variable, parameter, member or method that an operation names.</summary>
    public static ISymbol? Symbol(this IOperation operation) => operation switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IMemberReferenceOperation member => member.Member.OriginalDefinition,
        IInvocationOperation call => call.TargetMethod.OriginalDefinition,
        _ => null,
    };

    /// <summary>The variable or member into which this value is put.</summary>
    public static ISymbol? Destination(this IOperation value) => value.Outermost().Parent switch
    {
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation variable } => variable.Symbol,
        IFieldInitializerOperation field => field.InitializedFields.FirstOrDefault(),
        IPropertyInitializerOperation property => property.InitializedProperties.FirstOrDefault(),
        IAssignmentOperation assignment when assignment.Value == value.Outermost() => assignment.Target.Symbol(),
        _ => null,
    };

    /// <summary>What a call is made on, also when the method is an extension.</summary>
    public static IOperation? Receiver(this IInvocationOperation call) => call.TargetMethod.IsExtensionMethod
        ? call.Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == 0)?.Value
        : call.Instance;

    public static IEnumerable<IOperation> Ancestors(this IOperation operation)
    {
        for (var parent = operation.Parent; parent is not null; parent = parent.Parent)
            yield return parent;
    }

    public static IOperation Root(this IOperation operation) => operation.Ancestors().LastOrDefault() ?? operation;

    /// <summary>The lambda or local function that the operation is written in.</summary>
    public static IOperation? Function(this IOperation operation) => operation.Ancestors().FirstOrDefault(IsFunction);

    public static bool IsFunction(this IOperation operation) =>
        operation is IAnonymousFunctionOperation or ILocalFunctionOperation;

    public static bool IsThis(this IOperation? value) =>
        value?.Bare() is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance };

    public static bool IsNull(this IOperation value) =>
        value.Bare() is IDefaultValueOperation or { ConstantValue: { HasValue: true, Value: null } };

    public static bool IsWritten(this IOperation reference) => reference.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == reference,
        IIncrementOrDecrementOperation => true,
        IArgumentOperation argument => argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out,
        ITupleOperation tuple => tuple.IsWritten(),
        _ => false,
    };

    /// <summary>Whether the value is only compared or tested, which hands it to nobody.</summary>
    public static bool IsOnlyTested(this IOperation value) => value.Outermost().Parent switch
    {
        IBinaryOperation test => test.OperatorKind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals,
        IIsPatternOperation test => !test.Pattern.DescendantsAndSelf().Any(Declares),
        INameOfOperation or IIsTypeOperation => true,
        _ => false,
    };

    /// <summary>Whether the result is thrown away where it is made.</summary>
    public static bool IsDiscarded(this IOperation value) => value.Outermost().Parent
        is IExpressionStatementOperation or ISimpleAssignmentOperation { Target: IDiscardOperation };

    /// <summary>Whether the value is that of a variable which a <c>using</c> disposes.</summary>
    public static bool IsInUsing(this IOperation value) => value.Outermost().Parent is IVariableInitializerOperation
        && value.Ancestors().OfType<IVariableDeclarationGroupOperation>().FirstOrDefault()?.Parent
            is IUsingOperation or IUsingDeclarationOperation;

    /// <summary>The source text on one line, for a message.</summary>
    public static string Text(this IOperation operation)
    {
        const int Longest = 60;
        var words = operation.Syntax.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var text = string.Join(" ", words);
        return text.Length <= Longest ? text : text.Substring(0, Longest) + "...";
    }

    private static bool Declares(IOperation pattern) =>
        pattern is IDeclarationPatternOperation or IRecursivePatternOperation { DeclaredSymbol: not null };

    private static IOperation? TestedBy(IOperation placeholder) => placeholder.Ancestors()
        .OfType<IConditionalAccessOperation>()
        .FirstOrDefault(access => placeholder.Ancestors().Contains(access.WhenNotNull))?.Operation;
}
