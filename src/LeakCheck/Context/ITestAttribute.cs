namespace LeakCheck.Context;

/// <summary>Marks the attributes that cover a test, so that reading them constructs no others.</summary>
internal interface ITestAttribute;
