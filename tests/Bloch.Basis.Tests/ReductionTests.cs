using static Bloch.Basis.Tests.Systems;

namespace Bloch.Basis.Tests;

public class ReductionTests
{
    [Theory]
    [InlineData("agnr-7", 1.15, 22)]
    [InlineData("tube-6-6", 1, 23)]
    public void The_reduced_bands_are_the_full_ones_with_no_ghost(string system, double reach, int largestSize)
    {
        var basis = Systems.Basis(system);
        var cell = basis.Cover(Window(-reach, reach));
        Assert.InRange(cell.Size, 1, largestSize);
        double middle = basis.Edges.MidGap.ElectronVolts;
        var random = new Random(1);
        for (int i = 0; i < 100; i++)
        {
            double k = (i + random.NextDouble()) / 100;
            double[] full = basis.Bands(k).ElectronVolts(), reduced = cell.Levels(k);
            if (full.All(e => Math.Abs(Math.Abs(e - middle) - reach) > 1e-3))
            {
                AssertClose(full.Where(e => Math.Abs(e - middle) < reach),
                    reduced.Where(e => Math.Abs(e - middle) < reach), 1e-4);
            }
        }
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("agnr-7", 3, 126)]
    [InlineData("agnr-25", 1.15, 46)]
    [InlineData("tube-10-0", 1.2, 60)]
    [InlineData("si21h20", 2, 150)]
    public void The_reduced_bands_of_large_systems_are_the_full_ones(string system, double reach, int largestSize) =>
        The_reduced_bands_are_the_full_ones_with_no_ghost(system, reach, largestSize);

    [Fact]
    [Trait("Category", "Slow")]
    public void The_conduction_band_of_a_silicon_wire_takes_under_80_functions()
    {
        var basis = BlochBasis.Compute(Hamiltonian("si21h20"), new() { KeepValenceEdge = false });
        double edge = basis.Edges.Conduction.ElectronVolts, half = basis.Edges.Gap.ElectronVolts / 2;
        var cell = basis.Cover(Window(half - 0.1, half + 0.3));
        Assert.InRange(cell.Size, 1, 79);
        bool Counts(double energy) => energy > edge - 0.1 && energy < edge + 0.3;
        Assert.All([0.013, 0.11, 0.23], k => AssertClose(
            basis.Bands(k).ElectronVolts().Where(Counts), cell.Levels(k).Where(Counts), 1e-4));
    }

    // A barrier of this height puts the energies into the gap, and the higher ones of them into the valence band.
    [Theory]
    [InlineData("agnr-7", 1.6, 1.9, 14)]
    public void Reduced_and_full_transmission_agree_down_to_deep_tunnelling(string system, double reach, double height,
        int cells)
    {
        var basis = Systems.Basis(system);
        var reduced = basis.Cover(Window(-reach, reach));
        double edge = basis.Edges.Gap.ElectronVolts / 2, smallest = 1;
        foreach (var (above, scale) in ((double, double)[])[(0.005, 0.45), (0.03, 0.2), (0.1, 1), (0.25, 0.6),
            (0.4, 1), (0.6, 0.5)])
        {
            double[] potential = [.. Enumerable.Range(0, cells + 8)
                .Select(i => scale * height * Math.Clamp(Math.Min(i, cells + 7 - i) / 4.0, 0, 1))];
            double exact = Scattering.Transmission(basis.Full, edge + above, potential);
            if (exact > 1e-8)
            {
                Assert.Equal(1, Scattering.Transmission(reduced, edge + above, potential) / exact, 0.005);
                smallest = Math.Min(smallest, exact);
            }
        }

        Assert.InRange(smallest, 1e-8, 1e-5);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Reduced_and_full_transmission_agree_in_the_wide_ribbon() =>
        Reduced_and_full_transmission_agree_down_to_deep_tunnelling("agnr-25", 1.15, 0.6, 40);

    // The gap is so deep that no single mode decides the transmission.
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(1, 0.08)]
    [InlineData(-1, 0.1)]
    public void Reduced_and_full_transmission_agree_in_a_silicon_wire(int sign, double depth)
    {
        var basis = Systems.Basis("si21h20");
        double energy = sign * ((basis.Edges.Gap.ElectronVolts / 2) + depth);
        double[] potential = [.. Enumerable.Range(0, 12).Select(i => sign * 0.1 * Math.Min(3, Math.Min(i, 11 - i)))];
        double exact = Scattering.Transmission(basis.Full, energy, potential);
        Assert.InRange(exact, 1e-8, 1e-5);
        Assert.Equal(1, Scattering.Transmission(basis.Cover(Window(-2, 2)), energy, potential) / exact, 0.005);
    }

    [Fact]
    public void A_cover_depends_on_its_window_alone_and_is_kept()
    {
        BlochBasis first = BlochBasis.Compute(Cheap(Narrow())), second = BlochBasis.Compute(Cheap(Narrow()));
        second.Cover(Window(-1.5, 1.5));
        Assert.Equal(first.Cover(Window(-1, 1.2)).Hamiltonians(), second.Cover(Window(-1, 1.2)).Hamiltonians());
        Assert.Same(first.Cover(Window(-1, 1.2)), first.Cover(Window(-1, 1.2)));
    }

    [Fact]
    public void Sectors_without_states_drop_out_but_both_band_edges_stay()
    {
        var basis = Systems.Basis("agnr-7");
        var cell = basis.Cover(Window(-0.1, 0.1));
        Assert.All(cell.Chains, chain => Assert.True(chain.Channel.Odd.HasFlag(Mirrors.Y)));
        double[] levels = cell.Levels(0);
        Assert.Contains(levels, e => Math.Abs(e - basis.Edges.Valence.ElectronVolts) < 2e-5);
        Assert.Contains(levels, e => Math.Abs(e - basis.Edges.Conduction.ElectronVolts) < 2e-5);
    }

    [Fact]
    public void A_window_beyond_the_bands_gets_more_bands_or_a_refusal()
    {
        var hamiltonian = Cheap(Narrow(), rydbergs: 12);
        var basis = BlochBasis.Compute(hamiltonian, new() { Reduce = false });
        double top = basis.Full.Window.Highest.ElectronVolts + 1, limit = top + basis.Edges.MidGap.ElectronVolts - 0.3;
        var cell = basis.Cover(Window(-1, top));
        double[] exact = [.. hamiltonian.Solve(0.3, 70).Energies.ElectronVolts().Skip(14).Where(e => e < limit)];
        var bands = cell.Levels(0.3).Where(e => e > cell.Edges.MidGap.ElectronVolts)
            .Take(exact.Length);
        AssertClose(exact, bands, 0.1);
        Assert.Equal(basis.Full.Size, basis.Cover(Window(-1, 1)).Size);
        Assert.Contains("above the vacuum level", Assert.Single(cell.Warnings));
        Assert.Contains("500 eV", Assert.Throws<InvalidOperationException>(() => basis.Cover(Window(-1, 500))).Message);
        var few = BlochBasis.Compute(hamiltonian, new() { Bands = 16 });
        Assert.Contains("Raise BlochBasisOptions.Bands",
            Assert.Throws<InvalidOperationException>(() => few.Cover(Window(-1, top))).Message);
    }
}
