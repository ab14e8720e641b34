using NUnit.Framework;

namespace LeakCheck;

/// <summary>Adds <c>Is.Collected</c> to NUnit's syntax. Before C# 14, write <c>new CollectedConstraint()</c>.</summary>
public static class IsExtensions
{
    extension(Is)
    {
        /// <summary>A <see cref="CollectedConstraint"/> with the default options.</summary>
        public static CollectedConstraint Collected => new(options: null, file: null, line: 0);
    }
}
