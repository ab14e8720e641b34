using static Microsoft.CodeAnalysis.DiagnosticSeverity;

namespace LeakCheck.Analyzers.Rules;

/// <summary>The rules for product code. The tens digit of an id is the rule's group.</summary>
internal static class ProductRules
{
    public static readonly DiagnosticDescriptor StaticPublisher = Descriptor.For(
        "LEAK101", Warning, "A type that ends never removes its handler from a static publisher",
        "'{0}' is static and holds this {1} through its handler, which is never removed");

    public static readonly DiagnosticDescriptor GivenPublisher = Descriptor.For(
        "LEAK102", Info, "A type that ends never removes its handler from a publisher that it was given",
        "'{0}' still holds this {1} when it is done, since its handler is never removed");

    public static readonly DiagnosticDescriptor StoredInStatic = Descriptor.For(
        "LEAK103", Info, "A callback that holds its owner is stored in a static",
        "'{0}' is static and holds this {1} through a callback, which is never taken out");

    public static readonly DiagnosticDescriptor NearbyPublisher = Descriptor.For(
        "LEAK104", Info, "A handler is never removed from a publisher that may end with the type",
        "'{0}' holds this {1} through a handler that is never removed, which is a leak if the publisher lives longer");

    public static readonly DiagnosticDescriptor RemovesNewLambda = Descriptor.For(
        "LEAK111", Warning, "-= is given a new lambda",
        "This removes nothing, since a new lambda equals no other: '{0}' keeps its handler and all that it captures");

    public static readonly DiagnosticDescriptor RemovesAnotherHandler = Descriptor.For(
        "LEAK112", Warning, "-= is given a handler that was never added",
        "'{2}' was never added, so '{0}' still holds this {1} through {3}");

    public static readonly DiagnosticDescriptor AddsInCleanup = Descriptor.For(
        "LEAK113", Warning, "+= is written where -= was meant",
        "{2} adds the handler again instead of removing it, so '{0}' still holds this {1}");

    public static readonly DiagnosticDescriptor ReplacedPublisher = Descriptor.For(
        "LEAK114", Warning, "A publisher is replaced without leaving the old one",
        "The earlier '{0}' still holds this {1} through its {2} event, since the handler is not removed first");

    public static readonly DiagnosticDescriptor DroppedSubscription = Descriptor.For(
        "LEAK121", Warning, "A subscription is dropped",
        "'{0}' holds this {1} until the result of {2} is disposed, which it never is");

    public static readonly DiagnosticDescriptor RunningTimer = Descriptor.For(
        "LEAK122", Warning, "A timer that calls its owner is never stopped",
        "The timer '{0}' holds this {1} for as long as it runs, and it is never stopped or disposed");

    public static readonly DiagnosticDescriptor NearbySubscription = Descriptor.For(
        "LEAK123", Info, "A subscription is dropped whose source may end with the type",
        "'{0}' holds this {1} since the result of {2} is never disposed, which is a leak if the source lives longer");

    public static readonly DiagnosticDescriptor SharedClosure = Descriptor.For(
        "LEAK131", Info, "A stored lambda keeps a variable that only another lambda uses",
        "'{0}' holds {1} through this lambda, which shares its closure with the function on line {2}");

    public static readonly DiagnosticDescriptor UnlistedCapture = Descriptor.For(
        "LEAK141", Error, "A function captures something that [CapturesOnly] does not list",
        "This function holds '{0}'{1}, which [CapturesOnly] does not list");

    public static readonly DiagnosticDescriptor Escapes = Descriptor.For(
        "LEAK142", Error, "A [DoesNotEscape] delegate escapes",
        "'{0}' is marked [DoesNotEscape], but {1} may hold it after the call");
}
