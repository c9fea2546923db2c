using System.Numerics;

namespace Bloch.Numerics;

/// <summary>
/// An endless row of equal nodes: H and the overlap S within a node (0), and from a node to the next (1). The blocks
/// are all real or all complex, and the whole is Hermitian. Thread-safe.
/// </summary>
internal sealed class PeriodicChain
{
    public PeriodicChain(Dense h0, Dense h1, Dense s0, Dense s1)
    {
        H0 = h0;
        H1 = h1;
        S0 = s0;
        S1 = s1;
        Bands = new BandTable(Eigenvalues, even: !IsComplex);
    }

    public Dense H0 { get; }

    public Dense H1 { get; }

    public Dense S0 { get; }

    public Dense S1 { get; }

    public int Size => H0.Rows;

    public bool IsComplex => H0.IsComplex;

    public BandTable Bands { get; }

    /// <summary>exp(iπk), exactly real at the centre and the edge of the zone.</summary>
    public static Complex BlochFactor(double k) => new(double.CosPi(k), double.SinPi(k));

    /// <summary>States of a wave vector on the two nodes of a cell, from their columns on the first.</summary>
    public static Dense OnBothNodes(Dense states, double k)
    {
        var both = Dense.Complex(2 * states.Rows, states.Columns);
        Blas.Copy(states, both.RowRange(0, states.Rows));
        Blas.Add(BlochFactor(k), states, both.RowRange(states.Rows, states.Rows));
        return both;
    }

    /// <summary>X₀ + λ X₁ + X₁† / λ, where λ is the ratio of a node's coefficients to the previous node's.</summary>
    public static void BlochSum(Dense onsite, Dense hopping, Complex ratio, Dense result)
    {
        Blas.Combine(1, onsite, ratio, hopping, result);
        Blas.Add(1 / ratio, hopping, result, Op.Adjoint);
    }

    /// <summary>The same chain, counted the other way.</summary>
    public PeriodicChain Reversed() => new(H0, Blas.Clone(H1, Op.Adjoint), S0, Blas.Clone(S1, Op.Adjoint));

    /// <summary>The blocks of E S − H at a real energy, in scratch memory.</summary>
    public (Dense Onsite, Dense Hopping) AtEnergy(double energy, Scratch scratch)
    {
        var onsite = scratch.Take(Size, Size, IsComplex);
        var hopping = scratch.Take(Size, Size, IsComplex);
        Blas.Combine(energy, S0, -1, H0, onsite);
        Blas.Combine(energy, S1, -1, H1, hopping);
        return (onsite, hopping);
    }

    /// <summary>The eigenvalues at k, in units of π per cell, ascending.</summary>
    public double[] Eigenvalues(double k)
    {
        using var scratch = Scratch.Open();
        var (h, s) = AtWaveVector(k, scratch);
        double[] values = new double[Size];
        HermitianEigen.Values(h, s, values);
        return values;
    }

    /// <summary>The states at k: their eigenvalues, their coefficients U with U† S(k) U = 1, and S(k) U.</summary>
    public (double[] Values, Dense Vectors, Dense Duals) States(double k)
    {
        using var scratch = Scratch.Open();
        var (h, s) = AtWaveVector(k, scratch);
        double[] values = new double[Size];
        var vectors = Dense.Zeros(Size, Size, h.IsComplex);
        HermitianEigen.Solve(h, s, values, vectors);
        return (values, vectors, Blas.Product(s, vectors));
    }

    /// <summary>Inverse iteration: replaces a complex column by the normalised mode of the nearest ratio.</summary>
    public Dense RefineMode(double energy, Complex ratio, Dense column)
    {
        using var scratch = Scratch.Open();
        var (onsite, hopping) = AtEnergy(energy, scratch);
        var matrix = scratch.Take(Size, Size, IsComplex || ratio.Imaginary != 0);

        // Just off the root, so that the matrix can be factorised.
        BlochSum(onsite, hopping, ratio * (1 + 1e-10), matrix);
        Lu.Solve(matrix, column);
        Blas.Scale(column, 1 / Blas.Norm(column));
        return column;
    }

    private (Dense H, Dense S) AtWaveVector(double k, Scratch scratch)
    {
        bool complex = IsComplex || !double.IsInteger(k);
        var h = scratch.Take(Size, Size, complex);
        var s = scratch.Take(Size, Size, complex);
        BlochSum(H0, H1, BlochFactor(k), h);
        BlochSum(S0, S1, BlochFactor(k), s);
        return (h, s);
    }
}
