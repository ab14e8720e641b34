using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;
using NUnit.Framework.Internal.Commands;

namespace LeakCheck.Desktop.Cases;

/// <summary>Passes a test only if it fails with some text. It lies outside LeakCheck's check, as a retry would.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class MustFailAttribute(string text) : Attribute, IRepeatTest
{
    public string Text => text;

    public TestCommand Wrap(TestCommand command) => new Command(command, Text);

    private sealed class Command(TestCommand inner, string text) : DelegatingTestCommand(inner)
    {
        public override TestResult Execute(TestExecutionContext context)
        {
            var message = innerCommand.Execute(context).Message ?? "";
            context.CurrentResult = Test.MakeTestResult();
            if (message.Contains(text, StringComparison.Ordinal))
                context.CurrentResult.SetResult(ResultState.Success);
            else
                context.CurrentResult.SetResult(ResultState.Failure, $"It should fail with \"{text}\". {message}");
            return context.CurrentResult;
        }
    }
}
