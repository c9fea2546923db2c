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

    /// <summary>
    /// Whether the gate has a work function of its own, so that an error of the band edges moves the threshold.
    /// </summary>
    public bool HasWorkFunction { get; init; }

    /// <summary>The Schottky barrier, eV, if the contacts are metals on an undoped wire.</summary>
    public double? Barrier { get; init; }

    // eV: about the converged electron affinity, which is what a user would look up.
    private double WorkFunction => (Kind, Shape) switch
    {
        (DeviceKind.Imported or DeviceKind.Phonons, _) => 3.2,
        (DeviceKind.Sheet, _) => 3.8 - (0.25 * Shape),
        (DeviceKind.Defective, _) => 2.4,
        (_, 0) => 1.7,
        (_, 1) => 3.6,
        _ => 2.8,
    };

    /// <summary>One near room temperature and its threshold, or else from 4 to 500 K and at up to 1.5 V.</summary>
    public static RandomDevice Of(int seed, bool harsh)
    {
        // Neighbouring seeds would give numbers in step with each other.
        var random = new Random(BitConverter.ToInt32(SHA256.HashData(BitConverter.GetBytes(seed))));
        double Between(double low, double high) => Math.Round(double.Lerp(low, high, random.NextDouble()), 2);
        RandomDevice device = new((DeviceKind)(seed % 5), seed / 5 % 3, Between(2.5, 4), Between(2, 3.5),
            Between(0.2, 0.6), Between(200, 400), Between(-0.15, 0.4), Between(0.05, 0.4), Between(0.7, 1.2));
        if (!harsh)
        {
            return (seed % 3) switch
            {
                0 => device,
                1 => device with { HasWorkFunction = true },
                _ => device with { Barrier = Between(0.1, 0.3), Doping = 0, Lead = 1 },
            };
        }

        return device with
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
    /// <param name="fine">Whether every setting is much finer, and doped leads three times as long.</param>
    public SimulationBuilder Stages(Func<PlaneWaveHamiltonian> run, bool fine = false)
    {
        var imported = Kind is DeviceKind.Imported or DeviceKind.Phonons ? run() : null;
        var (crystal, set, rydbergs) = (Kind, Shape) switch
        {
            _ when imported is not null => (imported.Crystal, PseudopotentialSet.Kurokawa, 1),
            (DeviceKind.Sheet, _) => (GappedSheet.Crystal, GappedSheet.Potentials(0.01 * (3 + Shape)), 14),
            (DeviceKind.Perfect, 1) => (Crystal.Nanotube(8, 0), PseudopotentialSet.Mayer, 14),
            (DeviceKind.Perfect, 2) when !IsHarsh =>
                (Crystal.SiliconWire(WireDirection.Along110, 1), PseudopotentialSet.Zunger, 8),
            (DeviceKind.Defective, _) => (Crystal.ArmchairRibbon(5), PseudopotentialSet.Kurokawa, 10),
            _ => (Crystal.ArmchairRibbon(7 - Shape), PseudopotentialSet.Kurokawa, 14),
        };
        crystal = fine && imported is null ? crystal.WithVacuum(Length.FromAngstroms(15)) : crystal;
        int Cells(double nanometres) => (int)Math.Ceiling(nanometres / crystal.Period.Nanometres);
        int leads = (fine && Barrier is null ? 6 : 2) * Cells(Lead);
        TransistorLayout layout = new()
        {
            Cells = Math.Max(Cells(Channel) + leads, Kind == DeviceKind.Defective ? 15 : 0),
            ChannelCells = Cells(Channel),
            DonorsPerNanometre = Doping,
            GateWorkFunction = HasWorkFunction ? Energy.FromElectronVolts(WorkFunction) : null,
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
        TransportOptions transport = Barrier is not { } barrier ? new()
            : new() { SelfEnergy = new WideBandContact(Energy.FromElectronVolts(barrier)) };
        return builder.At(Temperature.FromKelvins(Kelvins)).UseTransport(transport).UsePhonons(phonons)
            .UseFiniteElementPoisson(new() { Mesher = mesher })
            .UseSelfConsistency(new() { GridSpacing = Length.FromAngstroms(fine ? Grid / 2.5 : Grid) });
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
