using System.Reflection.Metadata;
using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>What one module's code does with the delegates and the objects that it makes.</summary>
internal static class Handling
{
    private static readonly string[] Runners = ["System.Lazy", "System.Linq.", "System.Threading.", "System.Timers."];

    /// <summary>
    /// Whether each delegate of a method is only given to something that runs it at once, runs it once, or runs it as
    /// work of its own. Any other may be a factory or a command, which every test can call.
    /// </summary>
    public static bool IsNotCalledByTests(ModuleCode module, EntityHandle method)
    {
        var flow = ModuleFlow.Of(module);
        var places = flow.DelegatesOf(flow.Operands.Member(method).Key).SelectMany(value => value.Onward());
        var callees = places.SelectMany(place => place.Uses).Select(call => call.Target).ToList();
        return callees.Count > 0 && callees.TrueForAll(RunsItItself);
    }

    /// <summary>Whether each object that a constructor makes is stored in a field that somebody declared.</summary>
    public static bool IsStored(ModuleCode module, EntityHandle constructor)
    {
        var flow = ModuleFlow.Of(module);
        var target = flow.Operands.Member(constructor);
        var makings = flow.CallsTo(target.Name).Where(call => call.IsNew && call.Target.Key == target.Key).ToList();
        return makings.Count > 0 && makings.TrueForAll(making => making.Result.Onward().Exists(IsDeclaredField));
    }

    private static bool IsDeclaredField(Value place) =>
        place.Kind is ValueKind.Field or ValueKind.StaticField && !place.Member!.Owner.Name.Simple.StartsWith('<');

    private static bool RunsItItself(MemberUse callee) =>
        Array.Exists(Runners, runner => callee.Owner.Definition.StartsWith(runner, StringComparison.Ordinal))
        || callee.Name is "ForEach" or "add_Tick"
        || callee.Name.StartsWith("Configure", StringComparison.Ordinal)
        || callee.Name.Contains("Singleton", StringComparison.Ordinal);
}
