using LeakCheck.Platforms.Runner;

namespace LeakCheck.Desktop.Cases;

internal static class Program
{
    /// <summary>The tests run on this thread, since under Wine one that ends with windows open is fatal.</summary>
    [STAThread]
    private static int Main(string[] arguments) => TestRun.Run(typeof(Program).Assembly, arguments);
}
