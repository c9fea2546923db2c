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

    /// <summary>The same product, written as cᵀ = Alpha bᵀ aᵀ + Beta cᵀ.</summary>
    public readonly Product Transposed => this with
    {
        A = B.Transposed,
        B = A.Transposed,
        C = C.Transposed,
        Rows = Columns,
        Columns = Rows,
        ConjugateA = ConjugateB,
        ConjugateB = ConjugateA,
    };
}

internal abstract partial class Kernels
{
    public abstract void Multiply(in Product product);
}

internal sealed unsafe partial class Kernels<TS, TV>
{
    // The table has 3 widths for each height of tile: 8 real heights, then 4 complex, then 4 with a conjugated.
    private const int ComplexShapes = 8, ConjugateShapes = 12, AllShapes = 16;
    private readonly delegate*<Tile*, void>[] tiles = TileTable();

    [MethodImpl(Hot)]
    public override void Multiply(in Product p)
    {
        if (IsNarrow(p))
        {
            MultiplyNarrow(p);
            return;
        }

        // A few rows times a transposed matrix are dot products too, which spares the packing of that matrix.
        if (p.B.RowStep == 1 && p.Rows <= NarrowColumns && IsNarrow(p.Transposed))
        {
            MultiplyNarrow(p.Transposed);
            return;
        }

        int planes = p.IsComplex ? 2 : 1;

        // A block of b fills under half of the second-level cache, and the rows of a that cross it stay in the first.
        // That cache has 1 MB or more beside 512-bit vectors, and often half as much otherwise.
        bool deep = p.A.RowStep != 1 && p.Columns <= 128;
        var (deepest, widest) = Width == 8 ? (deep ? 384 : 256, 192) : (deep ? 256 : 128, 144);
        int depth = EvenPart(p.Depth, deepest / planes), columns = p.Columns;
        if (columns > widest)
        {
            columns = Dense.Padded(EvenPart(columns, widest));
        }

        // Packing b does not pay if at most 16 rows of a use it, or if it is small (128 kB) and at most 256 do. A wide
        // b is then read 32 rows at a time, which the hardware can still prefetch.
        bool contiguous = p.B.ColumnStep == 1 && !p.ConjugateB;
        bool small = p.Rows <= 256 && (long)p.Depth * p.B.RowStep * planes <= 1 << 14;
        if (contiguous && (p.Rows <= 16 || small))
        {
            InPlace(p, p.Rows <= 16 && p.Columns > 48 ? EvenPart(p.Depth, 32) : depth);
            return;
        }

        using var scratch = Scratch.Open();
        fixed (double* packed = scratch.Numbers(planes * depth * Dense.Padded(columns)))
        {
            Packed(p, depth, columns, packed);
        }
    }

    /// <summary>The size of the fewest equal parts of <paramref name="total"/> that stay within a limit.</summary>
    [MethodImpl(Inline)]
    private static int EvenPart(int total, int limit) =>
        total <= limit ? total : ((total - 1) / (((total - 1) / limit) + 1)) + 1;

    /// <summary>The vectors in the next tile of a row; a lone one would be slow, so four split evenly.</summary>
    [MethodImpl(Inline)]
    private static int TileVectors(int columns)
    {
        int vectors = (int)((uint)(columns + Width - 1) / (uint)Width);
        return Math.Min(vectors, vectors == 4 ? 2 : 3);
    }

    // AVX-512 has 32 registers, the others 16.
    [MethodImpl(Inline)]
    private static int TileRows(bool complex) => Width == 8 ? (complex ? 3 : 8) : (complex ? 2 : 4);

    [MethodImpl(Inline)]
    private static void Start(in Product p, Tile* tile)
    {
        (tile->ARow, tile->AColumn, tile->AImaginary) = (p.A.RowStep, p.A.ColumnStep, p.A.Imaginary);
        (tile->BRow, tile->BImaginary, tile->AheadStep) = (p.B.RowStep, p.B.Imaginary, 0);
        (tile->CRow, tile->CImaginary, tile->Alpha) = (p.C.RowStep, p.C.Imaginary, p.Alpha);
        tile->Ahead = p.A.Real;
    }

