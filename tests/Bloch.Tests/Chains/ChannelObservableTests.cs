using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Tests;

/// <summary>Scattering matrices, eigenchannels, bound levels and complex bands of sheets and of spinors.</summary>
public class ChannelObservableTests
{
    private static readonly Lazy<CellBasis> Sheet = new(() => SheetBasis.Compute(
        new PlaneWaveHamiltonian(GappedSheet.Crystal, GappedSheet.Potentials(0.01), Stretches.Cheap),
        new() { Sheet = new() { Tolerance = 0.1 } }).Cover(Window(-0.7, 0.7)));

    private static readonly Lazy<CellBasis> Scalar = new(() => Wire(splitting: null));

    [Fact]
    public void A_sheet_has_a_unitary_block_and_its_eigenchannels_at_each_wave_vector()
    {
        var system = new OpenSystem(Bump(Sheet.Value, 0.15));
        var scattering = system.Scatter(EV(0.2));
        var (matrix, channels) = (scattering.Matrix(), scattering.Eigenchannels());
        Assert.InRange(scattering.SourceModes.Select(mode => mode.Channel.WaveVector).Distinct().Count(), 3, 100);
        Within(1e-8, [Unitarity(matrix)]);

        // The transmission has these wave vectors among its own, and finds it without the modes' gauge.
        var byWaveVector = system.At(0.2).ByWaveVector.ToDictionary();
        Assert.Contains(channels, channel => channel.Transmission is > 0.05 and < 0.9);
        Within(1e-8, channels.GroupBy(channel => channel.Channel.WaveVector!.Value)
            .Select(own => own.Sum(channel => channel.Transmission) - byWaveVector[own.Key]));
    }

