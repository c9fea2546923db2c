using Bloch.Numerics;
using MathNet.Numerics.Integration;
using static Bloch.Basis.Tests.Systems;

namespace Bloch.Basis.Tests;

public class BlochBasisTests
{
    [Theory]
    [InlineData("agnr-7")]
    public void Carbon_bands_match_the_reference(string system)
    {
        var basis = Systems.Basis(system);
        Assert.Equal(Reference.Bands(system).Number("filled_bands"), basis.FilledBands);
        Assert.InRange(Errors(system, basis).Frontier, 0, 5e-3);
        Assert.InRange(Errors(system, basis).Rms, 0, 3e-3);
        Assert.Empty(basis.Full.Warnings);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("agnr-25")]
    [InlineData("tube-10-0")]
    public void Carbon_bands_of_large_systems_match_the_reference(string system) =>
        Carbon_bands_match_the_reference(system);

    [Fact]
    [Trait("Category", "Slow")]
    public void Silicon_wire_bands_match_the_reference() =>
        Assert.InRange(Errors("si21h20", Systems.Basis("si21h20")).Frontier, 0, 35e-3);

    [Fact]
    [Trait("Category", "Slow")]
    public void As_published_the_wide_ribbon_has_the_published_error_and_gap()
    {
        var basis = BlochBasis.Compute(Hamiltonian("agnr-25"), BlochBasisOptions.AsPublished with { Bands = 113 });
        Assert.Equal(226, basis.Cover(Window(-1, 1)).Size);
        Assert.Equal(0.52, basis.Edges.Gap.ElectronVolts, 0.01);
        Assert.Empty(basis.Full.Warnings);

        // The paper's figure is a mean over the whole zone, for which the default basis stands in.
        double top = basis.Edges.MidGap.ElectronVolts + 1;
        var errors = Enumerable.Range(0, 20).Select(i => i / 19.0)
            .SelectMany(k => Systems.Basis("agnr-25").Bands(k).ElectronVolts()
            .TakeWhile(e => e < top).Zip(basis.Bands(k).ElectronVolts(), (a, b) => a - b));
        Assert.InRange(Math.Sqrt(errors.Average(e => e * e)), 15e-3, 30e-3);
        Assert.InRange(Errors("agnr-25", basis).Rms, 15e-3, 30e-3);
    }

    [Fact]
    public void An_empty_lattice_gives_a_parabola()
    {
        var crystal = new Crystal([], Angstroms(4), CrossSection.Rectangle(Angstroms(5), Angstroms(4.5)));
        var basis = BlochBasis.Compute(Cheap(crystal));
        Assert.Equal(0, basis.Edges.Conduction.ElectronVolts, 1e-6);
        Assert.Equal(0, basis.Edges.Gap.ElectronVolts);
        Assert.All([0.1, 0.3, 0.8],
            k => Assert.Equal(3.809982 * Math.Pow(k * Math.PI / 4, 2), basis.Bands(k)[0].ElectronVolts, 1e-4));
    }

    [Fact]
    public void A_half_filled_band_has_its_fermi_level_halfway_to_the_zone_edge()
    {
        var chain = new Crystal([new Atom("C", Position.FromAngstroms(0, 0, 0))], Angstroms(1.6),
            CrossSection.Rectangle(Angstroms(8), Angstroms(8)));
        var basis = BlochBasis.Compute(new PlaneWaveHamiltonian(chain, PseudopotentialSet.Mayer));
        Assert.Equal(1, basis.FilledBands);
        Assert.Equal(basis.Edges.Valence, basis.Edges.Conduction);
        Assert.Equal(basis.Bands(0.5)[0].ElectronVolts, basis.Edges.MidGap.ElectronVolts, 1e-6);
    }

