namespace LeakCheck;

/// <summary>What sort of reference keeps an object alive. Later releases may add members.</summary>
public enum LeakKind
{
    /// <summary>No rule fits, or the heap could not be read. LeakCheck shows what it has and does not guess.</summary>
    Unknown = 0,

    /// <summary>A handler is subscribed to a static event.</summary>
    StaticEvent = 1,

    /// <summary>A handler is subscribed to an event of an object that lives longer.</summary>
    InstanceEvent = 2,

    /// <summary>A callback or completion handler is stored in a field or a collection.</summary>
    StoredCallback = 3,

    /// <summary>A lambda that never uses the object shares its closure with another lambda that does.</summary>
    SharedClosure = 4,

    /// <summary>A running timer holds its callback or state.</summary>
    Timer = 5,

    /// <summary>A callback or a linked source is registered with a cancellation token.</summary>
    CancellationRegistration = 6,

    /// <summary>An <c>async</c> method or a continuation waits for a task that has not finished.</summary>
    PendingTask = 7,

    /// <summary>An execution context holds the value of an <see cref="AsyncLocal{T}"/>.</summary>
    AsyncLocal = 8,

    /// <summary>A subscription to an observable or a change token was not disposed.</summary>
    Subscription = 9,

    /// <summary>A dependency-injection container keeps a disposable that it created.</summary>
    ContainerOwned = 10,

    /// <summary>A static collection or cache has the object as an entry.</summary>
    StaticCollection = 11,

    /// <summary>A thread static or a <see cref="ThreadLocal{T}"/> holds the object.</summary>
    ThreadStatic = 12,

    /// <summary>A strong or pinned GC handle was not freed.</summary>
    GCHandle = 13,

    /// <summary>The object is the value of a weak table entry whose key is alive.</summary>
    WeakTableValue = 14,

    /// <summary>A method running on another thread refers to the object.</summary>
    ThreadStack = 15,

    /// <summary>A mocking library recorded the object as an argument. The code under test may be innocent.</summary>
    MockRecording = 16,

    /// <summary>A load context cannot unload because something holds one of its types.</summary>
    LoadContext = 17,

    /// <summary>A static field or property refers to the object.</summary>
    StaticField = 18,

    /// <summary>The test holds the object, or another object that refers to it.</summary>
    HeldByTest = 19,

    /// <summary>The object waits for a finalizer that has not run.</summary>
    Finalizer = 20,

    /// <summary>A delegate captures an object that it was asserted not to.</summary>
    Capture = 21,

    /// <summary>The object can reach itself.</summary>
    RetainCycle = 22,
}
