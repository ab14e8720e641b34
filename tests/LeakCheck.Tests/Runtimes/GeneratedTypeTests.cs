using System.Reflection;
using System.Reflection.Emit;
using LeakCheck.Tests.Verdict;
using Moq;

namespace LeakCheck.Tests.Runtimes;

/// <summary>A type that is made at run time has its metadata in no file.</summary>
[Category("Verdict")]
public class GeneratedTypeTests
{
    public interface INavigator
    {
        void Show(object page);
    }

    [TestCase(AssemblyBuilderAccess.Run)]
    [TestCase(AssemblyBuilderAccess.RunAndCollect)]
    public void An_emitted_type_has_its_name(AssemblyBuilderAccess access)
    {
        var assembly = AssemblyBuilder.DefineDynamicAssembly(new AssemblyName("Emitted"), access);
        var type = assembly.DefineDynamicModule("Emitted").DefineType("Shop.Basket", TypeAttributes.Public);
        type.DefineField("Item", typeof(object), FieldAttributes.Public);
        var (page, basket) = (new Page(), Activator.CreateInstance(type.CreateType())!);
        basket.GetType().GetField("Item")!.SetValue(basket, page);
        using var anchor = new Anchor(basket);

        Assert.That(HolderTypes(page), Does.Contain("Basket"));
    }

    [Test]
    public void A_mock_is_named_by_what_it_stands_for()
    {
        var page = new Page();
        using var anchor = new Anchor(Mock.Of<INavigator>());
        ((INavigator)anchor.Held!).Show(page);

        Assert.That(HolderTypes(page), Has.Some.Contains("INavigator"));
    }

    private static IEnumerable<string?> HolderTypes(Page page) =>
        Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Traces[0].Steps.Select(step => step.TypeName);
}
