using System.ComponentModel;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class PropertyDescriptorsTests : AdviceTest
{
    [TestCase(true, true)]
    [TestCase(true, false)]
    [TestCase(false, true)]
    public void A_descriptor_holds_the_watched_object_and_the_handler_as_one_holder(bool isWatched, bool handles)
    {
        var (page, other) = (new Page(), new Page());
        var descriptor = App.Keep(TypeDescriptor.GetProperties(page)[nameof(Page.Content)]!);
        var (watched, handler) = (isWatched ? page : other, handles ? page : other);
        descriptor.AddValueChanged(watched, handler.OnChanged);

        AssertAdvised(page, LeakKind.Subscription, "value-changed handler of Content", "call RemoveValueChanged");
        descriptor.RemoveValueChanged(watched, handler.OnChanged);
        AssertReleased(page);
    }
}
