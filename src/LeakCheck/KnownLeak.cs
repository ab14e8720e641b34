namespace LeakCheck;

/// <summary>A reference that is known to leak. A leak through it is reported; any other holder still fails.</summary>
public sealed class KnownLeak
{
    /// <summary>
    /// Names the reference. A check that finds no such member throws <see cref="ArgumentException"/>.
    /// </summary>
    /// <param name="reference">
    /// A field, property or event, as <c>Type.Member</c> or <c>Namespace.Type.Member</c>.
    /// </param>
    /// <param name="reason">Why the leak is tolerated. It is shown with the leak.</param>
    public KnownLeak(string reference, string reason)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(reference);
        ArgumentException.ThrowIfNullOrWhiteSpace(reason);
        Reference = reference;
        Reason = reason;
    }

    /// <summary>The field, property or event, as <c>Type.Member</c>.</summary>
    public string Reference { get; }

    /// <summary>Why the leak is tolerated.</summary>
    public string Reason { get; }
}
