using Bloch;
using Bloch.Plotting;
using Bloch.Samples;

const string Purpose = """
    Transmission through a sin^2 barrier that has two flat cells on either side, or through a device with defects or
    junctions. Writes transmission.csv: energy_eV,transmission,reflection,modes, per spin, and transmission.png; for a
    device also its bound levels. Energies count from the source's conduction edge (in a metal, from the Fermi level).
    For a sheet all three are per nm of width.
    """;
const int Flat = 2;
Option[] options =
[
    .. Wire.DeviceOptions,
    new("--cells", "N", "the cells that the barrier spans", "16"),
    new("--barrier", "EV", "its height in eV; a negative one is a well (default 0.8, or 0 with a device)"),
    new("--energies", "LIST", "energies in eV", "0.01:0.6:0.01"),
    PhononOptions.Acoustic,
    new("--temperature", "K", "the phonons' temperature in kelvin", "300"),
];

return Sample.Run("Transmission", Purpose, options, args, sample =>
{
    var wire = new Wire(sample.Options, sample.Control);
    int cells = sample.Options.Integer("--cells", least: 1);
    double height = sample.Options.Has("--barrier") ? sample.Options.Number("--barrier", limit: 50)
        : wire.Stretch is null ? 0.8 : 0;
    double[] energies = sample.Options.List("--energies", limit: 50);
    var phonons = PhononOptions.Read(sample.Options);
    var temperature = Temperature.FromKelvins(sample.Options.Positive("--temperature", limit: 2000));
    using var output = sample.OpenOutput();
    sample.Display.Print($"{wire}");

    // The window counts from mid-gap, and must hold every energy as seen from both the foot and the top of the barrier.
    EnergyWindow Window(BandEdges edges) => new(
        (edges.Gap / 2) + Energy.FromElectronVolts(energies.Min() - Math.Max(height, 0) - 0.1),
        (edges.Gap / 2) + Energy.FromElectronVolts(energies.Max() - Math.Min(height, 0) + 0.1));
    Func<Length, Energy> Barrier(Length centre) => z => Energy.FromElectronVolts(
        height * Math.Pow(double.SinPi(Math.Clamp(0.5 + ((z - centre) / wire.Crystal.Period / cells), 0, 1)), 2));

    DeviceHamiltonian device;
    if (wire.Stretch is null)
    {
        IBlochBasis basis = wire.Crystal.IsSheet
            ? SheetBasis.Compute(wire.Hamiltonian, wire.BasisOptions, sample.Control)
            : BlochBasis.Compute(wire.Hamiltonian, wire.BasisOptions, sample.Control);
        device = DeviceHamiltonian.InAxialPotential(basis.Cover(Window(basis.Edges), sample.Control),
            cells + (2 * Flat), Barrier((Flat + (cells / 2.0)) * wire.Crystal.Period), sample.Control);
    }
    else
    {
        var atoms = height == 0 ? wire.Stretch : WithRoom(wire.Stretch, (Flat + (cells / 2.0)) * wire.Crystal.Period);
        var basis = StretchBasis.Compute(atoms, wire.BasisOptions, sample.Control);
        device = basis.Cover(Window(basis.SourceEdges), sample.Control)
            .InAxialPotential(Barrier(atoms.Stretch.Centre), sample.Control);
        output.Draw("structure.png", Figure.Atoms(atoms.Stretch));
    }

    sample.Display.Print(
        $"A gap of {device.Basis.Edges.Gap.ElectronVolts:F3} eV; {device.Basis.Size} functions a node");
    var system = new OpenSystem(device);
    var points = system.Transmission(energies.Select(Energy.FromElectronVolts), sample.Control);

    // The highest energy has every warning that the others have.
    sample.Display.Warn(points.MaxBy(p => p.Energy)!.Warnings);
    double width = wire.SheetWidth?.Nanometres ?? 1;

    // What phonons do not let through, they send back.
    var rows = phonons is null ? points.Select(p => (p.Energy, p.Transmission, p.Reflection, p.MeanModes)).ToArray()
        : [.. points.Zip(
            SteadyState.Transmission(device, phonons, temperature, points.Select(p => p.Energy), null, sample.Control),
            (p, through) => (p.Energy, through, Math.Max(p.MeanModes - through, 0), p.MeanModes))];
    string path = output.WriteCsv("transmission.csv", "energy_eV,transmission,reflection,modes", rows.Select(p =>
        new object[] { p.Energy.ElectronVolts, p.Transmission / width, p.Reflection / width, p.MeanModes / width }));
    sample.Display.Print($"Wrote {path}");
    var sorted = rows.OrderBy(p => p.Energy);
    var figure = !wire.Crystal.IsSheet
        ? Figure.Transmission(rows.Select(p => (p.Energy, p.Transmission, (int)Math.Round(p.MeanModes))))
        : Figure.Lines(new("Energy (eV)"), new("Per nm of width"),
            new Curve("Transmission", sorted.Select(p => (p.Energy.ElectronVolts, p.Transmission / width))),
            new Curve("Modes", sorted.Select(p => (p.Energy.ElectronVolts, p.MeanModes / width))));
    output.Draw("transmission.png", figure.WithTitle(height == 0 ? wire.Name : $"{wire.Name}, barrier {height} eV"));
    if (wire.Stretch is not null)
    {
        // Without a barrier the basis also holds the source's whole gap.
        var (lowest, highest) = (Energy.FromElectronVolts(energies.Min()), Energy.FromElectronVolts(energies.Max()));
        Energy[] ends = height == 0 ? [lowest, highest, -0.999 * device.Basis.Edges.Gap, default] : [lowest, highest];
        var levels = ends.Min() < ends.Max() ? system.BoundLevels(ends.Min(), ends.Max(), sample.Control) : [];
        path = output.WriteCsv("levels.csv", "energy_eV,states",
            levels.Select(level => new object[] { level.Energy.ElectronVolts, level.States }));
        sample.Display.Print($"Wrote {path}");
    }
});

// The stretch with leads that reach so far from its centre.
static StretchHamiltonian WithRoom(StretchHamiltonian atoms, Length reach)
{
    var stretch = atoms.Stretch;
    static int Cells(Length lacking, Crystal lead) => (int)Math.Max(0, Math.Ceiling(lacking / lead.Period));
    return atoms.Extended(
        Cells(reach - stretch.Centre, stretch.Source), Cells(reach - stretch.Length + stretch.Centre, stretch.Drain));
}
