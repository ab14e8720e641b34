using LeakCheck;

namespace Shop;

/// <summary>Product code with one leak, and with both attributes used rightly.</summary>
public sealed class Banner
{
    public Banner() => Console.CancelKeyPress += (_, _) => IsVisible = false;

    public bool IsVisible { get; private set; } = true;

    public void Close() => IsVisible = false;

    public static void Twice([DoesNotEscape] Action action)
    {
        action();
        action();
    }

    public static Func<int> Constant(int value) => [CapturesOnly(nameof(value))] () => value;
}
