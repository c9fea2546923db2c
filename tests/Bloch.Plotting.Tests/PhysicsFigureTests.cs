using System.Numerics;

namespace Bloch.Plotting.Tests;

public sealed class PhysicsFigureTests
{
    private static readonly Device Small = Device.RibbonTransistor(5, new() { Cells = 12, ChannelCells = 4 });

    private static readonly Lazy<BiasPoint[]> Map = new(() =>
    [
        .. Simulation.Of(Small)
            .UseBasis(BlochBasis.Compute(new PlaneWaveHamiltonian(Small.Crystal, PseudopotentialSet.Kurokawa,
                new() { Cutoff = Energy.FromRydbergs(10) })))
            .UseTransport().UseFiniteElementPoisson()
                .UseSelfConsistency(new() { GridSpacing = Length.FromAngstroms(1) })
            .Build().SweepMap([Volts(-0.2), Volts(0.1)], [Volts(0), Volts(0.2)]),
    ]);

    /// <summary>The gate at -0.2 V, the drain at 0.2 V.</summary>
    private static BiasPoint Off => Map.Value[^1];

    [Fact]
    public void The_structure_shows_each_atom_each_bond_and_the_gate_over_the_channel()
    {
        var figure = Figure.Structure(Small);
        var curves = figure.Scene.Curves.ToLookup(c => c.Label);
        Assert.Equal((120, 48), (curves["C"].Single().Points.Length, curves["H"].Single().Points.Length));

        // Three bonds to a carbon atom and one to a hydrogen atom, less those that the two ends cut.
        Assert.InRange(curves[""].Count(), 204 - 3, 204 - 2);
        Assert.Equal(4 * 0.426, curves["gate"].SelectMany(c => c.Points).Min(p => p.X), 1e-9);
        Assert.Equal(8 * 0.426, curves["gate"].SelectMany(c => c.Points).Max(p => p.X), 1e-9);
        Picture.Shows(figure, "z (nm)", "x (nm)", "gate", "donors", "acceptors", "box, ε = 3.9", "C", "H");
    }

    [Fact]
    public void A_round_gate_has_its_true_area_from_the_front()
    {
        var box = Region.Box(
            Position.FromAngstroms(-12, -12, 0), Position.FromAngstroms(12, 12, Small.Length.Angstroms));
        var sleeve = Region.CylindricalSleeve(box, Length.FromNanometres(1), default, Small.Length / 2);
        var scene = Figure.Structure(
            new Device(Small.Crystal, 12, Electrostatics.In(box, 1).WithGate("round", sleeve)), View.Front).Scene;
        var corners = Assert.Single(scene.Patches).Corners;
        Assert.Equal(
            (2.4 * 2.4) - Math.PI, corners.Zip(corners.Skip(1), (a, b) => (a.X * b.Y) - (b.X * a.Y)).Sum() / 2, 2e-3);
    }

    [Fact]
    public void Bands_are_joined_by_ascending_k()
    {
        var figure = Figure.Bands([1, 0], ("ours", [[EV(1), EV(4)], [EV(2), EV(3)]]), ("exact", [[EV(5)], [EV(6)]]));
        Assert.Equal([[(0, 2), (1, 1)], [(0, 3), (1, 4)], [(0, 6), (1, 5)]], figure.Scene.Curves.Select(c => c.Points));
        Picture.Shows(figure, "k (π/period)", "Energy (eV)", "ours", "exact");
    }

    [Fact]
    public void Decaying_modes_lie_to_the_left_and_fast_ones_out_of_view()
    {
        var figure = Figure.ComplexBands(
            [(EV(1), new Complex(-0.3, 0)), (EV(0), new Complex(1, 0.1)), (EV(0), new Complex(0, 3))]);
        Assert.Equal([[(0.3, 1)], [(-0.1, 0), (-3, 0)]], figure.Scene.Curves.Select(c => c.Points));
        Assert.Equal(-0.12, new Frame(figure.Scene).X.From, 1e-12);
        Assert.DoesNotContain(Picture.Texts(figure), text => text.StartsWith('−'));
    }

