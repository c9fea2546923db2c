using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>An endless row of one cell's matrices, and its bands. Thread-safe.</summary>
internal sealed class Chain(Dense h, Dense m)
{
    /// <summary>The bands are kept at the multiples of 1 / this, in units of π/period.</summary>
    public const int FineSteps = 128;

    /// <summary>Every fourth of those points serves where a coarse view is enough.</summary>
    public const int CoarseSteps = FineSteps / 4;

    private readonly double[]?[] table = new double[FineSteps + 1][];

    public Dense H => h;

    public Dense M => m;

    public int Size => h.Rows / 2;

    /// <summary>
    /// A(λ) = A_LL + A_RR + λ A_LR + A_RL / λ, where λ is the ratio of a node's coefficients to the last's.
    /// </summary>
    public static void Fold(Dense cell, Complex ratio, Dense result)
    {
        int n = result.Rows;
        Blas.Clear(result);
        Blas.Add(1, cell.Block(0, 0, n, n), result);
        Blas.Add(1, cell.Block(n, n, n, n), result);
        Blas.Add(ratio, cell.Block(0, n, n, n), result);
        Blas.Add(1 / ratio, cell.Block(n, 0, n, n), result);
    }

    /// <summary>The chain whose functions are the columns of q, on both nodes.</summary>
    public Chain Project(Dense q)
    {
        int n = Size, r = q.Columns;
        Dense Both(Dense cell)
        {
            Dense half = Dense.Real(2 * n, 2 * r), whole = Dense.Real(2 * r, 2 * r), result = Dense.Real(2 * r, 2 * r);
            for (int node = 0; node < 2; node++)
            {
                Blas.Multiply(cell.ColumnRange(node * n, n), q, half.ColumnRange(node * r, r));
            }

            for (int node = 0; node < 2; node++)
            {
                Blas.Multiply(q, half.RowRange(node * n, n), whole.RowRange(node * r, r), opA: Op.Transpose);
            }

            Blas.Add(0.5, whole, result);
            Blas.Add(0.5, whole, result, Op.Transpose);
            return result;
        }

        return new(Both(h), Both(m));
    }

    /// <summary>The energies at k in eV, ascending. The array may be shared, and must not be written to.</summary>
    public double[] Energies(double k)
    {
        double step = k * FineSteps;
        return double.IsInteger(step) && step is >= 0 and <= FineSteps ? table[(int)step] ??= Compute(k) : Compute(k);
    }

    /// <summary>Finds the bands on the coarse grid, which all threads and ranks can share.</summary>
    public void Tabulate(RunControl control)
    {
        foreach (var (i, energies) in control.Deal(CoarseSteps + 1, i => Compute((double)i / CoarseSteps)).Index())
        {
            table[i * FineSteps / CoarseSteps] = energies;
        }
    }

    /// <summary>The states at k: their energies, their coefficients U with U† M(k) U = 1, and M(k) U.</summary>
    public (double[] Energies, Dense Vectors, Dense Duals) States(double k)
    {
        using var scratch = Scratch.Open();
        var (hk, mk) = At(k, scratch, complex: true);
        var overlap = Blas.Clone(mk);
        double[] energies = new double[Size];
        var vectors = Dense.Complex(Size, Size);
        HermitianEigen.Solve(hk, mk, energies, vectors);
        return (energies, vectors, Tall.Product(overlap, vectors));
    }

    private double[] Compute(double k)
    {
        using var scratch = Scratch.Open();
        var (hk, mk) = At(k, scratch, complex: !double.IsInteger(k));
        double[] energies = new double[Size];
        HermitianEigen.Values(hk, mk, energies);
        return energies;
    }

    private (Dense H, Dense M) At(double k, Scratch scratch, bool complex)
    {
        Dense hk = scratch.Take(Size, Size, complex), mk = scratch.Take(Size, Size, complex);
        var ratio = new Complex(double.CosPi(k), double.SinPi(k));
        Fold(h, ratio, hk);
        Fold(m, ratio, mk);
        return (hk, mk);
    }
}
