using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Transport.Tests;

public class ChargeTests
{
    private static readonly TransportOptions Simpson =
        new() { Integrator = new SimpsonIntegrator(Concentration.FromPerCubicCentimetre(1e14)) };

    // A potential that falls all the way from the source to the drain binds no state.
    private static readonly double[] Ramp = [0, 0, -0.05, -0.1, -0.15, -0.2, -0.2];

    [Theory]
    [InlineData(0.1, 0.1, 300)]
    [InlineData(0.1, 0.1, 77)]
    [InlineData(0.1, 0.1, 4)]
    [InlineData(0.1, 0.1, 1)]
    [InlineData(0.1, 0.1, 299)]
    [InlineData(0.1, 0.1, 900)]
    [InlineData(0, 0, 4)]
    [InlineData(0.002, 0.002, 4)]
    [InlineData(-0.1, -0.1, 4)]
    [InlineData(0.3, -0.2, 300)]
    [InlineData(0.05, 0.6, 300)]
    [InlineData(0.3, 0.1, 4)]
    public void A_uniform_band_fills_as_the_sum_over_k(double source, double drain, double kelvins)
    {
        double exact = Midpoints(0, Math.PI, 200_000).Select(k => 2 - (2 * Math.Cos(k)))
            .Average(e => Filling(e, source, kelvins) + Filling(e, drain, kelvins));
        var system = TightBinding.Band().Open(new double[3]);
        Within(1e-6, system.Electrons(Levels(source, drain, kelvins)).PerCell.Select(n => n - exact));
        Within(1e-6, system.Holes(Levels(source, drain, kelvins)).PerCell);
    }

    [Theory]
    [InlineData(0.6, 0.1, 0.1, 300)]
    [InlineData(0.6, -0.7, -0.7, 300)]
    [InlineData(0.6, -0.7, -0.7, 4)]
    [InlineData(0.6, 0.1, -0.8, 300)]
    [InlineData(0.6, 0.1, -0.8, 4)]
    [InlineData(0.1, -0.05, -0.05, 300)]
    [InlineData(0, 0.5, 0.4, 300)]
    [InlineData(0, 0.1, -0.2, 300)]
    public void Electrons_and_holes_split_at_mid_gap(double gap, double source, double drain, double kelvins)
    {
        var (electrons, holes) = DiracGas(gap, source, drain, kelvins);
        var system = TightBinding.Dirac(gap).Open(new double[3]);
        Within(1e-6, system.Electrons(Levels(source, drain, kelvins)).PerCell.Select(n => n - electrons));
        Within(1e-6, system.Holes(Levels(source, drain, kelvins)).PerCell.Select(p => p - holes));
    }

    [Theory]
    [InlineData(0, 0.03, 0.03)]
    [InlineData(0, 0.1, -0.2)]
    [InlineData(0.1, 0.01, -0.06)]
    public void The_net_charge_of_a_cold_metal_or_narrow_gap_is_exact(double gap, double source, double drain)
    {
        var (electrons, holes) = DiracGas(gap, source, drain, 4);
        var (system, levels) = (TightBinding.Dirac(gap).Open(new double[3]), Levels(source, drain, 4));
        Within(1e-6, system.Electrons(levels).PerCell.Zip(system.Holes(levels).PerCell,
            (n, p) => n - p - (electrons - holes)));
    }

    [Theory]
    [InlineData(0.5, 0.4)]
    [InlineData(-0.5, -0.4)]
    public void Simpson_counts_the_carriers_of_a_metal(double source, double drain)
    {
        var (electrons, holes) = DiracGas(0, source, drain, 300);
        var system = TightBinding.Dirac(0).Open(new double[3], Simpson);
        Within(1e-6, system.Electrons(Levels(source, drain)).PerCell.Select(n => n - electrons));
        Within(1e-6, system.Holes(Levels(source, drain)).PerCell.Select(p => p - holes));
    }

