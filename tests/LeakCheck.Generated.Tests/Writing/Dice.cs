namespace LeakCheck.Generated.Tests.Writing;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, it makes unrelated choices for neighbouring seeds.</summary>
internal sealed class Dice(int seed)
{
    private ulong state = (ulong)seed;

    public int Below(int limit)
    {
        state += 0x9E3779B97F4A7C15;
        var mixed = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return (int)((mixed ^ (mixed >> 31)) % (ulong)limit);
    }

    public bool OneIn(int count) => Below(count) == 0;

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[Below(choices.Count)];
}
