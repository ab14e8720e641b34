using System.Threading.Tasks.Dataflow;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class DataflowTests : AdviceTest
{
    [Test]
    public void A_link_holds_its_target_until_it_is_disposed()
    {
        var page = new Page();
        var target = new ActionBlock<object>(page.OnTick);
        using (App.Keep(new BroadcastBlock<object>(null)).LinkTo(target))
        {
            target.Complete();
            target.Completion.Wait();
            AssertAdvised(page, LeakKind.Subscription, "the source block in App.State is linked to", "LinkTo returns");
        }

        AssertReleased(page);
    }

    [Test]
    public void A_broadcast_block_keeps_its_latest_message()
    {
        var (page, scheduler) = (new Page(), new SteppedScheduler());
        var block = App.Keep(new BroadcastBlock<Page?>(null, new DataflowBlockOptions { TaskScheduler = scheduler }));
        block.Post(page);
        scheduler.Run();

        AssertAdvised(page, LeakKind.StaticCollection, "latest message of the BroadcastBlock", "post another");
        block.Post(null);
        scheduler.Run();
        AssertReleased(page);
    }

    [Test]
    public void A_message_behind_a_link_waits_to_be_received()
    {
        var (page, scheduler) = (new Page(), new SteppedScheduler());
        var options = new DataflowBlockOptions { TaskScheduler = scheduler };
        var (source, target) = (App.Keep(new BufferBlock<Page>(options)), new BufferBlock<Page>(options));
        source.LinkTo(target);
        source.Post(page);
        scheduler.Run();

        AssertAdvised(page, LeakKind.StaticCollection, "waits to be received", "NullTarget");
        target.LinkTo(DataflowBlock.NullTarget<Page>());
        scheduler.Run();
        AssertReleased(page);
    }

    /// <summary>Keeps the blocks still while the heap is copied.</summary>
    private sealed class SteppedScheduler : TaskScheduler
    {
        private readonly Queue<Task> tasks = [];

        public void Run()
        {
            while (tasks.TryDequeue(out var task))
                TryExecuteTask(task);
        }

        protected override IEnumerable<Task> GetScheduledTasks() => tasks;

        protected override void QueueTask(Task task) => tasks.Enqueue(task);

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;
    }
}