    // An impurity of −1 eV binds a level at 2 − √5, whose weight on a site j away is λ^(2j)/√5.
    [Theory]
    [InlineData(0.1, 4)]
    [InlineData(0, 4)]
    [InlineData(0.0004, 4)]
    [InlineData(-0.002, 20)]
    public void A_bound_level_fills_by_its_Fermi_function(double above, double kelvins)
    {
        double level = 2 - Math.Sqrt(5), lambda = (Math.Sqrt(5) - 1) / 2;
        var density = TightBinding.Band().Open([0, 0, 0, -1, 0, 0, 0])
            .Electrons(Levels(level + above, level + above, kelvins));
        Within(2e-6, Enumerable.Range(-3, 7).Select(j =>
            2 * Filling(0, above, kelvins) * Math.Pow(lambda, 2 * Math.Abs(j)) / Math.Sqrt(5)), density.PerCell);
    }

    [Fact]
    public void A_flat_band_holds_two_electrons_a_cell()
    {
        var wire = TightBinding.Band().Beside(TightBinding.Orthogonal(new[,] { { 0.2 } }, new[,] { { 0.0 } })).Mixed(1);
        double[] band = [.. TightBinding.Band().Open(Ramp).Electrons(Levels(0.6, 0.5, 4)).PerCell];
        Within(5e-6, band.Select(n => n + 2), wire.Open(Ramp).Electrons(Levels(0.6, 0.5, 4)).PerCell);
    }

    [Fact]
    public void The_cost_of_the_contour_grows_only_as_the_logarithm_of_the_cold()
    {
        int Energies(double kelvins)
        {
            var contacts = new DoublingSelfEnergy();
            TightBinding.Dirac(0.6).Open(new double[2], new() { SelfEnergy = contacts })
                .Electrons(Levels(0.05, 0.05, kelvins));
            TestContext.Current.TestOutputHelper?.WriteLine($"{kelvins} K: {contacts.Calls / 2} energies");
            return contacts.Calls;
        }

        int room = Energies(300), cold = Energies(40), colder = Energies(4);
        Assert.InRange(colder, cold, 2 * room);
        Assert.InRange(colder - cold, 0, room / 4);
    }

    [Theory]
    [InlineData(false, 300)]
    [InlineData(true, 300)]
    [InlineData(false, 30)]
    public void Simpson_and_the_contour_agree_where_no_state_is_bound(bool greensFunction, double kelvins)
    {
        var (wire, levels) = (TightBinding.Dirac(1.2), Levels(0.08, -0.12, kelvins));
        CarrierDensity contour = wire.Open(Ramp).Electrons(levels),
            simpson = wire.Open(Ramp, Simpson with { Solver = new BlockElimination(greensFunction) }).Electrons(levels);
        Within(1e-4, contour.PerCell.Zip(simpson.PerCell, (a, b) => (a / b) - 1));
        Within(1e-5, Enumerable.Range(0, Ramp.Length)
            .Select(c => (contour.DensityMatrix(c) - simpson.DensityMatrix(c)).FrobeniusNorm()));
    }

