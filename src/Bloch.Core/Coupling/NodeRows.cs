using System.Numerics;
using System.Runtime.InteropServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A real matrix with a long row for each node of a cell. A large one is stored in single precision, since its products
/// wait for memory. They are formed in double precision all the same, so they stay adjoint to rounding.
/// </summary>
internal sealed class NodeRows
{
    // A matrix with more numbers than this is large. They would take 32 MB.
    private const double MostDoubles = 4e6;

    // A large matrix is stored and widened in tiles of so many rows and columns, which fit into the cache.
    private const int TileRows = 32;
    private const int TileColumns = 1024;

    private readonly Dense doubles;
    private readonly float[]? singles;

    /// <summary>A matrix of zeros.</summary>
    public NodeRows(int nodes, int length)
    {
        Nodes = nodes;
        Length = length;
        if ((double)nodes * length > MostDoubles)
        {
            singles = PinnedArray.Zeros<float>(nodes * length);
        }
        else
        {
            doubles = Dense.Real(nodes, length);
        }
    }

    public int Nodes { get; }

    public int Length { get; }

    /// <summary>The memory that such a matrix takes.</summary>
    public static double Bytes(double numbers) => numbers * (numbers > MostDoubles ? sizeof(float) : sizeof(double));

    /// <summary>Adds to the row of a node. Threads may add to different rows at the same time.</summary>
    public void Add(int node, ReadOnlySpan<double> values)
    {
        if (singles is null)
        {
            Blas.Axpy(1, values, doubles.Row(node));
            return;
        }

        for (int column = 0; column < Length; column += TileColumns)
        {
            var stored = RowOfTile(node, column);
            AddRounded(values.Slice(column, stored.Length), stored);
        }
    }

    /// <summary>Writes a sum of the rows for each row of factors, which has one for every node.</summary>
    public void Combine(Dense factors, Dense sums)
    {
        Blas.Clear(sums);
        ForEachTile((node, column, tile) =>
        {
            var own = sums.ColumnRange(column, tile.Columns);
            if (factors.Rows > 1)
            {
                Blas.Multiply(factors.ColumnRange(node, tile.Rows), tile, own, 1, 1);
                return;
            }

            // For one sum the time goes into fetching the rows, which is fastest in the order in which they are stored.
            for (int row = 0; row < tile.Rows; row++)
            {
                Blas.Axpy(factors[0, node + row], tile.Row(row), own.Row(0));
            }
        });
    }

    /// <summary>For each of some vectors, adds its products with all rows to a row of values on the nodes.</summary>
    public void AddProducts(Dense vectors, Dense onNodes) => ForEachTile((node, column, tile) =>
    {
        var own = onNodes.ColumnRange(node, tile.Rows);
        Blas.Multiply(vectors.ColumnRange(column, tile.Columns), tile, own, 1, 1, opB: Op.Transpose);
    });

    private static void AddRounded(ReadOnlySpan<double> from, Span<float> to)
    {
        int i = 0;
        for (; i <= to.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            var upper = new Vector<double>(from[(i + Vector<double>.Count)..]);
            (new Vector<float>(to[i..]) + Vector.Narrow(new Vector<double>(from[i..]), upper)).CopyTo(to[i..]);
        }

        for (; i < to.Length; i++)
        {
            to[i] += (float)from[i];
        }
    }

    private static void Widen(ReadOnlySpan<float> from, Span<double> to)
    {
        var narrow = MemoryMarshal.Cast<float, Vector<float>>(from);
        var wide = MemoryMarshal.Cast<double, Vector<double>>(to);
        for (int i = 0; i < narrow.Length; i++)
        {
            Vector.Widen(narrow[i], out wide[2 * i], out wide[(2 * i) + 1]);
        }

        for (int i = narrow.Length * Vector<float>.Count; i < from.Length; i++)
        {
            to[i] = from[i];
        }
    }

    /// <summary>A node's row in the tile that starts at a column.</summary>
    private Span<float> RowOfTile(int node, int column)
    {
        int firstNode = node - (node % TileRows);
        int rows = Math.Min(TileRows, Nodes - firstNode);
        int columns = Math.Min(TileColumns, Length - column);
        return singles.AsSpan((firstNode * Length) + (column * rows) + ((node - firstNode) * columns), columns);
    }

    /// <summary>Visits the matrix in double precision, tile by tile, with the first node and column of each.</summary>
    private void ForEachTile(Action<int, int, Dense> visit)
    {
        if (singles is null)
        {
            visit(0, 0, doubles);
            return;
        }

        for (int node = 0; node < Nodes; node += TileRows)
        {
            for (int column = 0; column < Length; column += TileColumns)
            {
                using var scratch = Scratch.Open();
                var tile = scratch.Real(Math.Min(TileRows, Nodes - node), Math.Min(TileColumns, Length - column));
                for (int row = 0; row < tile.Rows; row++)
                {
                    Widen(RowOfTile(node + row, column), tile.Row(row));
                }

                visit(node, column, tile);
            }
        }
    }
}
