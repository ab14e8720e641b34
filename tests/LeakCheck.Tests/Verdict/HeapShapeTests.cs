using System.Reflection;
using System.Reflection.Emit;

namespace LeakCheck.Tests.Verdict;

/// <summary>The verdict holds wherever an object lies, and whatever has changed in the process since the last look.</summary>
[Category("Verdict")]
public class HeapShapeTests
{
    private static IEnumerable<TestCaseData> Subjects()
    {
        yield return Case<Func<object>>("large object heap", () => new byte[200_000]);
        yield return Case<Func<object>>("pinned object heap", () => GC.AllocateArray<byte>(10, pinned: true));
        yield return Case<Func<object>>("pinned array of references", () => GC.AllocateArray<Page>(10, pinned: true));
    }

    private static IEnumerable<TestCaseData> Holders()
    {
        yield return Case<Func<Page, object>>("array of structs", page => new (long, object?, byte, object?)[] { default, (1, null, 2, page) });
        yield return Case<Func<Page, object>>("two-dimensional array", page => new Page?[,] { { null, null }, { null, page } });
        yield return Case<Func<Page, object>>("three-dimensional array of structs", page => new (int, Page?)[,,] { { { default, (1, page) } } });
        yield return Case<Func<Page, object>>("array with a lower bound", page =>
        {
            var array = Array.CreateInstance(typeof(Page), [3], [5]);
            array.SetValue(page, 7);
            return array;
        });
        yield return Case<Func<Page, object>>("end of a large array", page => new Page?[100_000].Append(page).ToArray());
    }

    [TestCaseSource(nameof(Subjects))]
    public void A_subject_on_any_heap_is_judged(Func<object> make)
    {
        var subject = make();
        using var anchor = new Anchor(subject);
        Assert.That(Expect.Leak(() => LeakAssert.Collected(subject, Expect.AtOnce)).Traces[0].BlamedReference, Is.EqualTo("Anchor.Live"));

        anchor.Held = null;
        LeakAssert.Collected(subject);
    }

    [TestCaseSource(nameof(Holders))]
    public void A_holder_of_any_layout_is_found(Func<Page, object> wrap)
    {
        var page = new Page();
        using var anchor = new Anchor();
        Expect.Apart(() => anchor.Held = wrap(page));
        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Traces[0].BlamedReference, Is.EqualTo("Anchor.Live"));

        Expect.Apart(() => Array.Clear((Array)anchor.Held!));
        LeakAssert.Collected(page);
    }

    [Test]
    public void Types_that_load_and_unload_between_looks_are_read_afresh()
    {
        // The runtime reuses the addresses of unloaded types, and each of these keeps its reference somewhere else.
        for (var round = 0; round < 12; round++)
        {
            var (page, fields) = (new Page(), 1 + (round * 5 % 7));
            using var anchor = new Anchor();
            var type = new WeakReference(null);
            Expect.Apart(() => type.Target = (anchor.Held = Holder(page, fields)).GetType());
            Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Traces, Has.Count.EqualTo(1));
            Assert.That(Expect.Leak(() => LeakAssert.Collected(type, Expect.AtOnce)).Traces[0].ToString(), Does.Contain("Anchor.Live"));

            anchor.Held = null;
            LeakAssert.Collected(page);
            LeakAssert.Collected(type, Expect.Patiently);
        }
    }

    [Test]
    public void A_static_or_thread_static_of_a_collectible_type_counts()
    {
        foreach (var isPerThread in new[] { false, true })
        {
            var builder = Define();
            var field = builder.DefineField("Value", typeof(object), FieldAttributes.Public | FieldAttributes.Static);
            if (isPerThread)
                field.SetCustomAttribute(new CustomAttributeBuilder(typeof(ThreadStaticAttribute).GetConstructor([])!, []));
            using var anchor = new Anchor(builder.CreateType().GetField("Value"));

            var page = new Page();
            ((FieldInfo)anchor.Held!).SetValue(null, page);
            Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Name, Is.EqualTo("page"));
            ((FieldInfo)anchor.Held!).SetValue(null, null);
            LeakAssert.Collected(page);
        }
    }

    [Test]
    public void Sixteen_checks_at_once_each_get_their_own_verdict()
    {
        using var start = new Barrier(16);
        var checks = Enumerable.Range(0, 16).Select(index => Task.Factory.StartNew(() => Passes(leaks: index % 2 == 1), TaskCreationOptions.LongRunning)).ToList();

        Assert.That(checks.Select(check => check.Result), Is.EqualTo(Enumerable.Range(0, 16).Select(index => index % 2 == 0)));

        bool Passes(bool leaks)
        {
            var page = new Page();
            using var anchor = new Anchor(leaks ? page : null);
            start.SignalAndWait();
            try
            {
                LeakAssert.Collected(page, Expect.AtOnce);
                return true;
            }
            catch (LeakException)
            {
                return false;
            }
        }
    }

    [Test]
    public void A_thousand_subjects_cost_one_look()
    {
        var (pages, looks) = (Enumerable.Range(0, 1000).Select(_ => new Page()).ToList(), Inspection.Inspector.Looks);
        LeakAssert.AllCollected(pages);
        Assert.That(Inspection.Inspector.Looks, Is.EqualTo(looks + 1));

        using var anchor = new Anchor(pages[700]);
        Assert.That(Expect.Leak(() => LeakAssert.AllCollected(pages, Expect.AtOnce)).Name, Is.EqualTo("pages[700]"));
    }

    private static TestCaseData Case<T>(string name, T argument) => new TestCaseData(argument).SetArgDisplayNames(name);

    private static TypeBuilder Define() =>
        AssemblyBuilder.DefineDynamicAssembly(new AssemblyName("Plugin"), AssemblyBuilderAccess.RunAndCollect).DefineDynamicModule("Plugin").DefineType("Holder", TypeAttributes.Public);

    private static object Holder(Page page, int fields)
    {
        var builder = Define();
        for (var i = 1; i <= fields; i++)
            builder.DefineField($"Field{i}", typeof(object), FieldAttributes.Public);
        var holder = Activator.CreateInstance(builder.CreateType())!;
        holder.GetType().GetField($"Field{fields}")!.SetValue(holder, page);
        return holder;
    }
}
