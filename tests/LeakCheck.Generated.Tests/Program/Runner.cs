global using Generated;
global using LeakCheck;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Generated;

public sealed class TestAttribute : Attribute;

public static class Wait
{
    /// <summary>For a check that is to fail: it makes its minimum of attempts.</summary>
    public static readonly LeakOptions Never = new() { Timeout = TimeSpan.Zero };

    /// <summary>
    /// For a check that is to pass, which it does as soon as no other thread is finishing with the object.
    /// </summary>
    public static readonly LeakOptions IfNeeded = new() { Timeout = TimeSpan.FromSeconds(2) };
}

/// <summary>Runs the tests of the seeds that it is given, and prints one line for each.</summary>
public static class Runner
{
    public static void Main(string[] seeds)
    {
        foreach (var seed in seeds)
        {
            var (verdict, message) = Judge(Activator.CreateInstance(Type.GetType($"Seed{seed}")!)!);
            Console.WriteLine($"{verdict} {Uri.EscapeDataString(message)}");
        }
    }

    private static (string Verdict, string Message) Judge(object fixture)
    {
        try
        {
            Run(fixture);
            return (Oracle.FindsSurvivor() ? "Leak" : "Collected", "");
        }
        catch (LeakException exception)
        {
            return ("Leak", exception.Message);
        }
        catch (Exception exception)
        {
            return ("Error", exception.ToString());
        }
        finally
        {
            GC.KeepAlive(fixture);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Run(object fixture)
    {
        var test = fixture.GetType().GetMethod("Test")!;
        var result = test.Invoke(fixture, BindingFlags.DoNotWrapExceptions, null, null, null);
        (result as Task)?.GetAwaiter().GetResult();
    }
}
