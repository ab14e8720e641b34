using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Castle's generated proxies, which belong to whichever library made them.</summary>
internal sealed class CastleProxies()
    : Library("proxy", "the object that it forwards to"), IGeneratesTypes, IForwards, INamesTypes
{
    public override IReadOnlyList<string> Assemblies => ["Castle.Core", "DynamicProxyGenAssembly2"];

    protected override IReadOnlyList<string> TypePrefixes { get; } = ["Castle."];

    public bool Generated(TypeName name) => name.Namespace == "Castle.Proxies";

    /// <summary>A proxy goes by the class or interface that it stands in for.</summary>
    public string? NameOf(KnownHeap heap, HeapType type)
    {
        if (!Generated(type.Name))
            return null;
        if (type.Base is { Origin: Party.User } proxied)
            return proxied.Name.Display;

        var interfaces = heap.Runtime.InterfacesOf(type).Where(face => heap.LibraryOf(face).IsNeutral);
        return interfaces.OrderBy(face => face.Origin).FirstOrDefault()?.Name.Display ?? "proxy";
    }

    public override Step Describe(Passage passage) =>
        passage.AsStep(passage.Crosses(type => type.IsArray) ? "its interceptor" : null);
}
