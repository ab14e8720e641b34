using LeakCheck.Inspection;

namespace LeakCheck.Tests.Runtimes;

public class HostLimitsTests
{
    private static readonly HostLimits Ordinary = new(Is64Bit: true, IsSingleFile: false, HasRuntimeFiles: true);

    [Test]
    public void This_process_is_an_ordinary_one() => Assert.That(HostLimits.Current, Is.EqualTo(Ordinary));

    [Test]
    public void A_32_bit_process_is_told_so_and_what_still_works() => Assert.That(
        (Ordinary with { Is64Bit = false }).Obstacle(hasInspector: true),
        Does.Contain("32-bit").And.Contain("x64").And.Contain("CollectedAfter"));

    [Test]
    public void A_bundled_runtime_cannot_be_read_even_with_an_inspector() => Assert.That(
        (Ordinary with { IsSingleFile = true, HasRuntimeFiles = false }).Obstacle(hasInspector: true),
        Does.Contain("single-file"));

    [Test]
    public void A_missing_inspector_is_blamed_on_bundling_only_in_a_bundle()
    {
        Assert.That((Ordinary with { IsSingleFile = true }).Obstacle(hasInspector: false), Does.Contain("single-file"));
        Assert.That(Ordinary.Obstacle(hasInspector: false), Is.Null);
    }
}
