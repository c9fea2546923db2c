using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bloch;

/// <summary>
/// A value for each node, aligned and padded with zeros so that vector loops need no remainder and a stencil may read
/// a halo beyond either end.
/// </summary>
internal sealed class Field<T> where T : unmanaged, INumber<T>
{
    private readonly T[] storage;
    private readonly int origin;

    public unsafe Field(int count, int halo = 0)
    {
        Count = count;
        storage = GC.AllocateArray<T>(Padded + 2 * halo + Field.Multiple, pinned: true);
        origin = halo + (int)((-(nint)Unsafe.AsPointer(ref storage[halo]) & 63) / sizeof(T));
    }

    public int Count { get; }

    public int Padded => Field.Pad(Count);

    public Span<T> Values => storage.AsSpan(origin, Count);

    public ref T First => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(storage), origin);

    /// <summary>The nodes from one multiple of <see cref="Field.Multiple"/> to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<T>> Vectors(int from, int to) => MemoryMarshal.Cast<T, Vector<T>>(storage.AsSpan(origin + from, to - from));
}

/// <summary>How fields are cut up.</summary>
internal static class Field
{
    /// <summary>A multiple of every vector width.</summary>
    public const int Multiple = 16;

    /// <summary>The nodes that go through all steps of a kernel together, staying in the first-level cache.</summary>
    public const int Block = 512;

    public static int Pad(int count) => (count + Multiple - 1) / Multiple * Multiple;
}
