using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Dumps a running process with the runtime's <c>createdump</c>, which on macOS is signed to read other processes. It
/// is started from here, not through the target's diagnostics port, which may be off and would have it write to the
/// target's console. The file loses its name before it gets any data, so no crash can leave a dump behind.
/// </summary>
internal static class TemporaryDump
{
    private const string Prefix = "[createdump]";

    /// <exception cref="HeapUnreadableException">No dump could be taken.</exception>
    public static FileStream Take(int process)
    {
        var file = CreateNameless();
        try
        {
            Write(process, $"/dev/fd/{file.SafeFileHandle.DangerousGetHandle()}");
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static FileStream CreateNameless()
    {
        try
        {
            // Only the owner can open a file that is made this way.
            var path = Path.GetTempFileName();
            var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Inheritable);
            File.Delete(path);
            return file;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new HeapUnreadableException(
                $"it is read from a dump, and no file can be made in {Path.GetTempPath()}. "
                + "Set TMPDIR to a folder that can be written to.",
                exception);
        }
    }

    private static void Write(int process, string path)
    {
        var program = Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "createdump");
        var id = process.ToString(CultureInfo.InvariantCulture);
        string[] arguments = ["--withheap", "--name", path, "--logtofile", "/dev/null", id];
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardError = true };
        try
        {
            using var dumper = Process.Start(start)!;
            var errors = dumper.StandardError.ReadToEnd();
            dumper.WaitForExit();
            if (dumper.ExitCode != 0)
                throw Failure(process, dumper.ExitCode, errors);
        }
        catch (Win32Exception exception)
        {
            var cause = Marshal.GetPInvokeErrorMessage(exception.NativeErrorCode);
            throw new HeapUnreadableException(
                $"it is read from a dump, and {program} did not start ({cause}). Repair that installation of .NET.",
                exception);
        }
    }

    /// <summary>The first error is the cause, and the rest follow from it.</summary>
    private static HeapUnreadableException Failure(int process, int exitCode, string errors)
    {
        var lines = errors.Replace(Prefix, "", StringComparison.Ordinal)
            .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var cause = lines.FirstOrDefault() ?? $"exit code {exitCode}";
        return new HeapUnreadableException(
            $"createdump could not dump process {process} ({cause}). It needs leave to attach, no native debugger "
            + $"on the process, and room in {Path.GetTempPath()} for all of its memory.");
    }
}