    /// <summary>Reads b where it lies: it stays in cache, or is read too few times to repay a copy.</summary>
    [MethodImpl(Hot)]
    private void InPlace(in Product p, int depth)
    {
        Tile tile;
        Start(p, &tile);
        int height = TileRows(p.IsComplex), table = !p.IsComplex ? 0 : p.ConjugateA ? ConjugateShapes : ComplexShapes;
        for (int k = 0; k < p.Depth; k += depth)
        {
            (tile.Depth, tile.Beta) = (Math.Min(depth, p.Depth - k), k == 0 ? p.Beta : 1);
            for (int j = 0, span; j < p.Columns; j += span)
            {
                span = Math.Min(TileVectors(p.Columns - j) * Width, p.Columns - j);
                tile.B = p.B.At(k, j);
                for (int i = p.LowerOnly ? j : 0; i < p.Rows; i += height)
                {
                    int rows = Math.Min(height, p.Rows - i);
                    int columns = p.LowerOnly ? Math.Min(span, i + rows - j) : span;
                    tile.A = p.A.At(i, k);
                    tile.C = p.C.At(i, j);
                    RunTile(&tile, table + rows, columns);
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private void RunTile(Tile* tile, int shape, int columns)
    {
        int before = (int)((uint)(columns - 1) / (uint)Width);
        tile->Tail = columns - (before * Width);
        tiles[(3 * (shape - 1)) + before](tile);
    }

    [MethodImpl(Hot)]
    private void Packed(in Product p, int depth, int columns, double* packed)
    {
        Tile tile;
        Start(p, &tile);
        for (int k = 0; k < p.Depth; k += depth)
        {
            (tile.Depth, tile.Beta) = (Math.Min(depth, p.Depth - k), k == 0 ? p.Beta : 1);
            for (int j = 0; j < p.Columns; j += columns)
            {
                int end = Math.Min(j + columns, p.Columns);
                Pack(p, k, tile.Depth, j, end, packed);
                var next = end < p.Columns ? new Lookahead(p.B, k, end, Math.Min(columns, p.Columns - end))
                    : k + depth < p.Depth ? new Lookahead(p.B, k + depth, 0, columns)
                    : default;
                Block(p, &tile, k, j, end, packed, next);
            }
        }
    }

    [MethodImpl(Hot)]
    private void Block(in Product p, Tile* tile, int k, int first, int end, double* packed, Lookahead nextB)
    {
        int height = TileRows(p.IsComplex), fetched = 0;
        int table = !p.IsComplex ? 0 : p.ConjugateA ? ConjugateShapes : ComplexShapes;
        Lookahead nextA = default;
        for (int i = p.LowerOnly ? first : 0; i < p.Rows; i += height)
        {
            int rows = Math.Min(height, p.Rows - i), stop = p.LowerOnly ? Math.Min(end, i + rows) : end;
            if (p.A.RowStep == 1 && i + height >= fetched)
            {
                // A transposed a needs a new cache line at each depth, a stride that the hardware does not prefetch.
                fetched = Math.Max(fetched, i) + Dense.Alignment;
                var across = new Panel(p.A.Real, p.A.Imaginary, p.A.ColumnStep, 1);
                nextA = fetched < p.Rows ? new(across, k, fetched, 1) : new(across, k + tile->Depth, 0, 1);
            }
            else if (p.A.RowStep != 1 && 4 * p.A.RowStep <= 5 * tile->Depth)
            {
                // These rows lie end to end, so the next ones are fetched in order, half a line at a time.
                int strips = (int)(height * p.A.RowStep / (4 * tile->Depth)) + 1;
                nextA = new(p.A.At(i + (2 * height), k), p.A.Imaginary, 4, 4 * tile->Depth, strips);
            }
            else if (p.A.RowStep != 1 && i >= fetched && i + tile->Depth < p.Rows)
            {
                fetched = i + tile->Depth;
                nextA = new(p.A, fetched, k, tile->Depth);
            }

            tile->A = p.A.At(i, k);
            tile->B = packed;
            for (int j = first, span; j < stop; j += span)
            {
                span = TileVectors(end - j) * Width;
                tile->C = p.C.At(i, j);
                (tile->BRow, tile->BImaginary) = (p.IsComplex ? 2 * span : span, span);
                if (!nextA.Give(tile) && !nextB.Give(tile))
                {
                    tile->AheadStep = 0;
                }

                RunTile(tile, table + rows, Math.Min(span, stop - j));
                tile->B += tile->BRow * tile->Depth;
            }
        }
    }

    /// <summary>Lays a block of b out in the order in which the tiles read it.</summary>
    [MethodImpl(Hot)]
    private static void Pack(in Product p, int k, int depth, int first, int end, double* to)
    {
        for (int j = first, span; j < end; j += span)
        {
            span = TileVectors(end - j) * Width;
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
        var table = new delegate*<Tile*, void>[3 * AllShapes];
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
        if (sizeof(TM) <= TileRows(complex: true))
        {
            FillComplex<TM, N1>(table, at + (3 * ComplexShapes));
            FillComplex<TM, N2>(table, at + (3 * ConjugateShapes));
        }
    }

    private static void FillComplex<TM, TSign>(delegate*<Tile*, void>[] table, int at)
        where TM : unmanaged
        where TSign : unmanaged
    {
        table[at] = Width == 8 ? &ComplexTile<TM, N1, TSign> : &SplitComplexTile<TM, N1, TSign>;
        table[at + 1] = Width == 8 ? &ComplexTile<TM, N2, TSign> : &SplitComplexTile<TM, N2, TSign>;
        table[at + 2] = Width == 8 ? &ComplexTile<TM, N3, TSign> : &SplitComplexTile<TM, N3, TSign>;
    }
}
