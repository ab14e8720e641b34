using System.Globalization;
using LeakCheck.Inspector;

if (args is not [var argument] || !int.TryParse(argument, CultureInfo.InvariantCulture, out var process))
{
    Console.Error.WriteLine("This is LeakCheck's inspector. The LeakCheck package starts it; it is not run by hand.");
    return 2;
}

using var server = new Server(process);
server.Serve(Console.OpenStandardInput(), Console.OpenStandardOutput());
return 0;