    [Fact]
    public void Simpson_crowds_its_energies_at_the_band_edges()
    {
        var system = TightBinding.Dirac(1.2).Open(Ramp);
        double[] Pick(double tolerance) =>
            [.. system.SimpsonEnergies(Levels(0.08, -0.12), Concentration.FromPerCubicCentimetre(tolerance))
                .Select(e => e.ElectronVolts)];
        double[] coarse = Pick(1e17), fine = Pick(1e14);
        Assert.Equal(fine.Order(), fine);
        Assert.ProperSubset(fine.ToHashSet(), coarse.ToHashSet());
        Assert.All([0, -0.2], edge => Assert.InRange(fine.Count(e => Math.Abs(e - edge) < 1e-3), 12, fine.Length));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 1e-12)]
    [InlineData(false, 1e-9)]
    public void Other_routes_give_the_same_density_and_current(bool greensFunction, double damping)
    {
        var (wire, levels) = (TightBinding.Dirac(0.6), Levels(0.1, -0.1));
        double[] potential = [0, 0.1, 0.2, -0.3, -0.2];
        var options = new TransportOptions { Solver = new BlockElimination(greensFunction) };
        OpenSystem modes = wire.Open(potential), other = wire.Open(potential,
            greensFunction ? options : options with { SelfEnergy = new DoublingSelfEnergy(damping) });
        CarrierDensity first = modes.Electrons(levels), second = other.Electrons(levels);
        Within(1e-6, Enumerable.Range(0, 5)
            .Select(c => (first.DensityMatrix(c) - second.DensityMatrix(c)).FrobeniusNorm()));
        Within(1e-6, [(modes.Current(levels) / other.Current(levels)) - 1]);
    }

    [Fact]
    public void The_density_of_states_integrates_to_the_density()
    {
        // E = a + (b − a) sin² t removes the square roots at the two contacts' band edges.
        var system = TightBinding.Dirac(1.2).Open(Ramp);
        var rule = (
            from range in new[] { (From: -0.2, Width: 0.2), (From: 0, Width: 0.7) }
            from t in Midpoints(0, Math.PI / 2, 400)
            select (Energy: range.From + (range.Width * Math.Pow(Math.Sin(t), 2)),
                Weight: range.Width * Math.Sin(2 * t) * Math.PI / 800)).ToArray();
        var states = system.LocalDensityOfStates(rule.Select(p => EV(p.Energy)));
        Within(1e-4, system.Electrons(Levels(0.05, 0.05)).PerCell.Select((n, c) =>
            (rule.Zip(states, (p, row) => p.Weight * Filling(p.Energy, 0.05, 300) * row[c]).Sum() / n) - 1));
    }

    [Fact]
    public void The_density_in_space_is_that_of_the_orbitals()
    {
        var wire = TightBinding.Band();
        var density = wire.Open(Ramp).Electrons(Levels(0.2, 0));
        Length[] x = [Angstroms(-0.7), Angstroms(0.2)], z = [.. Midpoints(0, 28, 21).Select(Angstroms)];
        var grid = new ChargeGrid(x, [Angstroms(0)], z);
        double Exact(Position at) => density.PerCell[(int)(at.Z.Angstroms / 4)] * Math.Pow(
            wire.StandingWave(0, at with { Z = Angstroms(at.Z.Angstroms % 4) }), 2);
        double[] exact = [.. Enumerable.Range(0, grid.Count).Select(node => Exact(grid[node]))];
        Within(1e-9, exact, density.OnGrid(grid).Select(n => n.PerCubicAngstrom));

        // Across the box, the square of each standing wave averages to half its peak.
        Within(1e-9, exact.Select(n => n / 2),
            density.AverageOverY(x, z).SelectMany(line => line).Select(n => n.PerCubicAngstrom));
        Within(1e-9, z.Select(at => Exact(new(Angstroms(0.5), default, at)) / 4),
            density.AverageOverXY(z).Select(n => n.PerCubicAngstrom));
        Within(1e-12, density.PerCell.Select(n => 1.5 * n / 16),
            density.NodeEstimate.SkipLast(1).Select(n => n.PerCubicAngstrom));
    }

    [Fact]
    public void The_density_matrix_is_Hermitian_and_positive_and_traces_to_the_charge()
    {
        var wire = TightBinding.Random(3, 4);
        var system = wire.Open(Ramp);
        foreach (var density in new[] { system.Electrons(Levels(0.5, -0.5)), system.Holes(Levels(0.5, -0.5)) })
        {
            Matrix<Complex>[] matrices = [.. Enumerable.Range(0, Ramp.Length).Select(c => density.DensityMatrix(c))];
            Assert.All(density.PerCell, n => Assert.InRange(n, 0.01, 8));
            Within(1e-12, density.PerCell, matrices.Select(rho => (wire.M.ToComplex() * rho).Trace().Real));
            Within(1e-14, matrices.Select(rho => (rho - rho.ConjugateTranspose()).FrobeniusNorm()));
            Within(1e-5, matrices.Select(rho =>
                Math.Min(0, rho.Evd(Symmetricity.Hermitian).EigenValues.Min(v => v.Real))));
        }
    }

    /// <summary>
    /// The carriers in a cell of the uniform Dirac wire. Half of each band's states come from each contact.
    /// </summary>
    private static (double Electrons, double Holes) DiracGas(double gap, double source, double drain, double kelvins)
    {
        var states = (
            from k in Midpoints(0, Math.PI, 100_000)
            from sign in new[] { -1, 1 }
            let e = (sign * double.Hypot((gap / 2) + 2 - (2 * Math.Cos(k)), 1.6 * Math.Sin(k))) - (gap / 2)
            select (F: Filling(e, source, kelvins) + Filling(e, drain, kelvins), T: Filling(e, -gap / 2, 300)))
                .ToArray();
        return (2 * states.Average(s => s.F * (1 - s.T)), 2 * states.Average(s => (2 - s.F) * s.T));
    }
}
