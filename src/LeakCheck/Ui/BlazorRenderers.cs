using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace LeakCheck.Ui;

/// <summary>
/// A disposed Blazor renderer still lists the event handlers and parameters of its components, and bUnit's context
/// still has the renderer. Neither is the user's leak, and both would be gone if LeakCheck did not keep the fixture.
/// </summary>
internal static class BlazorRenderers
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.DeclaredOnly;

    private static readonly LoadedType Renderer =
        new("Microsoft.AspNetCore.Components", "Microsoft.AspNetCore.Components.RenderTree.Renderer");

    /// <summary>Empties the disposed renderer of a fixture that is a context of bUnit's or has one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void EmptyDisposed(object? fixture)
    {
        if (fixture is null || Renderer.Find() is not { } type)
            return;

        var renderers = PartsOf(fixture).Prepend(fixture).SelectMany(PartsOf).Where(type.IsInstanceOfType);
        var disposed = renderers.Where(renderer => type.Field("_rendererIsDisposed")?.GetValue(renderer) is true);
        foreach (var part in disposed.SelectMany(PartsOf).ToList())
        {
            if (part is IDictionary { IsFixedSize: false } table)
                table.Clear();
            else if (part is IList { IsFixedSize: false } list)
                list.Clear();
        }
    }

    private static IEnumerable<object> PartsOf(object owner)
    {
        for (var level = owner.GetType(); level is not null; level = level.BaseType)
        {
            var references = level.GetFields(Declared).Where(field => !field.FieldType.IsValueType);
            foreach (var part in references.Select(field => field.GetValue(owner)).OfType<object>())
                yield return part;
        }
    }
}
