using System.Diagnostics;
using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;
using NUnit.Framework.Internal.Commands;

namespace LeakCheck.Manual.Tests;

/// <summary>The example must get as far as its line with <see cref="Mark"/>, and find a leak there.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class FailsAttribute : NUnitAttribute, IWrapTestMethod
{
    public const string Mark = "// fails";

    public TestCommand Wrap(TestCommand command) => new Inverted(command);

    private static bool IsMarked(StackFrame frame) => File.Exists(frame.GetFileName())
        && File.ReadLines(frame.GetFileName()!).ElementAt(frame.GetFileLineNumber() - 1)
            .Contains(Mark, StringComparison.Ordinal);

    private sealed class Inverted(TestCommand command) : DelegatingTestCommand(command)
    {
        public override TestResult Execute(TestExecutionContext context)
        {
            try
            {
                innerCommand.Execute(context);
                context.CurrentResult.SetResult(ResultState.Failure, "The manual says that this example fails.");
            }
            catch (Exception error) when (IsLeakAtMark(error is NUnitException ? error.InnerException : error))
            {
                context.CurrentResult.SetResult(ResultState.Success);
            }

            return context.CurrentResult;
        }

        private static bool IsLeakAtMark(Exception? error) =>
            error is LeakException && new StackTrace(error, fNeedFileInfo: true).GetFrames().Any(IsMarked);
    }
}
