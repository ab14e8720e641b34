using System.Reflection;
using LeakCheck;
using Sample;

// Runs the methods of Suite that the arguments name, and prints each one's verdict.
foreach (var name in args)
{
    try
    {
        typeof(Suite).GetMethod(name)!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, null, null);
        Console.WriteLine($"{name}: passed");
    }
    catch (Exception exception) when (exception is LeakException or InspectionException)
    {
        Console.WriteLine($"{name}: {exception.GetType().Name}");
    }
}
