using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Transport.Tests;

/// <summary>Leads with many functions and few channels, which are decimated on the real axis.</summary>
public class WideLeadTests
{
    private const int Size = 16;

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 2)]
    [InlineData(true, 1)]
    [InlineData(true, 2)]
    public void Decimation_gives_what_all_the_modes_give(bool complex, int copies)
    {
        var lead = Lead(complex, copies);
        var results = Midpoints(-3.5, 3.5, 200).Select(energy => Compare(lead, energy)).ToArray();
        Within(1e-9, results.Select(r => r.Error));

        // An energy that was refused agrees to the last bit. Most must not have been, in the bands or outside.
        Assert.InRange(results.Count(r => r.Channels > 0 && r.Error > 0), 90, 200);
        Assert.InRange(results.Count(r => r.Channels == 0 && r.Error > 0), 30, 200);
    }

    [Fact]
    public void A_piece_that_resonates_and_a_band_edge_cost_no_accuracy()
    {
        // A piece of 2ⁿ cells resonates near k = 1/2ⁿ, 3/2ⁿ, …, which is exact for a band that is mixed with no other.
        var lead = Lead(complex: false, copies: 1, mixing: 0);
        double[] offsets = [1e-3, -1e-5, 1e-7, -1e-9];
        Within(1e-9,
            from k in (double[])[0, 0.5, 0.25, 0.375, 1 / 64.0, 1]
            from offset in offsets
            select Compare(lead, lead.Bands[k][0] + offset).Error);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_self_energy_is_the_limit_from_above_the_real_axis(bool complex)
    {
        var lead = Lead(complex, copies: 1);
        using var scratch = Scratch.Open();
        var open = new OpenLead(scratch, Size);
        Within(1e-5, Midpoints(-3, 3, 10).Select(energy =>
        {
            Assert.True(ModeMatching.TrySolve(lead, energy, open));
            var (z, s, h) = (new Complex(energy, 1e-8), lead.S1.ToMatrix(), lead.H1.ToMatrix());
            var exact = DoublingSelfEnergy.Of((z * lead.S0.ToMatrix()) - lead.H0.ToMatrix(), (z * s) - h,
                (z * s.ConjugateTranspose()) - h.ConjugateTranspose());
            return (open.SelfEnergy.ToMatrix() - exact).FrobeniusNorm();
        }).ToArray());
    }

    /// <summary>Asking for the decaying modes forces their Schur form. The channels' phases are free.</summary>
    private static (int Channels, double Error) Compare(PeriodicChain lead, double energy)
    {
        using var scratch = Scratch.Open();
        OpenLead fast = new(scratch, lead.Size), all = new(scratch, lead.Size);
        Assert.True(ModeMatching.TrySolve(lead, energy, fast) && ModeMatching.TrySolve(lead, energy, all, decays: []));
        int m = all.Channels;
        Assert.Equal(m, fast.Channels);
        double Difference(Func<OpenLead, Dense> of) => (of(fast).ToMatrix() - of(all).ToMatrix()).FrobeniusNorm();
        static Dense Square(Dense rows) => Blas.Product(rows, rows, Op.Adjoint);
        return (m, Difference(open => open.SelfEnergy) + Difference(open => Square(open.Projection.RowRange(0, m)))
            + Difference(open => Square(Blas.Clone(open.Injection.ColumnRange(0, m), Op.Adjoint))));
    }

    /// <summary>Three orbitals have bands within 3 eV, and the others lie far above. Copies are degenerate.</summary>
    private static PeriodicChain Lead(bool complex, int copies, double mixing = 0.1)
    {
        var random = new Random(1);
        double Next() => mixing * (random.NextDouble() - 0.5);
        Matrix<Complex> Noise() => CreateMatrix.Dense(Size, Size, (_, _) => new Complex(Next(), complex ? Next() : 0));
        Dense Block(Matrix<Complex> a) => Blas.BlockDiagonal(
            [.. Enumerable.Repeat(complex ? Dense.From(a) : Dense.From(a).RealPart, copies)]);
        var (onsite, one) = (Noise(), CreateMatrix.DenseIdentity<Complex>(Size));
        var levels = CreateMatrix.DenseDiagonal<Complex>(Size, Size, i => i < 3 ? 0.43 * i : 6 + (0.2 * i));
        return new(Block(levels + onsite + onsite.ConjugateTranspose()), Block(Noise() - one), Block(one),
            Block(0.1 * Noise()));
    }
}
