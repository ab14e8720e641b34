using LeakCheck;

namespace Shop;

public static class Vacuous
{
    public static void Check() => LeakAssert.Collected(new Editor(new Settings()));
}
