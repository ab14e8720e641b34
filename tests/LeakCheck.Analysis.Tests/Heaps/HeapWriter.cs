using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Tests.Heaps;

/// <summary>Copies real objects, and all that they lead to, into memory of the form that a heap has.</summary>
internal sealed class HeapWriter(ReflectedTypes types)
{
    private const ulong Start = 1 << 20;

    private readonly List<ulong> words = [];
    private readonly Dictionary<object, ulong> addresses = new(ReferenceEqualityComparer.Instance);
    private readonly Queue<object> unwritten = [];

    public Dictionary<ulong, string> Strings { get; } = [];

    /// <summary>The method that each made-up code address stands for.</summary>
    public Dictionary<ulong, MethodInfo> Methods { get; } = [];

    /// <summary>The address of the key that each weak table's handle refers to.</summary>
    public Dictionary<ulong, ulong> Handles { get; } = [];

    public List<(ulong Key, ulong Value)> WeakEntries { get; } = [];

    public Segment Segment => new(Start, Start + (8 * (ulong)words.Count));

    /// <summary>Copies an object unless that has been done, and returns its address.</summary>
    public ulong Add(object value)
    {
        var address = Reserve(value);
        while (unwritten.TryDequeue(out var next))
            Write(next);
        return address;
    }

    public bool Read(ulong address, Span<byte> destination)
    {
        var memory = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(words));
        memory.Slice((int)(address - Start), destination.Length).CopyTo(destination);
        return true;
    }

    private static ulong Bits(object? value) => value switch
    {
        bool flag => flag ? 1UL : 0,
        nint pointer => (ulong)pointer,
        int or uint or long or short or ushort or byte or sbyte => (ulong)Convert.ToInt64(value, null),
        Enum member when Type.GetTypeCode(member.GetType()) != TypeCode.UInt64 => (ulong)Convert.ToInt64(member, null),
        _ => 0,
    };

    /// <summary>An array of numbers is copied as an empty one.</summary>
    private static int LengthOf(Array array) => array.GetType().GetElementType()!.IsPrimitive ? 0 : array.Length;

    /// <summary>Reflection and the runner lead to the whole process, and to nothing that a rule is about.</summary>
    private bool IsOpaque(object value) =>
        value is MemberInfo or Module or Assembly || types[value.GetType()].Origin == Party.TestRunner;

    private ulong Reserve(object? value)
    {
        if (value is null)
            return 0;
        if (addresses.TryGetValue(value, out var known))
            return known;

        var type = types[value.GetType()];
        var length = value is Array array ? LengthOf(array) : 0;
        var address = addresses[value] = Segment.End;
        var size = Math.Max(3, (type.BaseSize + (length * type.ElementSize)) / 8);
        words.AddRange([type.MethodTable, (ulong)length, .. new ulong[size - 2]]);
        if (!IsOpaque(value))
            unwritten.Enqueue(value);
        return address;
    }

    private void Write(object value)
    {
        var (address, type) = (addresses[value], value.GetType());
        var first = (int)((address - Start) / 8);
        if (value is string text)
            Strings[address] = text;
        else if (value is not Array array)
            WriteFields(value, type, first + 1);
        else if (LengthOf(array) > 0)
            WriteElements(array, type.GetElementType()!, first + 2);

        if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ConditionalWeakTable<,>))
            WriteEntries((IEnumerable)value);
    }

    private void WriteElements(Array array, Type type, int at)
    {
        foreach (var element in array)
            at = WriteValue(element, type, at);
    }

    private void WriteFields(object value, Type type, int at)
    {
        foreach (var member in ReflectedType.FieldsOf(type))
        {
            var content = value is Delegate callback && member.Name == RuntimeNames.DelegateCode
                ? CodeOf(callback)
                : member.GetValue(value);
            at = WriteValue(content, member.FieldType, at);
        }
    }

    /// <summary>Returns the word after the value.</summary>
    private int WriteValue(object? value, Type type, int at)
    {
        if (ReflectedType.IsReference(type))
        {
            // Reserving makes the list longer, so it must come first.
            var address = Reserve(value);
            words[at] = address;
        }
        else if (value is System.Runtime.DependentHandle { IsAllocated: true } handle)
        {
            WriteHandle(handle.Target, at);
        }
        else if (value is not null && Nullable.GetUnderlyingType(type) is { } inner)
        {
            words[at] = 1;
            WriteValue(value, inner, at + 1);
        }
        else if (value is not null && ReflectedType.IsStruct(type))
        {
            WriteFields(value, type, at);
        }
        else
        {
            words[at] = Bits(value);
        }

        return at + ReflectedType.WordsOf(type).Length;
    }

    private void WriteHandle(object? target, int at)
    {
        var handle = (ulong)Handles.Count + 1;
        Handles[handle] = Reserve(target);
        words[at] = handle;
    }

    private void WriteEntries(IEnumerable table)
    {
        foreach (var entry in table)
            WeakEntries.Add((Reserve(Part(entry, "Key")), Reserve(Part(entry, "Value"))));

        static object? Part(object entry, string name) => entry.GetType().GetProperty(name)!.GetValue(entry);
    }

    private nint CodeOf(Delegate callback)
    {
        if (callback.Target is null || !callback.HasSingleTarget)
            return 0;

        Methods[(ulong)Methods.Count + 1] = callback.Method;
        return Methods.Count;
    }
}
