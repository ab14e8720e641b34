namespace LeakCheck.Tests.Callbacks;

/// <summary>A probe's callback can have any delegate type, and returns something that its caller can use.</summary>
public class CallbackSignatureTests
{
    private delegate bool TryParse(ReadOnlySpan<char> text, ref int position, in Guid culture, out Document? result, out decimal cost);

    private delegate ref long Slot();

    [Test]
    public void A_result_is_the_default_value()
    {
        Assert.That(CallbackProbe.For<Func<int>>().Callback(), Is.Zero);
        Assert.That(CallbackProbe.For<Func<string, Document>>().Callback("name"), Is.Null);
        Assert.That(CallbackProbe.For<Func<(Guid, string?)>>().Callback(), Is.Default);
    }

    [Test]
    public async Task A_task_is_already_complete()
    {
        await CallbackProbe.For<Func<ValueTask>>().Callback();

        Assert.That(CallbackProbe.For<Func<Task>>().Callback().IsCompletedSuccessfully);
        Assert.That(await CallbackProbe.For<Func<Task<int>>>().Callback(), Is.Zero);
        Assert.That(await CallbackProbe.For<Func<ValueTask<string?>>>().Callback(), Is.Null);
    }

    [Test]
    public void Out_parameters_are_cleared_and_ref_parameters_left_alone()
    {
        var probe = CallbackProbe.For<TryParse>();
        (var position, Document? result, var cost) = (7, new Document(), 9m);

        var parsed = probe.Callback("text", ref position, Guid.Empty, out result, out cost);

        Assert.That((parsed, position, result, cost, probe.Calls), Is.EqualTo((false, 7, (Document?)null, 0m, 1)));
    }

    [Test]
    public void A_returned_reference_can_be_written()
    {
        ref var slot = ref CallbackProbe.For<Slot>().Callback();
        slot += 5;

        Assert.That(slot, Is.EqualTo(5));
    }

    [Test]
    public void A_type_without_a_signature_is_refused() =>
        Assert.That(CallbackProbe.For<MulticastDelegate>, Throws.ArgumentException.With.Message.Contains("Name a concrete delegate type"));
}
