using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Transport.Tests;

/// <summary>The observables in a real basis, with its mirror sectors and its sub-atomic functions.</summary>
public class RibbonTests
{
    private const double Period = 4.26;

    private static readonly BlochBasis Basis = BlochBasis.Compute(new PlaneWaveHamiltonian(
        Crystal.ArmchairRibbon(7).WithVacuum(Angstroms(8)), PseudopotentialSet.Kurokawa,
            new() { Cutoff = Energy.FromRydbergs(10) }));

    private static readonly CellBasis Cell = Basis.Cover(Window(-1.25, 2));
    private static readonly OpenSystem System = new(DeviceHamiltonian.InAxialPotential(Cell, 6, z => EV(Barrier(z))));

    [Theory]
    [InlineData(0.25, false, false)]
    [InlineData(0.5, true, false)]
    [InlineData(1.2, true, true)]
    public void A_steep_step_refines_the_basis_and_a_higher_one_than_that_is_checked_for_warns(
        double height, bool refined, bool warned)
    {
        var step = DeviceHamiltonian.InAxialPotential(Cell, 4, z => EV(z.Angstroms > 2 * Period ? height : 0));
        Assert.Equal(refined, step.Basis != Cell);
        string figure = FormattableString.Invariant($"changes by {height:F2} eV");
        var warnings = new OpenSystem(step).At(0.1).Warnings;
        Assert.Equal(warned, warnings.Any(w => w.Message.Contains(figure, StringComparison.Ordinal)));
    }

    [Fact]
    public void The_scattering_matrix_is_unitary_symmetric_and_continuous()
    {
        var all = Midpoints(0, 0.9, 450).Select(e => System.Scatter(EV(e))).ToArray();
        Assert.Contains(all, s => s.SourceModes.Count > 1);
        Within(1e-8, all.Select(s => s.Matrix()).Select(s =>
            ((s.ConjugateTranspose() * s) - CreateMatrix.DenseIdentity<Complex>(s.RowCount))
                .FrobeniusNorm() + (s - s.Transpose()).FrobeniusNorm()));

        // A flipped sign would move an amplitude by twice its size.
        Within(0.5, all.Zip(all.Skip(1)).Where(p => p.First.Matrix().RowCount == p.Second.Matrix().RowCount)
            .SelectMany(p => (p.First.Matrix() - p.Second.Matrix()).Enumerate()).Select(step => step.Magnitude));
    }

    [Fact]
    public void A_flat_ribbon_transmits_the_bands_that_cross_the_energy()
    {
        var flat = new OpenSystem(DeviceHamiltonian.InAxialPotential(Cell, 3, _ => EV(0.1)));
        var bands = Enumerable.Range(0, 41).Select(i => Basis.Bands(i / 40.0)).ToArray();
        int Crossings(Energy e) =>
            bands.Zip(bands.Skip(1)).Sum(p => p.First.Zip(p.Second).Count(b => (b.First < e) != (b.Second < e)));
        double[] energies = Midpoints(-1.2, 1.9, 15);
        Within(1e-9, energies.Select(e => (double)Crossings(Basis.Edges.MidGap + EV(e))),
            flat.Transmission(energies.Select(e => EV(e + 0.1) - (Basis.Edges.Gap / 2))).Select(p => p.Transmission));
    }

    [Fact]
    public void The_two_routes_agree_and_the_current_is_the_same_in_every_cell()
    {
        var green = new OpenSystem(System.Hamiltonian, new() { Solver = new BlockElimination(true) });
        var levels = Levels(0.3, 0.1);
        var energies = EVs(Midpoints(0, 0.9, 30));
        Within(1e-9, System.Transmission(energies).Select(p => p.Transmission),
            green.Transmission(energies).Select(p => p.Transmission));
        Within(1e-9, System.Electrons(levels).PerCell, green.Electrons(levels).PerCell);
        var total = System.Current(levels);
        Within(1e-6, System.CurrentThroughCells(levels).Select(cell => (cell / total) - 1));
    }

