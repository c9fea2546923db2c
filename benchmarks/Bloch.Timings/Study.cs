using Bloch.IO;

namespace Bloch.Benchmarks;

/// <summary>A device with all its stages but Poisson's, and the gate voltages of its curve.</summary>
/// <remarks>It uses only names that version 0.2.0 has too, so that the two versions can run the same program.</remarks>
internal sealed record Study(SimulationBuilder Stages, Voltage[] Gates)
{
    /// <summary>The studies that start from atoms.</summary>
    public static Dictionary<string, Func<Study>> OfWires { get; } = new()
    {
        ["reference"] = () => new(Ribbon(Device.RibbonTransistor()), ReferenceGates),
        ["dense"] = () => new(Ribbon(Device.RibbonTransistor()), Steps(-0.7, 0.0125, 81)),
        ["phonons"] = () => new(Ribbon(Device.RibbonTransistor()).UsePhonons(OfRibbons), ReferenceGates),
        ["defect"] = () => new(Ribbon(Notched()), ReferenceGates),
        ["silicon"] = () => new(Silicon(), [Voltage.FromVolts(0)]),
        ["tube"] = () => new(Tube(), Steps(-0.3, 0.1, 7)),
    };

    /// <summary>Those of an imported sheet: its gate voltages, and its phonons if it has any.</summary>
    public static Dictionary<string, (Voltage[] Gates, Phonons? Phonons)> OfSheets { get; } = new()
    {
        ["sheet"] = (Steps(0.1, 0.05, 11), null),
        ["mos2-phonons"] = ([Voltage.FromVolts(0.45)], new()
        {
            Acoustic = new(EV(2), 6.7),
            Optical = [new(2.9e8, EV(0.05)), new(1.8e8, EV(0.041))],
        }),
        ["phosphorene-phonons"] = ([Voltage.FromVolts(0.45)], new()
        {
            Acoustic = new(EV(3), 6),
            Optical = [new(4e8, EV(0.032))],
        }),
    };

    private static Voltage[] ReferenceGates => Steps(-0.7, 0.05, 21);

    private static Phonons OfRibbons => new() { Acoustic = new(EV(16), 20), Optical = [new(1.4e9, EV(0.16))] };

    /// <summary>A double-gated sheet from the folder of a finished run, along a lattice direction.</summary>
    public static Study OfSheet(string name, string folder, (int, int) direction, RunControl control)
    {
        var (gates, phonons) = OfSheets[name];
        var sheet = PlaneWaveHamiltonian.ImportSheet(EspressoRun.Read(folder), direction, control);
        TransistorLayout layout = new() { Cells = 40, ChannelCells = 12, DonorsPerNanometre = 0.2 };
        var stages = Simulation.Of(Device.Transistor(sheet.Crystal, layout)).UseBlochBasisOf(sheet);
#if RELEASED
        // That version's own sample stops the loop of a sheet here.
        stages = stages.UseSelfConsistency(new() { Tolerance = EV(5e-5) });
#endif
        return new(phonons is null ? stages.UseTransport() : stages.UsePhonons(phonons), gates);
    }

    private static SimulationBuilder Ribbon(Device device) => Wire(device, PseudopotentialSet.Kurokawa, rydbergs: 25);

    private static SimulationBuilder Tube() =>
        Wire(Device.Transistor(Crystal.Nanotube(10, 0)), PseudopotentialSet.Mayer, rydbergs: 15);

    private static SimulationBuilder Silicon() =>
        Wire(Device.Transistor(Crystal.SiliconWire(WireDirection.Along110, 4)), PseudopotentialSet.Zunger, rydbergs: 8);

    private static SimulationBuilder Wire(Device device, PseudopotentialSet potentials, double rydbergs) =>
        Simulation.Of(device)
            .UseBlochBasis(potentials, new() { Cutoff = Energy.FromRydbergs(rydbergs) })
            .UseTransport();

    /// <summary>The reference transistor, with a pair of edge atoms taken out of its middle.</summary>
    private static Device Notched()
    {
        var perfect = Device.RibbonTransistor();
        var stretch = WireStretch.Of(perfect.Crystal, perfect.Cells);
        int Edge(double z) => stretch.AtomNear(Position.FromAngstroms(25, 0, (stretch.Length.Angstroms / 2) + z));
        return new(stretch.Without([Edge(-0.7), Edge(0.7)], passivate: true), perfect.Electrostatics);
    }

    private static Voltage[] Steps(double first, double step, int count) =>
        [.. Enumerable.Range(0, count).Select(i => Voltage.FromVolts(Math.Round(first + (step * i), 6)))];

    private static Energy EV(double value) => Energy.FromElectronVolts(value);
}
