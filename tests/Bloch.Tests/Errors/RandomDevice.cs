using System.Security.Cryptography;

namespace Bloch.Testing;

internal enum DeviceKind
{
    Perfect,
    Defective,
    Imported,
    Sheet,
    Phonons,
}

/// <summary>A small seeded transistor with its bias and its settings. The kinds take turns.</summary>
/// <param name="Kind">The kind.</param>
/// <param name="Shape">Which of three structures of that kind it has.</param>
/// <param name="Lead">The length of each lead, nm.</param>
/// <param name="Channel">That of the gate.</param>
/// <param name="Doping">Donors per nm, or per square nm.</param>
/// <param name="Kelvins">The temperature.</param>
/// <param name="Gate">The gate voltage.</param>
/// <param name="Drain">The drain voltage.</param>
/// <param name="Grid">The spacing of the charge grid, Å.</param>
/// <param name="IsHarsh">Whether it only tests the loop, so that every other setting is coarse.</param>
internal sealed record RandomDevice(DeviceKind Kind, int Shape, double Lead, double Channel, double Doping,
    double Kelvins, double Gate, double Drain, double Grid, bool IsHarsh = false)
{
    public Bias Bias => new(Voltage.FromVolts(Gate), Voltage.FromVolts(Drain));

    /// <summary>One near room temperature and its threshold, or else from 4 to 500 K and at up to 1.5 V.</summary>
    public static RandomDevice Of(int seed, bool harsh)
    {
        // Neighbouring seeds would give numbers in step with each other.
        var random = new Random(BitConverter.ToInt32(SHA256.HashData(BitConverter.GetBytes(seed))));
        double Between(double low, double high) => Math.Round(double.Lerp(low, high, random.NextDouble()), 2);
        RandomDevice device = new((DeviceKind)(seed % 5), seed / 5 % 3, Between(2.5, 4), Between(2, 3.5),
            Between(0.2, 0.6), Between(200, 400), Between(-0.15, 0.4), Between(0.05, 0.4), Between(0.7, 1.2));
        return !harsh ? device : device with
        {
            Lead = device.Lead - 1,
            Channel = device.Channel - 0.5,
            Doping = device.Doping * ((2 * random.Next(2)) - 1),
            Kelvins = Math.Round(4 * Math.Pow(125, Between(0, 1)), 1),
            Gate = Between(-1.5, 1.5),
            Drain = Between(-1.5, 1.5),
            Grid = 2,
            IsHarsh = true,
        };
    }

    /// <summary>Its simulation.</summary>
    /// <param name="run">Gives the wire of the imported kind, and of that with phonons.</param>
    /// <param name="fine">Whether every setting is much finer, and the leads three times as long.</param>
    public SimulationBuilder Stages(Func<PlaneWaveHamiltonian> run, bool fine = false)
    {
        var imported = Kind is DeviceKind.Imported or DeviceKind.Phonons ? run() : null;
        var (crystal, set, rydbergs) = (Kind, Shape) switch
        {
            _ when imported is not null => (imported.Crystal, PseudopotentialSet.Kurokawa, 1),
            (DeviceKind.Sheet, _) => Honeycomb(),
            (DeviceKind.Perfect, 1) => (Crystal.Nanotube(8, 0), PseudopotentialSet.Mayer, 14),
            (DeviceKind.Perfect, 2) when !IsHarsh =>
                (Crystal.SiliconWire(WireDirection.Along110, 1), PseudopotentialSet.Zunger, 8),
            (DeviceKind.Defective, _) => (Crystal.ArmchairRibbon(5), PseudopotentialSet.Kurokawa, 10),
            _ => (Crystal.ArmchairRibbon(7 - Shape), PseudopotentialSet.Kurokawa, 14),
        };
        crystal = fine && imported is null ? crystal.WithVacuum(Length.FromAngstroms(15)) : crystal;
        int Cells(double nanometres) => (int)Math.Ceiling(nanometres / crystal.Period.Nanometres);
        TransistorLayout layout = new()
        {
            Cells = Math.Max(Cells(Channel) + ((fine ? 6 : 2) * Cells(Lead)), Kind == DeviceKind.Defective ? 15 : 0),
            ChannelCells = Cells(Channel),
            DonorsPerNanometre = Doping,
        };
        var builder = Simulation.Of(Kind == DeviceKind.Defective
            ? Device.TransistorOn(Defect(crystal), layout) : Device.Transistor(crystal, layout));
        BlochBasisOptions options = fine ? new() { WaveVectors = [0, 0.25, 0.5, 0.75, 1] } : new();
        options = options with
        {
            Sheet = IsHarsh ? new() { Tolerance = 0.5, Temperature = Temperature.FromKelvins(2000) }
                : new() { Tolerance = fine ? 1e-3 : 0.01 },
        };
        builder = imported is not null ? builder.UseBlochBasisOf(imported, options)
            : builder.UseBlochBasis(set, new() { Cutoff = Energy.FromRydbergs((fine ? 2 : 1) * rydbergs) }, options);
        Phonons phonons = Kind != DeviceKind.Phonons ? new() : new()
        {
            Acoustic = new(Energy.FromElectronVolts(16), 20),
            Optical = [new(1.4e9, Energy.FromElectronVolts(0.16))],
            EnergyStep = IsHarsh ? Energy.FromElectronVolts(0.02) : fine ? Energy.FromElectronVolts(1.5e-3) : null,
        };
        var mesher = !fine ? new GradedMesher()
            : new() { Spacing = Length.FromAngstroms(1.2), GateSpacing = Length.FromAngstroms(0.08), Growth = 1.15 };
        return builder.At(Temperature.FromKelvins(Kelvins)).UsePhonons(phonons)
            .UseFiniteElementPoisson(new() { Mesher = mesher })
            .UseSelfConsistency(new() { GridSpacing = Length.FromAngstroms(fine ? Grid / 2.5 : Grid) });
    }

    // Graphene, with a gap from a potential that is stronger on one sublattice.
    private (Crystal, PseudopotentialSet, int) Honeycomb()
    {
        Pseudopotential Carbon(int sign) => Pseudopotential.FromFormFactor(
            q => (1 + (sign * 0.01 * (3 + Shape))) * PseudopotentialSet.Mayer.Potentials["C"].FormFactor(q), 1);
        double side = 1.42 * Math.Sqrt(3);
        return (Crystal.Sheet([new("B", default), new("N", Position.FromAngstroms(0, 1.42, 0))],
                Position.FromAngstroms(side, 0, 0), Position.FromAngstroms(-side / 2, 2.13, 0), (1, 2)),
            PseudopotentialSet.Mayer.With("B", Carbon(-1)).With("N", Carbon(1)), 14);
    }

    // An edge atom is pushed outward, inward or along the ribbon.
    private WireStretch Defect(Crystal ribbon)
    {
        var stretch = WireStretch.Of(ribbon, 11);
        int atom = stretch.AtomNear(Position.FromAngstroms(20, 0, 5.5 * ribbon.Period.Angstroms));
        var (at, step) = (stretch.Atoms[atom].Position, Length.FromAngstroms(0.15));
        return stretch.WithAtomAt(atom, Shape switch
        {
            0 => at with { X = at.X + step },
            1 => at with { X = at.X - step },
            _ => at with { Z = at.Z + step },
        });
    }
}
