using System.Runtime.InteropServices;

namespace LeakCheck.Model;

/// <summary>
/// A message kept outside the managed heap. Receiving a large one must not start a collection, which would move the
/// objects whose addresses it lists.
/// </summary>
internal sealed class NativeBytes : SafeBuffer
{
    private const int Chunk = 16 << 10;

    private NativeBytes(int length)
        : base(ownsHandle: true)
    {
        SetHandle(Marshal.AllocHGlobal(length));
        Initialize((ulong)length);
    }

    /// <summary>Returns null if the stream ends first.</summary>
    public static Stream? Read(Stream source, int length)
    {
        var (bytes, chunk) = (new NativeBytes(length), new byte[Chunk]);
        for (int done = 0, count; done < length; done += count)
        {
            count = source.Read(chunk, 0, Math.Min(Chunk, length - done));
            if (count == 0)
                return null;
            Marshal.Copy(chunk, 0, bytes.handle + done, count);
        }

        return new UnmanagedMemoryStream(bytes, 0, length);
    }

    protected override bool ReleaseHandle()
    {
        Marshal.FreeHGlobal(handle);
        return true;
    }
}
