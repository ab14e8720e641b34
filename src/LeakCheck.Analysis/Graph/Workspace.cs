namespace LeakCheck.Analysis.Graph;

/// <summary>The large buffers of a look. One image and one search use them at a time.</summary>
internal sealed class Workspace : IDisposable
{
    public NativeBuffer Heap { get; } = new();

    public NativeBuffer Marks { get; } = new();

    public NativeBuffer Nodes { get; } = new();

    public NativeBuffer Parents { get; } = new();

    /// <summary>The search whose marks and entries are in the buffers.</summary>
    public Search? User { get; set; }

    /// <summary>Gives the memory back. The workspace can be used again.</summary>
    public void Dispose()
    {
        User = null;
        Heap.Dispose();
        Marks.Dispose();
        Nodes.Dispose();
        Parents.Dispose();
    }
}
