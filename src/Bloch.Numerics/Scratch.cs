namespace Bloch.Numerics;

/// <summary>
/// Temporary matrices from a stack that each thread keeps, so that inner loops allocate nothing. Everything taken
/// from a scope is void once it is disposed, and only the innermost open scope may be taken from.
/// </summary>
internal readonly ref struct Scratch
{
    private const int SmallestSegment = 1 << 18;

    [ThreadStatic]
    private static Arena? threadArena;

    private readonly Arena arena;
    private readonly int segment;
    private readonly int used;

    private Scratch(Arena arena) => (this.arena, segment, used) = (arena, arena.Segment, arena.Used);

    public static Scratch Open() => new(threadArena ??= new Arena());

    /// <summary>
    /// After work that will not recur, frees this thread's stack and all unused pinned arrays, which only a full
    /// collection does. Scopes that are open keep their memory.
    /// </summary>
    public static void Release()
    {
        threadArena = null;
        GC.Collect();
    }

    /// <summary>A real matrix with undefined contents.</summary>
    public Dense Real(int rows, int columns) => Take(rows, columns, complex: false);

    /// <summary>A complex matrix with undefined contents.</summary>
    public Dense Complex(int rows, int columns) => Take(rows, columns, complex: true);

    /// <summary>Numbers with undefined contents.</summary>
    public Span<double> Numbers(int count) => Real(1, count).Row(0);

    public Dense Take(int rows, int columns, bool complex)
    {
        int stride = Dense.Padded(columns), plane = checked(rows * stride);
        double[] data = arena.Take(checked(complex ? 2 * plane : plane), out int start);
        return new(data, start, complex ? start + plane : -1, rows, columns, stride);
    }

    /// <summary>op(a).</summary>
    public Dense Copy(Dense a, Op op = Op.None)
    {
        var copy = op == Op.None ? Take(a.Rows, a.Columns, a.IsComplex) : Take(a.Columns, a.Rows, a.IsComplex);
        Blas.Copy(a, copy, op);
        return copy;
    }

    /// <summary>op(a) b.</summary>
    public Dense Product(Dense a, Dense b, Op op = Op.None)
    {
        var product = Take(op == Op.None ? a.Rows : a.Columns, b.Columns, a.IsComplex || b.IsComplex);
        Blas.Multiply(a, b, product, opA: op);
        return product;
    }

    public void Dispose() => (arena.Segment, arena.Used) = (segment, used);

    private sealed class Arena
    {
        private readonly List<(double[] Data, int Start, int Size)> segments = [];

        public int Segment { get; set; }

        public int Used { get; set; }

        public double[] Take(int count, out int start)
        {
            if (Used > 0 && Used + count > segments[Segment].Size)
            {
                (Segment, Used) = (Segment + 1, 0);
            }

            if (Segment == segments.Count)
            {
                segments.Add(([], 0, -1));
            }

            if (count > segments[Segment].Size)
            {
                int size = Math.Max(count, SmallestSegment);
                segments[Segment] = (Dense.AllocateAligned(size, out int first), first, size);
            }

            start = segments[Segment].Start + Used;
            Used += count;
            return segments[Segment].Data;
        }
    }
}
