using System.Text.Json;
using LeakCheck.Tests.Diagnosis;
using Microsoft.JSInterop;
using Microsoft.JSInterop.Infrastructure;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class JsInteropTests : AdviceTest
{
    [Test]
    public void An_object_that_was_passed_to_javascript_is_held_until_its_reference_is_disposed()
    {
        var page = new Page();
        using var browser = App.Keep(new Browser());
        using (var reference = DotNetObjectReference.Create(page))
        {
            browser.Pass(reference);
            AssertAdvised(page, LeakKind.Subscription, "passed to JavaScript", "DotNetObjectReference.Create returns");
        }

        AssertReleased(page);
    }

    /// <summary>The real runtime, with nothing at the other end.</summary>
    private sealed class Browser : JSRuntime
    {
        /// <summary>Writes an argument as every call to JavaScript does.</summary>
        public void Pass(object argument) => JsonSerializer.Serialize(argument, JsonSerializerOptions);

        protected override void BeginInvokeJS(
            long taskId,
            string identifier,
            string? argsJson,
            JSCallResultType resultType,
            long targetInstanceId)
        {
        }

        protected override void EndInvokeDotNet(DotNetInvocationInfo invocationInfo, in DotNetInvocationResult result)
        {
        }
    }
}