    [Fact]
    public void Edges_and_fermi_levels_are_found_between_the_points_of_the_grid()
    {
        static BandEdges Edges(Func<double, double[]> bands, double electrons) =>
            BandFilling.Edges(new BandTable(k => [.. bands(k).Order()], even: true), electrons, RunControl.Default);
        static double Dip(double k, double at) => Math.Pow(double.CosPi(k) - double.CosPi(at), 2);
        var indirect = Edges(k => [-1 - (3 * Dip(k, 0.415)), 0.5 + (2 * Dip(k, 0.83)), 20], 2);
        Assert.Equal(-1, indirect.Valence.ElectronVolts, 1e-6);
        Assert.Equal(0.5, indirect.Conduction.ElectronVolts, 1e-6);
        var crossing = Edges(k => [1 + (2 * double.CosPi(k)), -3 - (6 * double.CosPi(k)), 20], 2);
        Assert.Equal(0, crossing.Gap.ElectronVolts);
        Assert.Equal(0, crossing.MidGap.ElectronVolts, 1e-5);
        Assert.Equal(-double.CosPi(0.3), Edges(k => [-double.CosPi(k), 20], 0.6).MidGap.ElectronVolts, 1e-6);
        Assert.Equal(0.2, Edges(k => [-double.CosPi(k), 0.4 - double.CosPi(k), 20], 2).MidGap.ElectronVolts, 1e-6);
    }

    [Fact]
    public void An_armchair_tube_is_a_metal_whose_bands_match_plane_waves()
    {
        var basis = Systems.Basis("tube-6-6");
        Assert.InRange(basis.Edges.Gap.ElectronVolts, 0, 1e-3);
        double[] exact = Hamiltonian("tube-6-6").Solve(2.0 / 3, basis.FilledBands + 1).Energies.ElectronVolts();
        AssertClose(exact[^2..], basis.Bands(2.0 / 3).ElectronVolts()[(exact.Length - 2)..exact.Length], 5e-3);
        Assert.InRange(basis.Edges.MidGap.ElectronVolts, exact[^2] - 5e-3, exact[^1] + 5e-3);
    }