    [Fact]
    public void The_sub_atomic_density_integrates_to_the_charge_of_the_states()
    {
        var density = System.Electrons(Levels(0.3, 0.1));
        var box = Cell.Crystal.CrossSection;
        var rule = new MathNet.Numerics.Integration.GaussLegendreRule(0, Period, 20);
        Length[] z = [.. Enumerable.Range(0, 6)
            .SelectMany(c => rule.Abscissas.Select(at => Angstroms((c * Period) + at)))];
        double[] Cells(IEnumerable<double> means) => [.. means.Chunk(20).Select(cell =>
            cell.Zip(rule.Weights, (n, w) => n * w).Sum() * box.Width.Angstroms * box.Height.Angstroms)];
        var grid = new ChargeGrid(Across(box.Width), Across(box.Height), z);
        var values = density.OnGrid(grid).Select(n => n.PerCubicAngstrom).ToArray();
        Within(1e-4, Cells(values.Chunk(grid.X.Count * grid.Y.Count).Select(plane => plane.Average()))
            .Zip(density.PerCell, (a, b) => (a / b) - 1));
        Within(1e-4, Cells(density.AverageOverXY(z).Select(n => n.PerCubicAngstrom))
            .Zip(density.PerCell, (a, b) => (a / b) - 1));
        Within(1e-4, values.Chunk(grid.Y.Count).Zip(density.AverageOverY(grid.X, z).SelectMany(line => line),
            (a, b) => (a.Average() - b.PerCubicAngstrom) / values.Max()));
    }

    [Fact]
    public void The_wave_functions_integrate_to_the_density_of_states()
    {
        var (scattering, box) = (System.Scatter(EV(0.8)), Cell.Crystal.CrossSection);
        var rule = new MathNet.Numerics.Integration.GaussLegendreRule(2 * Period, 3 * Period, 20);
        var grid = new ChargeGrid(Across(box.Width), Across(box.Height), rule.Abscissas.Select(Angstroms));
        double States(IEnumerable<Complex> wave) => box.Width.Angstroms * box.Height.Angstroms / Math.PI
            * wave.Chunk(grid.X.Count * grid.Y.Count)
                .Zip(rule.Weights, (plane, w) => w * plane.Average(v => v.Magnitude * v.Magnitude)).Sum();
        double[] byMode =
            [.. scattering.Transmissions.Select((_, mode) => States(scattering.WaveFunction(mode, grid)))];
        Within(1e-6, [(byMode.Sum() / System.LocalDensityOfStates([EV(0.8)])[0][2]) - 1]);
        Within(1e-9, [(scattering.Eigenchannels().Sum(c => States(
            scattering.WaveFunction(c.Amplitudes, grid))) / byMode.Take(scattering.SourceModes.Count).Sum()) - 1]);
    }

    [Fact]
    public void The_node_estimate_is_near_the_exact_density()
    {
        var density = new OpenSystem(DeviceHamiltonian.InAxialPotential(Cell, 2, _ => default)).Electrons(Levels(0, 0));
        var box = Cell.Crystal.CrossSection;
        double exact = density.PerCell[0] / (box.Width.Angstroms * box.Height.Angstroms * Period);
        Within(0.2, density.NodeEstimate.Select(n => (n.PerCubicAngstrom / exact) - 1));
    }