    [Fact]
    public void Transmission_is_drawn_with_its_modes()
    {
        var figure = Figure.Transmission([(EV(0.2), 1.5, 2), (EV(0.1), 0.25, 1)]);
        Assert.Equal([[(0.1, 1), (0.2, 2)], [(0.1, 0.25), (0.2, 1.5)]], figure.Scene.Curves.Select(c => c.Points));
        Picture.Shows(figure, "Energy (eV)", "Transmission (per spin)", "modes");
    }

    [Fact]
    public void A_transfer_curve_is_read_on_both_scales()
    {
        var figure = Figure.Transfer(new TransferCurve(
            [(Volts(0), Current.FromAmperes(-1e-9)), (Volts(1), Current.FromAmperes(-8e-6))], Volts(-0.2)));
        Assert.Equal([(1e-9, false), (8e-6, false), (1e-3, true), (8, true)],
            figure.Scene.Curves.SelectMany(c => c.Points.Select(p => (Math.Round(p.Y, 12), c.OnRight))));
        Picture.Shows(
            figure, "Gate voltage (V)", "|Current| (A)", "10⁻⁸", "|Current| (µA), dashed", "8", "drain -0.2 V");
    }

    [Fact]
    public void A_map_gives_a_curve_for_each_drain_or_gate_voltage()
    {
        Picture.Shows(Figure.Transfer(Map.Value), "drain 0 V", "drain 0.2 V");
        Picture.Shows(Figure.Transfer(Map.Value[..1]), "drain 0 V", "|Current| (A)");
        var output = Figure.Output(Map.Value);
        Assert.Equal(
            1e6 * Off.Current.Amperes, output.Scene.Curves.Single(c => c.Label == "gate -0.2 V").Points[1].Y, 1e-9);
        Picture.Shows(output, "Drain voltage (V)", "Current (µA)", "gate 0.1 V");
        Assert.Contains("'back'", Assert.Throws<ArgumentException>(() => Figure.Transfer(Map.Value, "back")).Message);
    }

    [Fact]
    public void A_spectrum_widens_its_window_and_its_current_adds_up_to_that_of_the_point()
    {
        var (lowest, highest) = (Energy.FromElectronVolts(-0.4), Energy.FromElectronVolts(1.2));
        Assert.Throws<InvalidOperationException>(() => new OpenSystem(Off).LocalDensityOfStates([highest]));
        var figure = Figure.Spectrum(Off, lowest, highest);
        var atSource = figure.Scene.Curves.First(c => c.Label.StartsWith("current", StringComparison.Ordinal));
        double peak = double.Parse(atSource.Label.Split(' ')[3], System.Globalization.CultureInfo.InvariantCulture);
        double amperes = atSource.Points.Sum(p => p.X) / atSource.Points.Max(p => p.X) * peak * 1.6 / 240;
        Assert.Equal(1, amperes / Off.Current.Amperes, 0.06);
        Assert.Equal(1.2, figure.Scene.Field!.Y[^1], 1e-9);
        Picture.Shows(Figure.Spectrum(Off), "band edges", "Fermi levels", "States per cell (1/eV)");
    }

    [Fact]
    public void A_sheets_curve_is_labelled_per_micrometre_and_shares_no_axis_with_a_wires()
    {
        (Voltage, Current)[] points = [(Volts(0), Current.FromAmperes(1e-7)), (Volts(0.5), Current.FromAmperes(1e-3))];
        var sheet = new TransferCurve(points, Volts(0.5)) { IsPerMicrometre = true };
        Picture.Shows(Figure.Transfer(sheet), "|Current| (A/µm)", "|Current| (µA/µm), dashed");
        Assert.Throws<ArgumentException>(() => Figure.Transfer(sheet, new TransferCurve(points, Volts(0.5))));
    }

    [Fact]
    public void Convergence_counts_steps_from_one()
    {
        var figure = Figure.Convergence(Off);
        Assert.Equal((Off.Steps, Off.Residuals[^1].ElectronVolts), figure.Scene.Curves[0].Points[^1]);
        Picture.Shows(figure, "Step", "Residual (eV)", "10⁻⁴", "gate -0.2 V, drain 0.2 V");
    }

