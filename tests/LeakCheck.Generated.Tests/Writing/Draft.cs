namespace LeakCheck.Generated.Tests.Writing;

/// <summary>A test while it is being written.</summary>
internal sealed class Draft
{
    private int names;

    public Draft(Dice dice, Setting setting)
    {
        Dice = dice;
        Setting = setting;
        Test = new Body(setting.TestIsAsync);
        Body = setting.IsNested ? new Body(setting.BodyIsAsync) : Test;
    }

    public Dice Dice { get; }

    public Setting Setting { get; }

    public Body Test { get; }

    /// <summary>
    /// Where the subjects are made and checked: the test itself, or a helper or lambda that it calls.
    /// </summary>
    public Body Body { get; }

    public List<Subject> Subjects { get; } = [];

    /// <summary>The fixture's fields and helpers.</summary>
    public List<string> Members { get; } = [];

    public bool IsRegistry { get; set; }

    /// <summary>The test's variables that the body uses.</summary>
    public List<(string Type, string Name)> Parameters { get; } = [];

    /// <summary>Expressions for what the test holds at the check, other than its subjects and its fixture.</summary>
    public List<string> Held { get; } = [];

    /// <summary>
    /// Whether the body's frame may keep a value that leads to a subject, and that no variable in scope has.
    /// </summary>
    public bool LeavesUnnamedValue { get; set; }

    public string Name(string stem) => $"{stem}{++names}";
}
