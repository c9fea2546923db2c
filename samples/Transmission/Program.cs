using Bloch;
using Bloch.Plotting;
using Bloch.Samples;

const string Purpose = """
    Transmission through a sin^2 barrier that has two flat cells on either side. Writes transmission.csv:
    energy_eV,transmission,reflection,modes, per spin, and transmission.png. Energies count from the conduction edge
    of the flat cells (in a metal, from the Fermi level).
    """;
Option[] options =
[
    .. Wire.Options,
    new("--cells", "N", "the cells that the barrier spans", "16"),
    new("--barrier", "EV", "its height in eV; a negative one is a well", "0.8"),
    new("--energies", "LIST", "energies in eV", "0.01:0.6:0.01"),
];

return Sample.Run("Transmission", Purpose, options, args, sample =>
{
    const int Flat = 2;
    var wire = new Wire(sample.Options);
    int cells = sample.Options.Integer("--cells", least: 1);
    double height = sample.Options.Number("--barrier", limit: 50);
    double[] energies = sample.Options.List("--energies", limit: 50);
    using var output = sample.OpenOutput();
    sample.Display.Print($"{wire}");

    // The window counts from mid-gap, and must hold every energy as seen from both the foot and the top of the barrier.
    var basis = BlochBasis.Compute(wire.Hamiltonian, control: sample.Control);
    var window = new EnergyWindow(
        (basis.Edges.Gap / 2) + Energy.FromElectronVolts(energies.Min() - Math.Max(height, 0) - 0.1),
        (basis.Edges.Gap / 2) + Energy.FromElectronVolts(energies.Max() - Math.Min(height, 0) + 0.1));
    var reduced = basis.Cover(window, sample.Control);
    sample.Display.Print($"A gap of {basis.Edges.Gap.ElectronVolts:F3} eV; {reduced.Size} functions a node");

    Energy Barrier(Length z)
    {
        double along = Math.Clamp(((z / wire.Crystal.Period) - Flat) / cells, 0, 1);
        return Energy.FromElectronVolts(height * Math.Pow(double.SinPi(along), 2));
    }

    var device = DeviceHamiltonian.InAxialPotential(reduced, cells + (2 * Flat), Barrier, sample.Control);
    var points = new OpenSystem(device).Transmission(energies.Select(Energy.FromElectronVolts), sample.Control);

    // The highest energy has every warning that the others have.
    sample.Display.Warn(points.MaxBy(p => p.Energy)!.Warnings);
    string path = output.WriteCsv("transmission.csv", "energy_eV,transmission,reflection,modes",
        points.Select(p => new object[] { p.Energy.ElectronVolts, p.Transmission, p.Reflection, p.Modes }));
    sample.Display.Print($"Wrote {path}");
    output.Draw("transmission.png",
        Figure.Transmission(points.Select(p => (p.Energy, p.Transmission, p.Modes))).WithTitle($"{wire.Name}, barrier {height} eV"));
});
