using System.Runtime.InteropServices;
using System.Runtime.Loader;
using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public class RuntimeHolderTests : DiagnosisTest
{
    [Test]
    public void A_handle_that_was_not_freed_is_named()
    {
        var page = new Page();
        var handle = GCHandle.Alloc(page);
        AssertLeaks(page, LeakKind.GCHandle, """
            `page` (Page) is still alive: it is the target of a GCHandle that was not freed.

              a GCHandle   Page (keeps # alive) ← cut here

            Fix: call Free on the handle once native code is done with it, or allocate it with GCHandleType.Weak.
            Leak 5742dd4b
            """);

        handle.Free();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_pinned_handle_is_named()
    {
        var buffer = new byte[16];
        var handle = GCHandle.Alloc(buffer, GCHandleType.Pinned);
        AssertLeaks(buffer, LeakKind.GCHandle, """
            `buffer` (byte[]) is still alive: it is the target of a GCHandle that was not freed.

              a pinned GCHandle   byte[] (keeps # alive) ← cut here

            Fix: call Free on the handle once native code is done with it, or allocate it with GCHandleType.Weak.
            Leak d073313e
            """);

        handle.Free();
        LeakAssert.Collected(buffer);
    }

    [Test]
    public void A_load_context_is_blamed_on_what_holds_one_of_its_objects()
    {
        AssertFails(() => LeakAssert.CollectedAfter(() => UnloadAfter(type => App.State = Activator.CreateInstance(type)), NoWait), """
            AssemblyLoadContext is still alive: it cannot unload while its Page is alive, and that is in the static App.State.

              static App.State      Page ← cut here
              └─ its load context   AssemblyLoadContext (keeps # alive)

            Fix: set App.State to null when the Page is done.
            Leak ff0e997d
            """);

        LeakAssert.CollectedAfter(() => UnloadAfter(type => Activator.CreateInstance(type)));
    }

    [Test]
    public void A_load_context_is_blamed_on_what_holds_one_of_its_types()
    {
        AssertFails(() => LeakAssert.CollectedAfter(() => UnloadAfter(type => App.Cache = new Dictionary<Type, int> { [type] = 1 }), NoWait), """
            AssemblyLoadContext is still alive:
            it cannot unload while its type Page is alive, and that is in the static collection App.Cache.

              static App.Cache                 Dictionary<Type, int> ← cut here
              └─ key of an entry               Type
                 └─ the load context of Page   AssemblyLoadContext (keeps # alive)

            Fix: remove the Type from App.Cache when it is done. A cache needs a limit, or weak references.
            Leak 9f7a81be
            """);

        LeakAssert.CollectedAfter(() => UnloadAfter(type => App.Cache = new Dictionary<string, int> { [type.Name] = 1 }));
    }

    [Test]
    public void A_method_that_pins_a_load_context_is_named_by_its_type()
    {
        var failure = FailureOf(() => LeakAssert.CollectedAfter(() => UnloadAfter(KeepMethod), NoWait));
        Assert.That(failure.Leaks[0].Traces[0].Cause, Does.Contain("a member of its type Page is alive"));

        LeakAssert.CollectedAfter(() => UnloadAfter(type => type.GetMethod(nameof(Page.Refresh))));

        static void KeepMethod(Type type) => App.State = type.GetMethod(nameof(Page.Refresh));
    }

    [Test]
    public void A_load_context_that_was_never_unloaded_is_blamed_on_its_holder()
    {
        AssertFails(() => LeakAssert.CollectedAfter(() => App.Keep(new AssemblyLoadContext("plug-in", isCollectible: true)), NoWait), """
            AssemblyLoadContext is still alive: it is in the static App.State.

              static App.State   AssemblyLoadContext (keeps # alive) ← cut here, at Roots.cs:#

            Fix: set App.State to null when the AssemblyLoadContext is done.
                 The assignment is at Roots.cs:#, in App.Keep.
            Leak 677cad45
            """);

        LeakAssert.CollectedAfter(() => new AssemblyLoadContext("plug-in", isCollectible: true));
    }

    private static AssemblyLoadContext UnloadAfter(Action<Type> use)
    {
        var context = new AssemblyLoadContext("plug-in", isCollectible: true);
        use(context.LoadFromAssemblyPath(typeof(Page).Assembly.Location).GetType(typeof(Page).FullName!, throwOnError: true)!);
        context.Unload();
        return context;
    }
}
