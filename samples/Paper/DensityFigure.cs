using System.Collections.Concurrent;
using System.Numerics;
using Bloch.Plotting;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Samples;

/// <summary>
/// The adaptive energies and the densities in a fixed potential, in the unreduced basis as published.
/// </summary>
internal static class DensityFigure
{
    // The paper puts each Fermi level 50 meV above its band edge, but does not give its potential. Ours falls by the
    // drain voltage over the channel, under a barrier. All in eV.
    private const double Degeneracy = 0.05, Barrier = 0.1;

    // Half the distance between the sheets of graphite (Å): "inside the ribbon" reaches this far from its plane.
    private const double HalfThickness = 1.7;

    private static readonly Reservoirs Contacts = new(
        Energy.FromElectronVolts(Degeneracy), Energy.FromElectronVolts(Degeneracy - Study.Drain.Volts),
        Temperature.FromKelvins(300));

    public static void Run(Study study)
    {
        var full = Open(study, study.PublishedBasis, TransportOptions.AsPublished);
        var energies = SimpsonEnergies(study, full);
        var electrons = full.Electrons(Contacts, study.Control);
        DrawEnergies(study, full.Hamiltonian, energies);
        DrawDensities(study, electrons);

        string Row(string label, OpenSystem system, int count, CarrierDensity density) =>
            $"{label} | {system.Hamiltonian.Basis.Size} | {count} | {density.PerCell.Sum():F4} | " +
            $"{1e6 * system.Current(Contacts, study.Control).Amperes:F4}";
        var reduced = Open(study, study.PublishedReducedBasis, TransportOptions.AsPublished);
        var counter = new EnergyCounter();
        var standard = Open(study, study.DefaultBasis, new() { SelfEnergy = counter });
        var standardElectrons = standard.Electrons(Contacts, study.Control);
        int count = counter.Count;
        study.Report.Summarise("simpson_energies", energies.Count, count);
        study.Report.Table("density", "Method | Functions on a node | Energies | Electrons | Current (µA)",
        [
            Row("As published", full, energies.Count, electrons),
            Row("As published, reduced", reduced, SimpsonEnergies(study, reduced).Count,
                reduced.Electrons(Contacts, study.Control)),
            Row("Default", standard, count, standardElectrons),
        ]);
    }

    private static IReadOnlyList<Energy> SimpsonEnergies(Study study, OpenSystem system) =>
        system.SimpsonEnergies(Contacts, Concentration.FromPerCubicCentimetre(1e14), study.Control);

    private static OpenSystem Open(Study study, BlochBasis basis, TransportOptions options)
    {
        // Enough for the Fermi tails of both contacts, as seen from any cell.
        Energy edge = basis.Edges.Gap / 2, reach = Energy.FromElectronVolts(0.85);
        var cell = basis.Cover(new EnergyWindow(edge - reach, edge + reach), study.Control);
        Study.Warn(cell.Warnings);
        var device = DeviceHamiltonian.InAxialPotential(
            cell, study.Device.Cells, z => Potential(study, z), study.Control);
        return new OpenSystem(device, options);
    }

    private static Energy Potential(Study study, Length z)
    {
        double fromMiddle = (z - (study.Device.Length / 2)) / study.Device.Crystal.Period;
        double along = Math.Clamp(0.5 + (fromMiddle / study.Layout.ChannelCells), 0, 1);
        return Energy.FromElectronVolts(
            (Barrier * Math.Pow(double.SinPi(along), 2)) - (Study.Drain.Volts * Math.Pow(double.SinPi(along / 2), 2)));
    }

    private static void DrawEnergies(Study study, DeviceHamiltonian device, IReadOnlyList<Energy> energies)
    {
        double period = study.Device.Crystal.Period.Nanometres, length = study.Device.Length.Nanometres;
        (double Z, double Edge)[] profile =
            [.. device.Edges.Select((e, cell) => ((cell + 0.5) * period, e.Conduction.ElectronVolts))];
        study.Output.WriteCsv("simpson_energies.csv", "energy_eV",
            energies.Select(e => new object[] { e.ElectronVolts }));
        study.Output.WriteCsv("fixed_potential.csv", "z_nm,conduction_eV",
            profile.Select(p => new object[] { p.Z, p.Edge }));
        Curve Level(string label, Energy energy, double from, double to, CurveStyle style) =>
            new(label, [(from * length, energy.ElectronVolts), (to * length, energy.ElectronVolts)], style);
        study.Output.Draw("simpson_energies.png", Figure.Lines(new("z (nm)"), new("Energy (eV)"),
        [
            new Curve("Conduction edge", profile),
            .. energies.Select(e => Level($"The {energies.Count} energies", e, 1.02, 1.12, CurveStyle.Line)),
            Level("Fermi levels", Contacts.Source, 0, 0.3, CurveStyle.Dashed),
            Level("Fermi levels", Contacts.Drain, 0.7, 1, CurveStyle.Dashed),
        ]));
    }

