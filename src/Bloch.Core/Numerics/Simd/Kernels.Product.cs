using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>c = Alpha a b + Beta c, all real or all complex, with no size zero.</summary>
internal struct Product
{
    public Panel A, B, C;
    public int Rows, Columns, Depth;
    public double Alpha, Beta;
    public bool IsComplex, ConjugateA, ConjugateB;

    /// <summary>Tiles that lie wholly above the diagonal may be left out.</summary>
    public bool LowerOnly;
}

internal abstract partial class Kernels
{
    public abstract void Multiply(in Product product);
}

internal sealed unsafe partial class Kernels<TS, TV>
{
    // A block of b fills under half of a 1 MB second-level cache, and the rows of a that cross it stay in the first.
    private const int BlockColumns = 192;
    private const int BlockDepth = 256;

    private readonly delegate*<Tile*, void>[] tiles = TileTable();

    [MethodImpl(Hot)]
    public override void Multiply(in Product p)
    {
        if (IsNarrow(p))
        {
            MultiplyNarrow(p);
            return;
        }

        int planes = p.IsComplex ? 2 : 1;
        int depth = EvenPart(p.Depth, BlockDepth / planes), columns = p.Columns;
        if (columns > BlockColumns)
        {
            columns = Dense.Padded(EvenPart(columns, BlockColumns));
        }

        bool contiguous = p.B.ColumnStep == 1 && !p.ConjugateB;
        if (contiguous && (p.Rows <= 16 || (long)p.Depth * p.B.RowStep * planes <= 1 << 15))
        {
            Blocks(p, tiles, p.Rows <= 16 ? EvenPart(p.Depth, 64) : depth, columns, null);
            return;
        }

        using var scratch = Scratch.Open();
        fixed (double* packed = scratch.Numbers(planes * depth * Dense.Padded(columns)))
        {
            Blocks(p, tiles, depth, columns, packed);
        }
    }

    /// <summary>The size of the fewest equal parts of <paramref name="total"/> that stay within a limit.</summary>
    [MethodImpl(Inline)]
    private static int EvenPart(int total, int limit) =>
        total <= limit ? total : ((total - 1) / (((total - 1) / limit) + 1)) + 1;

    /// <summary>The vectors in the next tile of a row; a lone one would be slow, so four split evenly.</summary>
    [MethodImpl(Inline)]
    private static int TileVectors(int columns, bool complex)
    {
        int vectors = (int)((uint)(columns + Width - 1) / (uint)Width);
        return Math.Min(vectors, vectors == 4 || (complex && Width < 8) ? 2 : 3);
    }

    [MethodImpl(Hot)]
    private static void Blocks(in Product p, delegate*<Tile*, void>[] tiles, int depth, int columns, double* packed)
    {
        Tile tile = default;
        (tile.ARow, tile.AColumn, tile.AImaginary) = (p.A.RowStep, p.A.ColumnStep, p.A.Imaginary);
        (tile.BRow, tile.BImaginary) = (p.B.RowStep, p.B.Imaginary);
        (tile.CRow, tile.CImaginary, tile.Alpha) = (p.C.RowStep, p.C.Imaginary, p.Alpha);
        for (int k = 0; k < p.Depth; k += depth)
        {
            (tile.Depth, tile.Beta) = (Math.Min(depth, p.Depth - k), k == 0 ? p.Beta : 1);
            for (int j = 0; j < p.Columns; j += columns)
            {
                int end = Math.Min(j + columns, p.Columns);
                if (packed != null)
                {
                    Pack(p, k, tile.Depth, j, end, packed);
                }

                Block(p, tiles, &tile, k, j, end, packed);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void Block(
        in Product p, delegate*<Tile*, void>[] tiles, Tile* tile, int k, int first, int end, double* packed)
    {
        // AVX-512 has 32 registers, the others 16.
        int height = (Width == 8 ? 8 : 4) >> (p.IsComplex ? 1 : 0), table = !p.IsComplex ? 0 : p.ConjugateA ? 12 : 8;
        for (int i = p.LowerOnly ? first : 0; i < p.Rows; i += height)
        {
            int rows = Math.Min(height, p.Rows - i), stop = p.LowerOnly ? Math.Min(end, i + rows) : end;
            double* next = packed;
            tile->A = p.A.At(i, k);
            for (int j = first, span; j < stop; j += span)
            {
                span = TileVectors(end - j, p.IsComplex) * Width;
                int before = (int)((uint)(Math.Min(span, stop - j) - 1) / (uint)Width);
                tile->Tail = Math.Min(Width, end - j - (before * Width));
                tile->C = p.C.Real + (i * p.C.RowStep) + j;
                tile->B = packed == null ? p.B.Real + (k * p.B.RowStep) + j : next;
                if (packed != null)
                {
                    (tile->BRow, tile->BImaginary) = (p.IsComplex ? 2 * span : span, span);
                    next += tile->BRow * tile->Depth;
                }

                tiles[(3 * (table + rows - 1)) + before](tile);
            }
        }
    }

    /// <summary>Lays a block of b out in the order in which the tiles read it.</summary>
    [MethodImpl(Hot)]
    private static void Pack(in Product p, int k, int depth, int first, int end, double* to)
    {
        for (int j = first, span; j < end; j += span)
        {
            span = TileVectors(end - j, p.IsComplex) * Width;
            int count = Math.Min(span, end - j), row = p.IsComplex ? 2 * span : span;
            for (int plane = 0; plane < (p.IsComplex ? 2 : 1); plane++)
            {
                double* from = p.B.At(k, j) + (plane * p.B.Imaginary);
                double sign = plane == 1 && p.ConjugateB ? -1 : 1;
                if (p.B.ColumnStep == 1)
                {
                    CopyPlane(from, p.B.RowStep, to + (plane * span), row, depth, count, sign);
                }
                else
                {
                    TransposePlane(from, p.B.ColumnStep, to + (plane * span), row, count, depth, sign);
                }
            }

            to += row * depth;
        }
    }

    private static delegate*<Tile*, void>[] TileTable()
    {
        var table = new delegate*<Tile*, void>[48];
        Fill<N1>(table);
        Fill<N2>(table);
        Fill<N3>(table);
        Fill<N4>(table);
        Fill<N5>(table);
        Fill<N6>(table);
        Fill<N7>(table);
        Fill<N8>(table);
        return table;
    }

    private static void Fill<TM>(delegate*<Tile*, void>[] table)
        where TM : unmanaged
    {
        int at = 3 * (sizeof(TM) - 1);
        table[at] = &RealTile<TM, N1>;
        table[at + 1] = &RealTile<TM, N2>;
        table[at + 2] = &RealTile<TM, N3>;
        if (sizeof(TM) <= 4)
        {
            table[at + 24] = &ComplexTile<TM, N1, N1>;
            table[at + 25] = &ComplexTile<TM, N2, N1>;
            table[at + 26] = &ComplexTile<TM, N3, N1>;
            table[at + 36] = &ComplexTile<TM, N1, N2>;
            table[at + 37] = &ComplexTile<TM, N2, N2>;
            table[at + 38] = &ComplexTile<TM, N3, N2>;
        }
    }
}
