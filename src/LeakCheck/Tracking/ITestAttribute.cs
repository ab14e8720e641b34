namespace LeakCheck.Tracking;

/// <summary>Marks the attributes that <see cref="TestPlan"/> reads, so that reading them constructs no others.</summary>
internal interface ITestAttribute;

/// <summary>
/// <c>[DetectLeaks]</c>. Each framework's package has its own, so a project without a hook cannot compile one and have
/// it ignored.
/// </summary>
internal interface IDetectLeaks : ITestAttribute
{
    IReadOnlyList<Type> Types { get; }
}
