using System.Diagnostics;
using System.Runtime.CompilerServices;
using LeakCheck.Checking;
using LeakCheck.Subjects;
using NUnit.Framework.Constraints;

namespace LeakCheck;

/// <summary>
/// <see cref="LeakAssert.Collected"/> for <c>Assert.That</c>. A leak is a failed assertion, so it also works inside
/// <c>Assert.Multiple</c>; a check that could not be made throws. For the inverse use
/// <see cref="LeakAssert.Retained"/>.
/// </summary>
/// <param name="options">How to wait, and which leaks to tolerate.</param>
/// <param name="file">Filled in by the compiler.</param>
/// <param name="line">Filled in by the compiler.</param>
[StackTraceHidden]
public sealed class CollectedConstraint(
    LeakOptions? options = null, [CallerFilePath] string? file = null, [CallerLineNumber] int line = 0)
    : Constraint
{
    /// <inheritdoc/>
    public override string Description => "collected";

    /// <inheritdoc/>
    public override ConstraintResult ApplyTo<TActual>(TActual actual)
    {
        try
        {
            var subjects = Intake.Argument(actual, null, nameof(actual));
            SurvivalCheck.Of(new CheckSite(nameof(LeakAssert.Collected), file, line), subjects, options).Run();
            return new Verdict(this, leak: null);
        }
        catch (LeakException exception)
        {
            return new Verdict(this, exception.Message);
        }
    }

    /// <summary>Has no actual value, which would keep the subject alive and print its contents.</summary>
    private sealed class Verdict(IConstraint constraint, string? leak)
        : ConstraintResult(constraint, null, isSuccess: leak is null)
    {
        public override void WriteMessageTo(MessageWriter writer) => writer.WriteLine(leak);

        public override void WriteActualValueTo(MessageWriter writer) => writer.Write(leak ?? "collected");
    }
}
