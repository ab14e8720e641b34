namespace LeakCheck.Context;

/// <summary>Which of <c>[DetectLeaks]</c> and <c>[SkipLeakDetection]</c> is nearest to a test.</summary>
internal enum Detection
{
    Neither,
    Detect,
    Skip,
}
