using NUnit.Framework;
using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;

namespace LeakCheck.Hooks;

/// <summary>
/// Shows LeakCheck's failures as NUnit shows a failed assertion, which <c>[Retry]</c> also retries. An exception would
/// get its type's name before the message, its properties after it, and its stack twice.
/// </summary>
internal sealed class PlainFailure
{
    private static readonly AsyncLocal<PlainFailure?> Watching = new();

    private Exception? thrown;

    // NUnit keeps only the text of what a test threw, and catches it before any hook can.
    static PlainFailure() => AppDomain.CurrentDomain.FirstChanceException += (_, raised) =>
    {
        if (raised.Exception is LeakException or InspectionException)
            Watching.Value?.thrown = raised.Exception;
    };

    /// <summary>Watches the work that inherits the caller's context.</summary>
    public static PlainFailure Watch() => Watching.Value = new PlainFailure();

    /// <summary>Fails a test that has passed so far.</summary>
    public static void Record(TestResult result, LeakException leak)
    {
        if (result.AssertionResults.Count == 0)
        {
            Fail(result, leak, stack: null);
            return;
        }

        result.RecordAssertion(AssertionStatus.Failed, leak.Message);
        result.RecordTestCompletion();
    }

    /// <summary>Replaces a result that holds nothing but one of LeakCheck's exceptions.</summary>
    public void Restate(TestExecutionContext context)
    {
        var result = context.CurrentResult;
        if (thrown is not { InnerException: null } failure || result.Message != ExceptionHelper.BuildMessage(failure))
            return;

        var plain = context.CurrentResult = context.CurrentTest.MakeTestResult();
        Fail(plain, failure, StackFilter.DefaultFilter.Filter(result.StackTrace));
        plain.OutWriter.Write(result.Output);
        foreach (var attachment in result.TestAttachments.Where(attachment => File.Exists(attachment.FilePath)))
            TestContext.AddTestAttachment(attachment.FilePath, attachment.Description);
    }

    /// <summary>
    /// The <c>[Repeat]</c> of NUnit 5 keeps only the assertions of a round. A stack in one would be shown again.
    /// </summary>
    private static void Fail(TestResult result, Exception failure, string? stack)
    {
        var isLeak = failure is LeakException;
        result.RecordAssertion(isLeak ? AssertionStatus.Failed : AssertionStatus.Error, failure.Message);
        result.SetResult(isLeak ? ResultState.Failure : ResultState.Error, failure.Message, stack);
    }
}