    // The sampler and the integrals share no code but the harmonics, and neither knows the other's quadrature.
    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(1.7, true)]
    public void Quadrature_of_the_sampled_functions_gives_the_overlap(double shear, bool reduce)
    {
        var (width, height) = (Narrow().CrossSection.Width, Narrow().CrossSection.Height);
        var crystal = Moved(Narrow(), (x, y, z) => (x, y, z + 0.2),
            CrossSection.Parallelogram(width, height, Angstroms(shear)));
        var cell = BlochBasis.Compute(Cheap(crystal, rydbergs: 6), new() { Reduce = reduce }).Cover(Window(-1.5, 1.5));
        foreach (var own in cell.Chains.Select(chain => chain.Cells[0]))
        {
            double[] Axis(double side, int sides)
            {
                int n = 2 + (int)(side * own.Functions.LargestWaveNumber * 1.2 / Math.PI);
                return [.. Enumerable.Range(0, sides * n).Select(i => side * (((i + 0.3) / n) - (sides / 2.0)))];
            }

            double[] xs = Axis(width.Angstroms, 2), ys = Axis(height.Angstroms, 1);
            var rule = new GaussLegendreRule(0, 4.26, 32);
            Dense values = Dense.Real(xs.Length * ys.Length, own.Size), error = Blas.Clone(own.Matrices.M);
            for (int q = 0; q < rule.Order; q++)
            {
                own.Functions.Sample(xs, ys, rule.GetAbscissa(q), values);
                Blas.Multiply(values, values, error, -rule.GetWeight(q) * (xs[1] - xs[0]) * (ys[1] - ys[0]), 1,
                    Op.Transpose);
            }

            Assert.InRange(Blas.MaxAbs(error), 0, 1e-7);
        }
    }

    [Fact]
    public void Functions_are_orthonormal_on_a_node_and_have_their_stated_parity()
    {
        var basis = Systems.Basis("agnr-7").Full;
        Assert.Equal(Mirrors.Both, basis.Mirrors);
        Assert.Equal(4, basis.Chains.Select(chain => chain.Channel.Odd).Distinct().Count());
        foreach (var chain in basis.Chains)
        {
            var (h, m, n) = (chain.Cells[0].Matrices.H, chain.Cells[0].Matrices.M, chain.Cells[0].LeftSize);
            var values = Dense.Real(4, 2 * n);
            chain.Cells[0].Functions.Sample([1.3, -1.3], [0.6, -0.6], 1.1, values);
            for (int i = 0; i < 2 * n; i++)
            {
                Assert.Equal(values[0, i] * (chain.Channel.Odd.HasFlag(Mirrors.Y) ? -1 : 1), values[1, i], 1e-10);
                Assert.Equal(values[0, i] * (chain.Channel.Odd.HasFlag(Mirrors.X) ? -1 : 1), values[2, i], 1e-10);
                for (int j = 0; j < 2 * n; j++)
                {
                    Assert.True(h[i, j] == h[j, i] && m[i, j] == m[j, i]);
                    Assert.True(i >= n || j >= n || Math.Abs(m[i, j] + m[n + i, n + j] - (i == j ? 1 : 0)) < 1e-7);
                }
            }
        }
    }

    [Fact]
    public void An_outside_hamiltonian_with_arbitrary_phases_gives_the_same_basis()
    {
        BlochBasis own = BlochBasis.Compute(Cheap(Narrow()));
        BlochBasis outside = BlochBasis.Compute(new Outside(Cheap(Narrow(), symmetry: false)));
        Assert.Equal(Mirrors.Both, outside.Full.Mirrors);
        Assert.Equal(own.Full.Parities(), outside.Full.Parities());
        AssertClose(own.Bands(0.3).ElectronVolts()[..18], outside.Bands(0.3).ElectronVolts()[..18], 1e-4);
    }

    [Fact]
    public void A_wire_without_mirrors_gives_the_same_bands()
    {
        var shifted = BlochBasis.Compute(Cheap(Moved(Narrow(), (x, y, z) => (x + 0.2, y + 0.3, z)), symmetry: false));
        Assert.Equal(Mirrors.None, shifted.Full.Mirrors);
        AssertClose(BlochBasis.Compute(Cheap(Narrow())).Bands(0.3).ElectronVolts()[..18],
            shifted.Bands(0.3).ElectronVolts()[..18], 1e-4);
    }

    [Fact]
    public void More_wave_vectors_only_lower_the_bands()
    {
        double[] Bands(double[] ks) =>
            BlochBasis.Compute(Cheap(Narrow()), new() { WaveVectors = ks }).Bands(0.37).ElectronVolts()[..20];
        double[] two = Bands([0, 1]), three = Bands([0, 0.5, 1]), five = Bands([0, 0.25, 0.5, 0.75, 1]);
        double[] converged = Cheap(Narrow(), rydbergs: 40).Solve(0.37, 20).Energies.ElectronVolts();
        Assert.All(Enumerable.Range(0, 20),
            n => Assert.True(two[n] > three[n] && three[n] > five[n] && five[n] > converged[n]));
    }

    [Fact]
    public void A_degenerate_level_is_never_cut() =>
        Assert.Equal(16, WaveSet.Solve(Hamiltonian("silicon"), 0, 14, residual: false, RunControl.Default).Count);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Results_do_not_depend_on_the_thread_count(bool symmetric)
    {
        var crystal = symmetric ? Narrow() : Moved(Narrow(2), (x, y, z) => (x + 0.2, y + 0.3, z));
        CellBasis Run(RunControl control) =>
            BlochBasis.Compute(Cheap(crystal), new() { Bands = symmetric ? 24 : 14 }, control)
            .Cover(Window(-1, 1), control);
        Assert.Equal(Run(new() { Threads = 1 }).Hamiltonians(), Run(new() { Threads = 3 }).Hamiltonians());
    }

    [Fact]
    public void Risky_settings_are_warned_of_with_their_figure()
    {
        var tight = BlochBasis.Compute(Cheap(Narrow().WithVacuum(Angstroms(6))), BlochBasisOptions.AsPublished);
        Assert.Contains("4.1 Å of vacuum", Assert.Single(tight.Full.Warnings));
        var aside = BlochBasis.Compute(Cheap(Moved(Narrow(), (x, y, z) => (x, y + 4.5, z))),
            BlochBasisOptions.AsPublished);
        Assert.Contains("0.5 Å outside", Assert.Single(aside.Full.Warnings));
        var ghosts = BlochBasis.Compute(Cheap(Narrow()), new() { Residual = false });
        Assert.Matches(@"ghost states.* [\d.]+ eV off", Assert.Single(ghosts.Full.Warnings));
    }

    [Fact]
    public void Bad_options_are_refused()
    {
        Assert.Contains("1.5",
            Assert.Throws<ArgumentException>(() => new BlochBasisOptions { WaveVectors = [0, 1.5] }).Message);
        Assert.Throws<ArgumentException>(() => new BlochBasisOptions { WaveVectors = [0, 0] });
        Assert.Throws<ArgumentException>(() => new BlochBasisOptions { WaveVectors = [double.NaN] });
        Assert.Throws<ArgumentException>(() => new BlochBasisOptions { WaveVectors = [] });
        Assert.Contains("14 hold electrons",
            Assert.Throws<ArgumentException>(() => BlochBasis.Compute(Cheap(Narrow()), new() { Bands = 14 })).Message);
        Assert.Throws<InsufficientMemoryException>(() =>
            BlochBasis.Compute(Cheap(Narrow()), new() { Bands = 1_000_000 }));
    }

    [Fact]
    public void Malformed_waves_are_refused()
    {
        var good = Cheap(Narrow()).Solve(0, 3);
        var (list, coefficients) = (good.Waves.PlaneWaves, good.Waves.Coefficients());
        Assert.Throws<ArgumentException>(() => new PlaneWaveExpansion(list.Skip(1), coefficients));
        Assert.Throws<ArgumentException>(() => new PlaneWaveExpansion(list, coefficients * double.NaN));
        Assert.Throws<ArgumentException>(() => new BlochWaves(0, good.Energies.Skip(1), good.Waves));
        Assert.Throws<ArgumentException>(() => new BlochWaves(0, good.Energies.Reverse(), good.Waves));
        Assert.Contains("norm 2", Assert.Throws<ArgumentException>(() =>
            new BlochWaves(0, good.Energies, new(list, coefficients * 2))).Message);
    }

    // The largest error of the two bands on each side of the gap, and the rms of all up to 1 eV above mid-gap.
    private static (double Frontier, double Rms) Errors(string system, BlochBasis basis)
    {
        var errors = Reference.Bands(system).GetProperty("k_points").EnumerateArray().SelectMany(point =>
            point.Numbers("energies_eV").Zip(basis.Bands(point.Number("k")).ElectronVolts()).Index()).ToArray();
        return (errors.Where(e => Math.Abs(e.Index + 0.5 - basis.FilledBands) < 2)
            .Max(e => Math.Abs(e.Item.First - e.Item.Second)),
            Math.Sqrt(errors.Select(e => e.Item).Where(e => e.First < basis.Edges.MidGap.ElectronVolts + 1)
                .Average(e => Math.Pow(e.First - e.Second, 2))));
    }

    /// <summary>
    /// Passes on another Hamiltonian's states through the public types alone, in another order and gauge.
    /// </summary>
    private sealed class Outside(ICrystalHamiltonian inner) : ICrystalHamiltonian
    {
        public Crystal Crystal => inner.Crystal;

        public double Electrons => inner.Electrons;

        public BlochWaves Solve(double k, int bands, RunControl? control = null)
        {
            var states = inner.Solve(k, bands, control);
            return new BlochWaves(k, states.Energies, Copy(states.Waves), () => Copy(states.Residuals()!));
        }

        private static PlaneWaveExpansion Copy(PlaneWaveExpansion from)
        {
            var c = from.Coefficients();
            return new(from.PlaneWaves.Reverse(), c.MapIndexed((i, j, _) =>
                c[c.RowCount - 1 - i, j] * System.Numerics.Complex.FromPolarCoordinates(1, j)));
        }
    }
}
