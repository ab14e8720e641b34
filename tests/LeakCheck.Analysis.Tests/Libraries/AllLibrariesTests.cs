using LeakCheck.Analysis.Libraries;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class AllLibrariesTests
{
    [Test]
    public void Every_library_has_a_test_class_of_its_name()
    {
        // Those events exist only on Windows, and are tested in LeakCheck.Desktop.Cases.
        var portable = AllLibraries.Catalog.All.Where(library => library is not DesktopEvents);
        var wanted = portable.Select(library => $"{library.GetType().Name}Tests");
        var present = GetType().Assembly.GetTypes().Where(type => type.Namespace == GetType().Namespace);

        Assert.That(wanted.Except(present.Select(type => type.Name)), Is.Empty);
    }
}
