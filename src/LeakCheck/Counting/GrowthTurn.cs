namespace LeakCheck.Counting;

/// <summary>
/// Lets growth checks run one at a time, since one's trips would be noise to another. A check stops waiting when the
/// one before it is stuck, because that may be waiting for it in turn, or for its thread.
/// </summary>
internal sealed class GrowthTurn(bool isHeld) : IDisposable
{
    private const int PollMilliseconds = 100;
    private const int StuckMilliseconds = 2000;

    private static readonly SemaphoreSlim Gate = new(1);
    private static long stuckAt = long.MaxValue;

    private static bool IsStuck => Environment.TickCount64 > Volatile.Read(ref stuckAt);

    public static GrowthTurn Take()
    {
        var isHeld = Gate.Wait(0);
        while (!isHeld && !IsStuck)
            isHeld = Gate.Wait(PollMilliseconds);
        return new GrowthTurn(isHeld);
    }

    public static async Task<GrowthTurn> TakeAsync()
    {
        var isHeld = await Gate.WaitAsync(0);
        while (!isHeld && !IsStuck)
            isHeld = await Gate.WaitAsync(PollMilliseconds);
        return new GrowthTurn(isHeld);
    }

    /// <summary>Call it before a trip or a pause.</summary>
    public void MayBlock(TimeSpan expected = default) =>
        Promise(Environment.TickCount64 + (long)expected.TotalMilliseconds + StuckMilliseconds);

    /// <summary>Call it before a look, which ends by itself however long it takes.</summary>
    public void CannotBlock() => Promise(long.MaxValue);

    public void Dispose()
    {
        CannotBlock();
        if (isHeld)
            Gate.Release();
    }

    private void Promise(long deadline)
    {
        if (isHeld)
            Volatile.Write(ref stuckAt, deadline);
    }
}
