using System.Reflection;
using System.Runtime.CompilerServices;
using LeakCheck.Context;
using LeakCheck.Model;
using LeakCheck.Reflection;
using LeakCheck.Subjects;

namespace LeakCheck.Tracking;

/// <summary>A field or property that has <see cref="MustBeCollectedAttribute"/>.</summary>
internal sealed class WatchedMember
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static
        | BindingFlags.DeclaredOnly;

    private static readonly ConditionalWeakTable<Type, WatchedMember[]> ByFixture = [];

    private readonly MemberInfo member;
    private readonly bool isStatic;

    private WatchedMember(MemberInfo member)
    {
        this.member = member;
        isStatic = member is FieldInfo { IsStatic: true } or PropertyInfo { GetMethod.IsStatic: true };
        var fault = member switch
        {
            FieldInfo { FieldType.IsValueType: true } or PropertyInfo { PropertyType.IsValueType: true } =>
                "has a value type, so there is no object to collect. Put the attribute on a member of a reference type",
            FieldInfo { IsInitOnly: true } or FieldInfo { IsLiteral: true } =>
                "cannot be cleared before the check. Remove `readonly` or `const`",
            PropertyInfo property when property.GetIndexParameters().Length > 0 =>
                "is an indexer, so it cannot be read. Put the attribute on a field or an ordinary property",
            PropertyInfo { CanRead: false } => "has no getter, so it cannot be read. Add one; it can be private",
            PropertyInfo { CanWrite: false } =>
                "has no setter, so it cannot be cleared before the check. Add one; it can be private",
            _ => null,
        };
        if (fault is not null)
            throw Fault(fault);
    }

    private string Name => member is FieldInfo stored ? MemberPattern.SourceName(stored) : member.Name;

    /// <exception cref="InvalidOperationException">A member cannot be read or cleared.</exception>
    public static IReadOnlyList<WatchedMember> Of(Type fixture) => ByFixture.GetValue(fixture, static type =>
    {
        RejectHelpers(type);
        return [.. Marked(type).Select(member => new WatchedMember(member))];
    });

    /// <summary>Returns handles to the member's value, or null if it has none. The caller disposes them.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public List<Subject>? Read(object? fixture)
    {
        if (fixture is null && !isStatic)
            return null;

        try
        {
            var value = member is FieldInfo field ? field.GetValue(fixture) : ((PropertyInfo)member).GetValue(fixture);
            return value is null ? null : Intake.Released(value, Name, Name);
        }
        catch (TargetInvocationException exception)
        {
            throw Fault(
                "cannot be read: its getter threw. Let it return null when there is no object",
                exception.InnerException);
        }
    }

    /// <summary>Reads a member that need not be valid yet, because the test has still to assign it.</summary>
    public List<Subject>? TryRead(object? fixture)
    {
        try
        {
            return Read(fixture);
        }
        catch (Exception exception) when (exception is InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    public void Clear(object? fixture)
    {
        if (fixture is null && !isStatic)
            return;

        try
        {
            (member as FieldInfo)?.SetValue(fixture, null);
            (member as PropertyInfo)?.SetValue(fixture, null);
        }
        catch (TargetInvocationException exception)
        {
            throw Fault("cannot be cleared: its setter threw. Let it accept null", exception.InnerException);
        }
    }

    private static IEnumerable<MemberInfo> Marked(Type type) =>
        from level in CoveringAttributes.WithBases(type)
        from member in level.GetFields(Declared).Concat<MemberInfo>(level.GetProperties(Declared))
        where member.IsDefined(typeof(MustBeCollectedAttribute), inherit: false)
        select member;

    /// <summary>
    /// Nothing acts on the attribute in an object that the test class only holds, such as xUnit's class fixture.
    /// </summary>
    private static void RejectHelpers(Type fixture)
    {
        var helpers = CoveringAttributes.WithBases(fixture)
            .SelectMany(level => level.GetFields(Declared))
            .Select(field => field.FieldType)
            .Where(type => !type.IsAssignableFrom(fixture) && MayUseAttribute(type.Assembly))
            .Where(type => Marked(type).Any() && !CallingTest.HasTests(type));
        if (helpers.SelectMany(Marked).FirstOrDefault() is { } member)
        {
            throw new WatchedMember(member).Fault(
                "is not a member of the test class, so nothing would check it. Move it there, "
                + "or pass its value to Leaks.Track");
        }
    }

    private static bool MayUseAttribute(Assembly assembly)
    {
        var own = typeof(MustBeCollectedAttribute).Assembly.GetName().Name;
        return assembly.GetReferencedAssemblies().Any(reference => reference.Name == own);
    }

    private InvalidOperationException Fault(string fault, Exception? cause = null) =>
        new($"[MustBeCollected] {TypeNames.Of(member.DeclaringType!)}.{Name} {fault}.", cause);
}
