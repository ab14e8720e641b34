using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime.Utilities;

namespace LeakCheck.Analysis.Runtime;

/// <summary>Says how a method's native code was compiled. The DAC knows, but ClrMD does not pass it on.</summary>
internal sealed class CodeTiers(CallableCOMWrapper dac)
{
    private const int MostVersions = 64;

    /// <summary><c>ISOSDacInterface5</c>, whose one method follows the three of <c>IUnknown</c>.</summary>
    private static readonly Guid Interface = new("127d6abe-6c86-4e48-8e7b-220781c58101");

    private enum Tier
    {
        Debuggable = 1,
        Quick = 3,
        QuickAndInstrumented = 7,
    }

    /// <summary>Whether the code at an address is known to have been compiled without optimization.</summary>
    public unsafe bool IsUnoptimized(ulong method, ulong address)
    {
        var instance = dac.QueryInterface(Interface);
        if (instance == 0)
            return false;

        var (versions, count) = (new CodeVersion[MostVersions], 0);
        var getVersions = (*(delegate* unmanaged<nint, ulong, int, CodeVersion*, int, int*, int>**)instance)[3];
        int result;
        fixed (CodeVersion* first = versions)
            result = getVersions(instance, method, 0, first, versions.Length, &count);
        Marshal.Release(instance);
        if (result != 0)
            return false;

        // Versions do not overlap, so the address is in the one that starts nearest before it.
        var earlier = versions.Take(count).Where(version => version.Start != 0 && version.Start <= address);
        var tier = earlier.OrderBy(version => version.Start).LastOrDefault().Tier;
        return tier is Tier.Debuggable or Tier.Quick or Tier.QuickAndInstrumented;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct CodeVersion(ulong Start, Tier Tier, ulong Node);
}
