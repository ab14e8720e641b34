using LeakCheck.Context;

namespace LeakCheck.Tracking;

/// <summary>
/// <c>[DetectLeaks]</c>. Each framework's package has its own, so a project without a hook cannot compile one and have
/// it ignored.
/// </summary>
internal interface IDetectLeaks : ITestAttribute
{
    IReadOnlyList<Type> Types { get; }
}