    private static void DrawDensities(Study study, CarrierDensity electrons)
    {
        const int PerCell = 12;
        var (crystal, cells) = (study.Device.Crystal, study.Device.Cells);
        Length[] z = [.. Enumerable.Range(0, (PerCell * cells) + 1).Select(i => i * (crystal.Period / PerCell))];
        z[^1] = study.Device.Length;
        Length[] x = MidPoints(crystal.CrossSection.Width.Angstroms / 2, 0.35);
        double[][] map =
            [.. electrons.AverageOverY(x, z, study.Control)
                .Select(line => line.Select(n => n.PerCubicCentimetre).ToArray())];
        var inside = new ChargeGrid(
            MidPoints(crystal.Atoms.Max(a => a.Position.X.Angstroms), 0.35), MidPoints(HalfThickness, 0.35), z);
        double[] ribbon =
            [.. electrons.OnGrid(inside, study.Control).Chunk(inside.X.Count * inside.Y.Count)
                .Select(p => p.Average(n => n.PerCubicCentimetre))];
        double[] nodes = [.. electrons.NodeEstimate.Select(n => n.PerCubicCentimetre)];

        study.Output.WriteCsv("density_map.csv", "z_nm,x_nm,electrons_per_cm3",
            z.Index().SelectMany(at =>
                x.Select((across, i) => new object[] { at.Item.Nanometres, across.Nanometres, map[at.Index][i] })));
        study.Output.WriteCsv("density_profiles.csv", "z_nm,cell_average_per_cm3,ribbon_average_per_cm3,node_per_cm3",
            z.Select((at, i) => new object?[]
                { at.Nanometres, map[i].Average(), ribbon[i], i % PerCell == 0 ? nodes[i / PerCell] : null }));
        Axis along = new("z (nm)"), density = new("Electrons (cm⁻³)");
        double reach = Math.Ceiling(x[^1].Nanometres);
        study.Output.Draw("density_map.png",
            Figure.HeatMap(along, new("x (nm)"), density, z.Select(at => at.Nanometres), x.Select(at => at.Nanometres),
                x.Select((_, i) => map.Select(line => line[i])), trueAspect: true)
            .WithYRange(-reach, reach));

        // The atoms' ripple, which the table keeps, would hide one curve behind the other.
        Curve ByCell(string label, IEnumerable<double> values) => new(label,
            values.Chunk(PerCell).Take(cells)
                .Select((cell, c) => ((c + 0.5) * crystal.Period.Nanometres, cell.Average())));
        study.Output.Draw("density_profiles.png", Figure.Lines(along, density,
            ByCell("Cell average over the box", map.Select(line => line.Average())),
            ByCell("Cell average inside the ribbon", ribbon),
            new Curve("Node density", nodes.Select((n, i) => (z[i * PerCell].Nanometres, n)), CurveStyle.Points)));
    }

    /// <summary>The middles of equal intervals, no wider than a step, from −half to half (Å).</summary>
    private static Length[] MidPoints(double half, double step)
    {
        int count = (int)Math.Ceiling(2 * half / step);
        return [.. Enumerable.Range(0, count)
            .Select(i => Length.FromAngstroms(half * ((((2.0 * i) + 1) / count) - 1)))];
    }

    /// <summary>Counts the different energies at which an integrator asks for a contact.</summary>
    private sealed class EnergyCounter : IContactSelfEnergy
    {
        private readonly ModeSelfEnergy modes = new();
        private readonly ConcurrentDictionary<Complex, bool> energies = new();

        public int Count => energies.Count;

        public Matrix<Complex> SelfEnergy(Lead lead, Complex energy)
        {
            energies[energy] = true;
            return modes.SelfEnergy(lead, energy);
        }
    }
}
