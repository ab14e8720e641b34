using LeakCheck;

namespace Shop;

[TestClass]
public class ReadOnlyFieldTests : Fixture
{
    [MustBeCollected]
    public readonly Editor? Current;

    // Failed
    // says: [MustBeCollected] ReadOnlyFieldTests.Current cannot be cleared before the check. Remove `readonly`
    [Test]
    public void A_readonly_field_is_refused() => App.Settings.Save();
}

[TestClass]
public class GetterOnlyTests : Fixture
{
    [MustBeCollected]
    public Editor? Current { get; }

    // Failed
    // says: [MustBeCollected] GetterOnlyTests.Current has no setter
    [Test]
    public void A_property_without_a_setter_is_refused() => App.Settings.Save();
}

[TestClass]
public class SetterOnlyTests : Fixture
{
    [MustBeCollected]
    private Editor? Current { set { } }

    // Failed
    // says: [MustBeCollected] SetterOnlyTests.Current has no getter
    [Test]
    public void A_property_without_a_getter_is_refused() => App.Settings.Save();
}

[TestClass]
public class ValueTypeTests : Fixture
{
    [MustBeCollected]
    public int Count { get; set; }

    // Failed
    // says: [MustBeCollected] ValueTypeTests.Count has a value type
    [Test]
    public void A_member_of_a_value_type_is_refused() => App.Settings.Save();
}

[TestClass]
public class ThrowingGetterTests : Fixture
{
    [MustBeCollected]
    public Editor? Current { get => throw new NotSupportedException(); set { } }

    // Failed
    // says: [MustBeCollected] ThrowingGetterTests.Current cannot be read: its getter threw
    [Test]
    public void A_getter_that_throws_is_named() => App.Settings.Save();
}

[TestClass]
public class ThrowingSetterTests : Fixture
{
    [MustBeCollected]
    public Editor? Current { get => null; set => throw new NotSupportedException(); }

    // Failed
    // says: [MustBeCollected] ThrowingSetterTests.Current cannot be cleared: its setter threw
    [Test]
    public void A_setter_that_throws_is_named() => App.Settings.Save();
}

[TestClass]
public class HelperMemberTests : Fixture
{
    private readonly Workbench bench = new();

    // Failed
    // says: [MustBeCollected] Workbench.Current is not a member of the test class
    [Test]
    public void A_member_of_a_helper_is_refused() => bench.Current = new Editor().Close();
}

public class Workbench
{
    [MustBeCollected]
    public Editor? Current { get; set; }
}
