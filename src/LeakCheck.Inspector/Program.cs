using System.Globalization;
using LeakCheck.Analysis.Runtime;
using LeakCheck.Inspector;

if (GuardProgram.TryRun(args))
    return 0;

if (args is not [var argument] || !int.TryParse(argument, CultureInfo.InvariantCulture, out var process))
{
    Console.Error.WriteLine("This is LeakCheck's inspector. The LeakCheck package starts it; it is not run by hand.");
    return 2;
}

var profile = new StartupProfile();
profile.Start();
using var server = new Server(process);
server.Serve(Console.OpenStandardInput(), Console.OpenStandardOutput(), afterLook: profile.Save);
profile.Save();
return 0;