    [Fact]
    public void A_potential_on_the_grid_acts_as_on_the_planes_folded_or_not()
    {
        // The kinks lie on the grid, so its interpolation is exact. The tilts are too small to matter, but break a
        // mirror.
        static double Tent(Length z) => 0.1 * Math.Max(0, 2 - Math.Abs((z.Angstroms / Period) - 3));
        var energies = EVs(Midpoints(0, 0.9, 10));
        double[] Read(DeviceHamiltonian h) =>
        [
            .. new OpenSystem(h).Transmission(energies).Select(p => p.Transmission),
                .. h.Edges.Select(e => e.Conduction.ElectronVolts),
            .. new OpenSystem(h).Electrons(Levels(0.3, 0.1)).PerCell,
        ];
        double[] Tilted(double x, double y) =>
            Read(DeviceHamiltonian.InPotential(Cell, 6,
                at => EV(Tent(at.Z) + (x * at.X.Angstroms) + (y * at.Y.Angstroms))));
        double[] folded = Tilted(0, 0);
        Within(1e-4, Read(DeviceHamiltonian.InAxialPotential(Cell, 6, z => EV(Tent(z)))), folded);
        Within(1e-6, folded, Tilted(1e-10, 0));
        Within(1e-6, folded, Tilted(1e-10, 1e-10));
    }

    [Fact]
    public void The_slowest_decay_in_the_gap_is_that_of_the_full_basis() => Within(1e-3,
        from share in Midpoints(0, 1, 4)
        let e = -share * Basis.Edges.Gap
        select (ComplexBands.At(Cell, e)[0].WaveVector.Imaginary / ComplexBands.At(Basis.Full,
            e)[0].WaveVector.Imaginary) - 1);

    // Near a band edge a wave decays as fast as it would oscillate as far inside the band.
    [Fact]
    public void The_slowest_decay_continues_the_bands_into_the_gap() => Within(0.02,
        from cell in new[] { Cell, Basis.Full }
        from edge in new[] { (Energy: default(Energy), Side: 1), (Energy: -Basis.Edges.Gap, Side: -1) }
        let inside = ComplexBands.At(cell, edge.Energy + EV(0.003 * edge.Side))[0].WaveVector
        let outside = ComplexBands.At(cell, edge.Energy - EV(0.003 * edge.Side))[0].WaveVector
        select (outside.Imaginary / Math.Abs(inside.Real)) - 1);

    // The basis's own roots lie off the axis Re k = 0, on which the ribbon's two band edges are joined.
    [Fact]
    public void No_artefact_of_the_basis_passes_for_the_slowest_mode() => Assert.All(
        from cell in new[] { Cell, Basis.Full }
        from share in Midpoints(0, 1, 4)
        select ComplexBands.At(cell,
            -share * Basis.Edges.Gap)[0],
        mode => Assert.Equal(0, mode.WaveVector.Real));

    [Fact]
    public void A_travelling_mode_lies_on_a_band_and_has_its_slope()
    {
        var mode = ComplexBands.At(Basis.Full, EV(0.05))[0];
        double Band(double shift) =>
            (Basis.Bands(mode.WaveVector.Real + shift)[Basis.FilledBands] - Basis.Edges.Conduction).ElectronVolts;
        double speed = (Band(1e-4) - Band(-1e-4)) / (2e-4 * Math.PI) * Period * 1e-10 / 6.582119569e-16;
        Within(1e-6, [Band(0) - 0.05, (mode.MetresPerSecond / speed) - 1]);
    }

    [Fact]
    public void Results_do_not_depend_on_the_threads()
    {
        double[] Run(int threads)
        {
            var (control, levels) = (new RunControl { Threads = threads }, Levels(0.3, 0.1, 77));
            var system = new OpenSystem(DeviceHamiltonian.InAxialPotential(Cell, 6, z => EV(Barrier(z)), control));
            var density = system.Electrons(levels, control);
            return [system.Current(levels, control).Amperes, .. density.PerCell,
                .. density.DensityMatrix(2).Enumerate().Select(v => v.Real + v.Imaginary)];
        }

        Assert.Equal(Run(1), Run(3));
    }

    private static double Barrier(Length z) =>
        0.25 * Math.Pow(Math.Sin(Math.PI * Math.Clamp((z.Angstroms / Period) - 1, 0, 4) / 4), 2);

    private static IEnumerable<Length> Across(Length side) =>
        Midpoints(-side.Angstroms / 2, side.Angstroms / 2, (int)(side.Angstroms / 0.3)).Select(Angstroms);
}
