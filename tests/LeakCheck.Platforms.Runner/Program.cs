using System.Reflection;
using System.Runtime.Loader;
using LeakCheck.Platforms.Runner;

if (args is not [var path, .. var terms] || !File.Exists(path))
{
    Console.Error.WriteLine(
        "Give a test assembly, then any categories or parts of test names to run. One after a minus is left out.");
    return 2;
}

var tests = new FileInfo(path);
AssemblyLoadContext.Default.Resolving += (_, name) => LoadBeside(tests, name);
return TestRun.Run(Assembly.LoadFrom(tests.FullName), terms);

static Assembly? LoadBeside(FileInfo tests, AssemblyName name)
{
    var file = Path.Combine(tests.DirectoryName!, $"{name.Name}.dll");
    return File.Exists(file) ? Assembly.LoadFrom(file) : null;
}
