using LeakCheck.Analyzers.Tests.Harness;

namespace LeakCheck.Analyzers.Tests.Rules;

public class ClosureTests
{
    [Test]
    public Task A_stored_lambda_is_seen_only_when_it_shares_a_scope_with_an_object() => Markup.VerifyAsync("""
        class Owner : Listener
        {
            static void Shared(Listener sheet, List<int> rows, int count)
            {
                rows.ForEach(_ => sheet.Count());
                Hub.Hook = {|LEAK131:() => Console.Write(count)|};
            }

            void SharedWithThis(List<int> rows, int count)
            {
                rows.ForEach(_ => Count());
                Hub.Global += {|LEAK131:() => Console.Write(count)|};
            }

            static void Apart(Listener sheet, List<int> rows)
            {
                rows.ForEach(_ => sheet.Count());
                {
                    var count = rows.Count;
                    Hub.Hook = () => Console.Write(count);
                }
            }

            static void OnlyValues(List<int> rows, int count, string name)
            {
                rows.ForEach(_ => Console.Write(name));
                Hub.Hook = () => Console.Write(count);
            }
        }
        """);

    [Test]
    public Task A_capture_list_is_enforced() => Markup.VerifyAsync("""
        class Owner : Listener
        {
            Action Listed(int step) => [CapturesOnly("this", nameof(step))] () => Calls += step;
            Action Nothing() => [CapturesOnly] () => { var own = 1; Console.Write(own); };
            Action Member(int step) => [CapturesOnly(nameof(step))] () => {|LEAK141:Calls|} += step;
            Action Variable(int step) => [CapturesOnly("this")] () => Calls += {|LEAK141:step|};

            Action Shared(Listener sheet, int step)
            {
                Action other = () => sheet.Count();
                return {|LEAK141:[CapturesOnly(nameof(step))] () => Console.Write(step)|};
            }

            void Local(int step)
            {
                [CapturesOnly] void Write() => Console.Write({|LEAK141:step|});
            }
        }
        """);

    [Test]
    public Task A_promised_delegate_may_be_called_and_passed_to_the_same_promise() => Markup.VerifyAsync("""
        class Owner
        {
            void Run([DoesNotEscape] Action<int> visit, [DoesNotEscape] Func<int, bool> test, List<int> items)
            {
                ArgumentNullException.ThrowIfNull(visit);
                if (visit is null || test == null) throw new ArgumentException(nameof(visit));
                visit(1);
                visit?.Invoke(2);
                var copy = visit;
                copy(3);
                Run(copy, test, items);
                Run(item => visit(item), test, items);
                items.ForEach(visit);
                _ = items.Any(test);
                Local();
                void Local() => visit(4);
            }
        }
        """);

    [Test]
    public Task Any_other_use_of_a_promised_delegate_is_an_escape() => Markup.VerifyAsync("""
        interface IMenu { void Each([DoesNotEscape] Action visit); }
        class Owner : IMenu
        {
            Action kept;
            public void Each(Action visit) => kept = {|LEAK142:visit|};
            Action Returned([DoesNotEscape] Action visit) => {|LEAK142:visit|};
            void Subscribed([DoesNotEscape] Action visit) => Hub.Global += {|LEAK142:visit|};
            void Added([DoesNotEscape] Action visit) => Hub.Hooks.Add({|LEAK142:visit|});
            void Copied([DoesNotEscape] Action visit) { object copy = {|LEAK142:visit|}; Console.Write(copy); }
            void Wrapped([DoesNotEscape] Action visit) => kept = () => {|LEAK142:visit|}();
            void Bound([DoesNotEscape] Action visit) => kept = {|LEAK142:visit|}.Invoke;
            void Queued([DoesNotEscape] Action visit) => Task.Run({|LEAK142:visit|});
            void Local([DoesNotEscape] Action visit) { kept = Call; void Call() => {|LEAK142:visit|}(); }
            object Lazy([DoesNotEscape] Func<int, bool> test) => new[] { 1 }.Where({|LEAK142:test|});
            async Task Later([DoesNotEscape] Action visit) { await Task.Yield(); {|LEAK142:visit|}(); }
            IEnumerable<int> Iterator([DoesNotEscape] Func<int> next) { yield return {|LEAK142:next|}(); }
        }
        """);
}