    [Fact]
    public void A_gapped_sheet_has_the_complex_bands_and_the_bound_levels_of_the_Dirac_equation()
    {
        // E² = Δ² + (ħv)² (k² + q²) about the valley, so the decay at mid-gap is M/ħv, with M the edge at that q.
        var basis = Sheet.Value;
        double half = basis.Edges.Gap.ElectronVolts / 2;
        var valley = ComplexBands.At(basis, EV(-half))[0];
        Within(0.01, [valley.Channel.WaveVector!.Value - (2.0 / 3)]);
        double slope = half / (Math.PI * valley.WaveVector.Imaginary);
        var travelling = ComplexBands.At(basis, EV(0.1)).First(mode => mode.Channel == valley.Channel);
        double expected = Math.Sqrt(Math.Pow(half + 0.1, 2) - (half * half)) / slope;
        Within(0.02, [(Math.PI * Math.Abs(travelling.WaveVector.Real) / expected) - 1]);

        // A well −V sech²(z/w) is compared with the same equation, on a fine grid.
        const double Depth = 0.15, Width = 4;
        static double Well(double cells) => -Depth / Math.Pow(Math.Cosh(cells / Width), 2);
        var well = new OpenSystem(
            DeviceHamiltonian.InAxialPotential(basis, 50, z => EV(Well((z / basis.Crystal.Period) - 25))));
        var levels = well.BoundLevels(EV(-Depth), EV(0.2));
        Assert.InRange(levels.Select(level => level.Channel.WaveVector).Distinct().Count(), 2, 100);
        Assert.Equal(valley.Channel.WaveVector, levels[0].Channel.WaveVector);
        Within(2e-3, [levels[0].Energy.ElectronVolts + half - LowestDiracLevel(half, slope, Well)]);
        Within(0.01, [levels[0].Density.PerCell.Sum() - 1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Spinors_without_a_splitting_have_every_result_of_scalar_waves_twice()
    {
        CellBasis scalar = Scalar.Value, spinor = Wire(splitting: 0);
        Assert.All(spinor.Chains, chain => Assert.Equal(Spin.Mixed, chain.Channel.Spin));
        double[] Results(CellBasis basis, int copies)
        {
            var levels = new OpenSystem(Bump(basis, -0.2)).BoundLevels(EV(-0.2), EV(0));
            IEnumerable<double>[] lists =
            [
                new OpenSystem(Bump(basis, 0.1)).Scatter(EV(0.1)).Eigenchannels().Select(c => c.Transmission),
                levels.SelectMany(level => Enumerable.Repeat(level.Energy.ElectronVolts, level.States)),
                ComplexBands.At(basis, EV(-0.1)).Take(2 / copies).Select(mode => mode.WaveVector.Imaginary),
            ];
            Assert.All(lists, Assert.NotEmpty);
            return [.. lists.SelectMany(list => list).SelectMany(value => Enumerable.Repeat(value, copies))];
        }

        Within(1e-3, Results(scalar, copies: 2), Results(spinor, copies: 1));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Spin_orbit_coupling_leaves_Kramers_pairs_and_a_unitary_matrix()
    {
        var basis = Wire(splitting: 0.5);
        var system = new OpenSystem(Bump(basis, 0.1));
        var scattering = system.Scatter(EV(0.1));
        Within(1e-8, [Unitarity(scattering.Matrix())]);

        // The bands are split, but time reversal pairs the eigenchannels and the bound levels.
        var modes = scattering.SourceModes;
        Assert.InRange(Math.Abs(modes[0].WaveVector.Real - modes[1].WaveVector.Real), 1e-4, 1);
        double[] channels = [.. scattering.Eigenchannels().Select(channel => channel.Transmission)];
        Assert.InRange(channels[0], 0.05, 0.95);
        Within(1e-3, [channels[0] - channels[1], channels.Sum() - (2 * system.At(0.1).Transmission)]);
        double[] levels = [.. new OpenSystem(Bump(basis, -0.2)).BoundLevels(EV(-0.2), EV(0))
            .SelectMany(level => Enumerable.Repeat(level.Energy.ElectronVolts, level.States))];
        Within(1e-4, levels.Chunk(2).Select(pair => pair[0] - pair[1]));

        // |ψ|²/2π of both components, summed over all incoming modes, is the density of states.
        var box = basis.Crystal.CrossSection;
        IEnumerable<Length> Across(Length side) => Midpoints(-0.5, 0.5, 30).Select(u => u * side);
        var grid = new ChargeGrid(
            Across(box.Width), Across(box.Height), Midpoints(5, 6, 16).Select(u => u * basis.Crystal.Period));
        double volume = box.Width.Angstroms * box.Height.Angstroms * basis.Crystal.Period.Angstroms / grid.Count;
        double states = Enumerable.Range(0, scattering.Matrix().RowCount)
            .Sum(mode => scattering.WaveFunction(mode, grid).Sum(value => value.Magnitude * value.Magnitude));
        Within(0.01, [(states * volume / (2 * Math.PI) / system.LocalDensityOfStates([EV(0.1)])[0][5]) - 1]);
    }

    /// <summary>A chain of Gaussian atoms without symmetry. A share splits the projectors of j = 3/2 and 1/2.</summary>
    private static CellBasis Wire(double? splitting)
    {
        var run = GaussianRun.Chain(14);
        run = run with { Atoms = [run.Atoms[0], (GaussianRun.At(5.3, 4.3, 2.5), 21)] };
        RadialProjector P(double? j) => new(
            1, GaussianRun.Radii.Select(r => (Angstroms(r), GaussianRun.Radial((1, 0.36), r))), j);
        var core = splitting is { } share
            ? new IonCore(2, [P(0.5), P(1.5)], [EVs(-150 * (1 + (2 * share)), 0), EVs(0, -150 * (1 - share))])
            : new IonCore(2, [P(null)], [EVs(-150)]);
        var state = run.State();
        var atoms = state.Atoms.Select(atom => (atom.Atom, core));
        state = state with { Atoms = [.. atoms], SpinOrbit = splitting is not null };
        var basis = BlochBasis.Compute(PlaneWaveHamiltonian.Import(state), new() { KeepValenceEdge = false });
        double edge = basis.Edges.Gap.ElectronVolts / 2;
        return basis.Cover(Window(edge - 0.25, edge + 0.25));
    }

    /// <summary>Twelve cells with a smooth barrier or well of some eV.</summary>
    private static DeviceHamiltonian Bump(CellBasis basis, double height) =>
        DeviceHamiltonian.InAxialPotential(basis, 12, z =>
        {
            double along = Math.Clamp(((z / basis.Crystal.Period) - 1) / 10, 0, 1);
            return EV(height * Math.Pow(double.SinPi(along), 2));
        });

    private static double Unitarity(Matrix<Complex> s) =>
        ((s.ConjugateTranspose() * s) - CreateMatrix.DenseIdentity<Complex>(s.RowCount)).FrobeniusNorm();

    /// <summary>The lowest level above mid-gap of Δ σz + ħv k σy + U(z), on a staggered grid. z is in cells.</summary>
    private static double LowestDiracLevel(double half, double slope, Func<double, double> potential)
    {
        const int Points = 300;
        const double Step = 0.25;
        double Element(int i, int j) => (i - j) switch
        {
            0 => (i % 2 == 0 ? half : -half) + potential((i - (Points / 2)) * Step),
            1 or -1 => slope / (2 * Step),
            _ => 0,
        };
        return CreateMatrix.Dense(Points, Points, Element).Evd(Symmetricity.Symmetric).EigenValues
            .Select(value => value.Real).First(level => level > 0);
    }
}
