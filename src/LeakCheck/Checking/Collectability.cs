namespace LeakCheck.Checking;

/// <summary>Refuses objects for which a verdict would be fixed in advance.</summary>
internal static class Collectability
{
    public static void RequireIdentity(object value, string parameter)
    {
        if (value.GetType().IsValueType)
        {
            throw new ArgumentException(
                $"{TypeNames.Of(value.GetType())} is a value type, so LeakCheck was given a boxed copy that nothing else can hold. "
                + "Pass the object that contains the value, or an object that the value refers to.",
                parameter);
        }
    }

    public static void RequireMortal(object value, string parameter)
    {
        var what = value switch
        {
            string text when text.Length == 0 || ReferenceEquals(string.IsInterned(text), text) => "A string literal or interned string",
            Type { IsCollectible: false } => "A Type from an assembly that cannot unload",

            // The runtime reports this generation for objects that it allocates outside the collected heap.
            _ when GC.GetGeneration(value) == int.MaxValue => $"This {TypeNames.Of(value.GetType())} is a constant of the runtime and",
            _ => null,
        };
        if (what is not null)
            throw new ArgumentException($"{what} can never be collected. Pass an object that the test or the code under test created.", parameter);
    }
}