    [Fact]
    public void Band_edges_lie_over_the_density_of_states()
    {
        Energy[] energies = [EV(-0.2), EV(0), EV(0.2)];
        var states = new OpenSystem(Off).LocalDensityOfStates(energies, EV(0.01));
        var figure = Figure.LocalDensityOfStates(Off.Hamiltonian, energies, states, Off.Reservoirs);
        int middle = Array.FindIndex(figure.Scene.Field!.X, z => Math.Abs(z - (5.5 * 0.426)) < 1e-9);
        Assert.Equal(states[2][5], figure.Scene.Field.Values[2][middle]);
        Assert.Equal(Off.Hamiltonian.Edges[5].Valence.ElectronVolts, figure.Scene.Curves[1].Points[middle].Y);
        Assert.Equal([0, -0.2], figure.Scene.Curves[2..].Select(c => c.Points[0].Y));
        Picture.Shows(figure, "z (nm)", "Energy (eV)", "States per cell (1/eV)", "band edges", "Fermi levels");
        Picture.Shows(Figure.BandEdges(("off", Off.Hamiltonian), ("on", Map.Value[2].Hamiltonian)), "Band edges (eV)",
            "off", "on");
        Assert.Contains("2 values for 12 cells",
            Assert.Throws<ArgumentException>(() => Figure.LocalDensityOfStates(Off.Hamiltonian, energies,
                [[1, 2]])).Message);
    }

    [Fact]
    public void The_density_that_is_drawn_adds_up_to_the_electrons()
    {
        var electrons = new OpenSystem(Off).Electrons(Off.Reservoirs);
        var figure = Figure.Density(electrons);
        var field = figure.Scene.Field!;
        double volume =
            (field.X[1] - field.X[0]) * (field.Y[1] - field.Y[0]) * Small.Crystal.CrossSection.Height.Nanometres;
        Assert.Equal(1, field.Values.Sum(
            row => row.Sum() - ((row[0] + row[^1]) / 2)) * 1e-21 * volume / electrons.PerCell.Sum(), 0.01);
        Picture.Shows(figure, "z (nm)", "x (nm)", "Density (cm⁻³)");
    }

    [Theory]
    [InlineData(View.Top, 0.06)]
    [InlineData(View.Side, 0.2)]
    [InlineData(View.Front, 0.1)]
    public void A_slice_shows_the_values_on_its_plane(View view, double at)
    {
        (Position, double) Sample(Figure figure)
        {
            var field = figure.Scene.Field!;
            int i = field.X.Length / 3, j = (field.Y.Length / 2) + 4;
            double right = 10 * field.X[i], up = 10 * field.Y[j];
            Assert.True(figure.Scene.TrueAspect);
            return (view switch
            {
                View.Top => Position.FromAngstroms(up, 10 * at, right),
                View.Side => Position.FromAngstroms(10 * at, up, right),
                _ => Position.FromAngstroms(right, up, 10 * at),
            }, field.Values[j][i]);
        }

        var electrons = new OpenSystem(Off).Electrons(Off.Reservoirs);
        var (r, density) = Sample(Figure.Density(electrons, view, Length.FromNanometres(at)));
        Assert.Equal(1, electrons.OnGrid(new ChargeGrid([r.X], [r.Y], [r.Z]))[0].PerCubicCentimetre / density, 1e-6);
        (r, double energy) = Sample(Figure.Potential(Off, view, Length.FromNanometres(at)));
        Assert.Equal(Off.PotentialAt(r).ElectronVolts, energy, 1e-9);
        Assert.Contains("misses the box",
            Assert.Throws<ArgumentException>(() => Figure.Potential(Off, view, Length.FromNanometres(9))).Message);
    }

    private static Energy EV(double value) => Energy.FromElectronVolts(value);

    private static Voltage Volts(double value) => Voltage.FromVolts(value);
}
