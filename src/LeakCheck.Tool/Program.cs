using System.Text;
using LeakCheck.Analysis.Runtime;
using LeakCheck.Tool.Commands;

if (GuardProgram.TryRun(args))
    return ExitCode.Clean;

try
{
    // Traces are drawn with box characters, which the default code pages of Windows lack.
    Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
}
catch (IOException)
{
    // A Windows process without a console has no code page to set, and traces take their plain form.
}

var output = Terminal.For(Console.Out, Console.IsOutputRedirected);
var error = Terminal.For(Console.Error, Console.IsErrorRedirected);
return Cli.Run(args, output, error);
