using System.Reactive.Disposables;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Advice;

/// <summary>The advice for a class that does dispose something, though not what holds it.</summary>
internal sealed class UndoingTests : BlameTest
{
    private const string Overwritten = "If UndoingTests.View.Bind runs twice, View.subscription keeps only the second";

    [Test]
    public void A_field_that_is_overwritten_is_pointed_at()
    {
        var source = App.Keep(new Subject<int>());
        var (view, mended) = (new View(), new View());
        view.Bind(source);
        view.Bind(source);
        view.Dispose();

        AssertBlamed(view, Overwritten);
        mended.Rebind(source);
        mended.Rebind(source);
        mended.Dispose();
        AssertReleased(mended);
    }

    [Test]
    public void A_method_that_looks_at_the_field_first_does_not_overwrite_it()
    {
        var view = new View();
        view.Rebind(App.Keep(new Subject<int>()));

        Assert.That(LeakOf(view).Advice, Does.Not.Contain("runs twice"));
        view.Dispose();
        AssertReleased(view);
    }

    [Test]
    public void An_object_that_no_code_of_the_test_disposes_was_never_disposed() =>
        Assert.That(LeakOf(BoundTwice()).Traces.Single().Cause, Does.StartWith("it was never disposed"));

    [Test]
    public void An_object_that_a_generic_helper_has_disposed_is_not_to_be_disposed()
    {
        AssertBlamed(Disposed(BoundTwice), Overwritten);

        static T Disposed<T>(Func<T> make)
            where T : IDisposable
        {
            var made = make();
            made.Dispose();
            return made;
        }
    }

    [Test]
    public void An_object_that_was_disposed_from_a_list_is_not_to_be_disposed()
    {
        var view = BoundTwice();
        foreach (var each in new List<IDisposable> { view })
            each.Dispose();

        AssertBlamed(view, Overwritten);
    }

    [Test]
    public void An_object_that_a_package_has_disposed_is_not_to_be_disposed()
    {
        var view = BoundTwice();
        new CompositeDisposable(view).Dispose();

        AssertBlamed(view, Overwritten);
    }

    [Test]
    public void An_object_that_has_disposed_itself_is_not_to_be_disposed()
    {
        var view = BoundTwice();
        view.Close();

        AssertBlamed(view, Overwritten);
    }

    [Test]
    public void Of_two_calls_that_return_a_disposable_the_one_that_is_dropped_is_blamed()
    {
        var box = new SearchBox(App.Keep(new Subject<int>()));
        box.Dispose();

        AssertBlamed(box, "keep the IDisposable that Connect returns");
        box.Disconnect();
        AssertReleased(box);
    }

    private static View BoundTwice()
    {
        var (view, source) = (new View(), App.Keep(new Subject<int>()));
        view.Bind(source);
        view.Bind(source);
        return view;
    }

    private sealed class View : IDisposable
    {
        private IDisposable? subscription;

        public int Last { get; private set; }

        public void Bind(IObservable<int> source) => subscription = Here(source).Subscribe(value => Last = value);

        public void Rebind(IObservable<int> source)
        {
            subscription?.Dispose();
            subscription = source.Subscribe(value => Last = value);
        }

        public void Close() => Dispose();

        public void Dispose() => subscription?.Dispose();
    }

    private sealed class SearchBox : IDisposable
    {
        private readonly IDisposable subscription;
        private readonly Func<IDisposable> connect;

        public SearchBox(IObservable<int> source)
        {
            var shared = source.Do(value => Last = value).Publish();
            subscription = shared.Subscribe();
            Here(shared).Connect();
            connect = shared.Connect;
        }

        public int Last { get; private set; }

        public void Dispose() => subscription.Dispose();

        /// <summary>A second call to Connect returns the connection that the first made.</summary>
        public void Disconnect() => connect().Dispose();
    }
}
