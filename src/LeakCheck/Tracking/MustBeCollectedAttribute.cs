namespace LeakCheck;

/// <summary>
/// The object that a test leaves in this fixture field or property must be collected after teardown, even if teardown
/// clears the member. The member is set to null after every test, so it must be writable. Works with or without
/// <c>[DetectLeaks]</c>, and needs the LeakCheck package for the test framework, such as <c>LeakCheck.NUnit</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Property)]
public sealed class MustBeCollectedAttribute : Attribute;
