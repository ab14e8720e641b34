namespace LeakCheck.Analysis.Advice;

/// <summary>Narrows the places that advice could name, without ever leaving none.</summary>
internal static class Preferences
{
    /// <summary>The items that pass a test, or all of them if none does.</summary>
    public static List<T> Preferring<T>(this List<T> items, Predicate<T> test) =>
        items.FindAll(test) is [_, ..] preferred ? preferred : items;
}
