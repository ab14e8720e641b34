using System.Text;
using LeakCheck.Tool.Commands;

// Traces are drawn with box characters, which the default code pages of Windows lack.
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return Cli.Run(args, Terminal.For(Console.Out, Console.IsOutputRedirected), Terminal.For(Console.Error, Console.IsErrorRedirected));
