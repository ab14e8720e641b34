using System.Runtime.CompilerServices;

namespace LeakCheck.Analyzers.Model;

/// <summary>Signs of how long an object lives, and so of whether a holder makes it live longer.</summary>
internal sealed class Lifetimes(Compilation compilation)
{
    private static readonly string[] Permanent =
    [
        "App", "Application", "ApplicationContext", "IHostedService", "MainForm", "MainWindow", "MainViewModel",
        "MainWindowViewModel", "ILoggerProvider",
    ];

    private static readonly string[] Closable = ["Window", "Form", "Page", "ComponentBase"];
    private static readonly string[] Elements = ["Control", "UIElement", "Visual", "VisualElement", "ToolStripItem"];

    private static readonly string[] Cleanups =
    [
        "Dispose", "DisposeAsync", "Finalize", "Close", "CloseAsync", "OnClosed", "Cleanup", "CleanUp", "Unsubscribe",
        "Unregister", "Unload", "OnUnloaded", "Detach", "OnDetaching", "Deactivate", "OnDeactivated", "OnDisappearing",
        "OnNavigatedFrom", "OnDestroy", "OnDisable",
    ];

    /// <summary>An editor makes a compilation for each keystroke, but keeps the trees that did not change.</summary>
    private static readonly ConditionalWeakTable<SyntaxTree, Constructions> Files = new();

    private IEnumerable<Constructions> Project =>
        compilation.SyntaxTrees.Select(file => Files.GetValue(file, unread => new Constructions(unread)));

    /// <summary>Whether the type's instances live as long as the process. The first call reads the project.</summary>
    public bool IsPermanent(INamedTypeSymbol type) =>
        type.WithSupertypes().Any(super => Permanent.Contains(super.Name))
        || type.IsMarked("Shared", "Singleton")
        || type.GetMembers().Any(member => member.IsStatic && (member.Name == "Main" || member.ValueType().Is(type)))
        || Project.Any(file => file.Singletons.Contains(type.Name));

    /// <summary>Whether the type shows that its instances come to an end.</summary>
    public bool Ends(INamedTypeSymbol type) =>
        type.GetMembers().Any(member => IsCleanup(member) && !member.Locations.All(IsGenerated))
        || IsClosable(type)
        || Project.Any(file => file.Transients.Contains(type.Name));

    /// <summary>Whether the type may stay as long as a static does. A window closes, whoever made it.</summary>
    public bool MayStay(INamedTypeSymbol type) =>
        !Ends(type) || IsResident(type) || (IsPart(type) && !IsClosable(type));

    /// <summary>A generator writes its <c>Dispose</c> for every type, so that says nothing about this one.</summary>
    private static bool IsGenerated(Location place) => place.SourceTree?.IsGenerated() == true;

    private static bool IsClosable(ITypeSymbol type) => type.WithBases().Any(super => Closable.Contains(super.Name));

    public static bool IsCleanup(ISymbol member) => member is IMethodSymbol && Cleanups.Contains(member.PlainName());

    /// <summary>Whether the type is a part of another object, or only a base, and so lives as long as that.</summary>
    private bool IsPart(INamedTypeSymbol type) =>
        type.IsAbstract || Project.Any(file => file.Parts.Contains(type.Name));

    /// <summary>Whether the application object keeps an instance, which then is probably the only one.</summary>
    private bool IsResident(INamedTypeSymbol type) => Project.Any(file => file.Residents.Contains(type.Name));

    /// <summary>Whether a publisher that was given to the type probably ends with it, as a UI element does.</summary>
    public bool MayEndTogether(IOperation publisher, TypeBody body) =>
        IsElement(publisher) || IsPart(body.Type) || IsResident(body.Type);

    public static bool IsElement(IOperation publisher) =>
        publisher.Bare().Type.WithBases().Any(type => Elements.Contains(type.Name));

    /// <summary>Whether the type treats a publisher that it was given as its own, or the reverse.</summary>
    public static bool AreTied(IOperation publisher, TypeBody body) =>
        IsAdopted(publisher, body)
        || KeepsOneAlready(publisher.Bare().Type, body.Type)
        || (publisher.Bare() is IMemberReferenceOperation { Instance: { } owner } && IsAdopted(owner, body));

    private static bool IsAdopted(IOperation publisher, TypeBody body)
    {
        if (publisher.Bare().Symbol() is not { IsStatic: false } symbol)
            return false;

        var copies = body.Reads(symbol).Select(use => use.Destination());
        var sources = body.Values(symbol).Select(value => value.Bare().Symbol());
        var names = copies.Concat(sources).Append(symbol).OfType<ISymbol>();
        return names.SelectMany(body.Reads).Any(use => IsDisposed(use) || IsCollected(use, body));
    }

    private static bool IsDisposed(IOperation use) =>
        use.Access() is IInvocationOperation { TargetMethod.Name: "Dispose" or "DisposeAsync" };

    /// <summary>An item that is put into one of the type's own collections is the type's child.</summary>
    private static bool IsCollected(IOperation use, TypeBody body)
    {
        var collection = use.Outermost().Parent switch
        {
            IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "Add" or "Insert" or "TryAdd" } add }
                => add.Instance,
            ISimpleAssignmentOperation { Target: IPropertyReferenceOperation { Property.IsIndexer: true } slot } =>
                slot.Instance,
            _ => null,
        };
        return collection is not null && Suppliers.Foreign(collection, body) is null;
    }

    /// <summary>A publisher with a member of the subscriber's own type is its parent.</summary>
    private static bool KeepsOneAlready(ITypeSymbol? publisher, INamedTypeSymbol subscriber) =>
        !publisher.Is(subscriber) && publisher.WithBases().SelectMany(type => type.GetMembers())
            .Any(member => member.Kind is SymbolKind.Field or SymbolKind.Property && member.ValueType().Is(subscriber));
}
