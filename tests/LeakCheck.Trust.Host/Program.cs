using LeakCheck;
using LeakCheck.Trust.Host;

// Stands in for a test process: each line of input is a command, and each gets one line in reply.
while (Console.ReadLine() is { } command)
{
    try
    {
        Console.WriteLine(Commands.Run(command));
    }
    catch (Exception exception) when (exception is LeakException or InspectionException)
    {
        Console.WriteLine($"{exception.GetType().Name}: {exception.Message.ReplaceLineEndings(" ")}");
    }
}
