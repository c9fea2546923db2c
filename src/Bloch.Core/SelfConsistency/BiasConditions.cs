namespace Bloch;

/// <summary>What a bias asks of a device: its reservoirs, the energies on its electrodes, and a window.</summary>
internal sealed class BiasConditions(SimulationBuilder stages, IDeviceSource source)
{
    // Windows grow in steps of this many eV, so that neighbouring biases share a model.
    private const double WindowStep = 0.25;

    // eV. A lead or a channel full of carriers has its Fermi level about this far inside the band.
    private const double Degeneracy = 0.06;

    // The mass that a sheet's carriers are taken to have before their bands are known, in electron masses.
    private const double LikelyMass = 0.5;

    // eV. Tunnelling needs this much of both bands, however one-sided the carriers are.
    private const double LeastDepth = 0.3;

    // So many kT below mid-gap, a ghost band outside the window no longer counts as electrons.
    private const double SplitTail = 18;

    // Doping that cancels between the two leads to within this rounding error counts as n-type.
    private const double BalancedDoping = 1e-12;

    private static readonly Contact[] Sides = Enum.GetValues<Contact>();

    private readonly Device device = stages.Device;
    private readonly TransportTraits transport = stages.Transport!.Traits;
    private readonly BandEdges edges = source.EdgesAt(Contact.Source);
    private readonly GateElectrode[] gates = GateElectrode.Of(stages.Device.Electrostatics, stages.Basis!.VacuumStep);
    private UniformParts parts = stages.UniformParts;

    /// <summary>What Poisson's equation is solved in: it has a gate for each of the <see cref="Electrodes"/>.</summary>
    public Electrostatics Electrostatics => WithMetalContacts(stages, device.Electrostatics.WithElectrodes(gates));

    /// <summary>The mirrors at every bias. Gates that face different vacuum levels break the one in y.</summary>
    public Mirrors Mirrors =>
        device.Electrostatics.Mirrors & (gates.Any(gate => gate.VacuumLevel != 0) ? Mirrors.X : Mirrors.Both);

    /// <summary>A problem with one more electrode on each end of the box that has a metal contact.</summary>
    public static Electrostatics WithMetalContacts(SimulationBuilder stages, Electrostatics problem)
    {
        var lower = problem.Box.Lower;
        var upper = problem.Box.Upper;
        foreach (var side in Sides.Where(stages.Transport!.Traits.IsMetal))
        {
            var z = side == Contact.Source ? lower.Z : upper.Z;
            problem = problem.WithGate($"metal {side} contact", Region.Box(lower with { Z = z }, upper with { Z = z }));
        }

        return problem;
    }

    /// <summary>The least window of whole steps that holds two energies in eV.</summary>
    public static EnergyWindow Rounded(double lowest, double highest) => new(
        Energy.FromElectronVolts(WindowStep * Math.Floor(lowest / WindowStep)),
        Energy.FromElectronVolts(WindowStep * Math.Ceiling(highest / WindowStep)));

    /// <summary>Whether the two ends together have at least as many donors as acceptors.</summary>
    /// <param name="device">The device.</param>
    /// <param name="pinnedLevel">For a metal contact, its Fermi level from mid-gap, which then counts instead.</param>
    public static bool IsNTypeOnBalance(Device device, Func<Contact, double?> pinnedLevel) =>
        Sides.Sum(side => pinnedLevel(side) ?? device.DonorsAt(side)) > -BalancedDoping;

    /// <summary>The charge on each of the device's gates, given that on each of the <see cref="Electrodes"/>.</summary>
    public double[] ByGate(IReadOnlyList<double> charges)
    {
        double[] sums = new double[device.Electrostatics.Gates.Count];
        foreach (var (electrode, charge) in gates.Zip(charges))
        {
            sums[electrode.Gate] += charge;
        }

        return sums;
    }

    /// <summary>Takes note of how heavy a sheet's carriers are, since heavy ones form wells in shorter parts.</summary>
    public void SuitCarriersOf(DeviceModel model)
    {
        // Whole ångströms are the same in the model of any window.
        double Wavelength(Contact side) => device.DonorsAt(side) is not 0 and var donors
            ? Math.Round(ThermalWavelength.Of(model.WireAt(side), electrons: donors > 0))
            : double.PositiveInfinity;

        if (device.Crystal.IsSheet && edges.Gap != default)
        {
            double[] wavelengths = Array.ConvertAll(Sides, Wavelength);
            parts = UniformParts.Of(device, transport.IsMetal, side => wavelengths[(int)side]);
        }
    }

    /// <summary>Bound states take the level of the contact with the nearest band edge: the lower, if n-type.</summary>
    public Reservoirs Reservoirs(Terminals at)
    {
        // The channel of a tunnel FET holds the carriers of its drain, however the source is doped.
        bool nType = device.HasOppositeLeads ? device.Polarity > 0 : IsNTypeOnBalance(device, PinnedLevel);
        bool drainIsLower = at.Drain > 0;
        return new(default, Energy.FromElectronVolts(-at.Drain), Temperature.FromKelvins(at.Kelvins))
        {
            FillsBoundStates = drainIsLower == nType ? Contact.Drain : Contact.Source,
            Parts = parts,
        };
    }

    /// <summary>The potential energy on each electrode: where the source's conduction edge would lie.</summary>
    public Energy[] Electrodes(Terminals at)
    {
        List<Energy> electrodes = [];
        foreach (var gate in gates)
        {
            // That is −eV, plus the work function less the electron affinity.
            var workFunction = device.Electrostatics.Gates[gate.Gate].WorkFunction;
            var offset = workFunction + edges.Conduction ?? default;
            electrodes.Add(Energy.FromElectronVolts(-at.Gates[gate.Gate] - gate.VacuumLevel) + offset);
        }

        foreach (var side in Sides.Where(transport.IsMetal))
        {
            // A metal holds the edge of its own lead a Schottky barrier above its Fermi level.
            var ownEdge = ElectronBarrier(side)!.Value + Energy.FromElectronVolts(Reservoirs(at).Level(side));
            electrodes.Add(ownEdge - (source.EdgesAt(side).Conduction - edges.Conduction));
        }

        return [.. electrodes];
    }

    /// <summary>The window if the leads are just degenerate, and the channel follows its gates until pinned.</summary>
    public EnergyWindow LikelyWindow(Terminals at)
    {
        var reservoirs = Reservoirs(at);

        // The outermost band edges of the two leads, from the source's mid-gap.
        double top = Sides.Max(side => MidGapOffset(side) + HalfGap(side));
        double bottom = Sides.Min(side => MidGapOffset(side) - HalfGap(side));

        // Where the source's mid-gap would lie in each lead, and under each electrode.
        List<double> midGaps = [.. Sides.Select(side => reservoirs.Level(side) - MidGapOffset(side) - LeadLevel(side))];
        double pinnedByElectrons = Math.Min(0, -at.Drain) - top - Degeneracy;
        double pinnedByHoles = Math.Max(0, -at.Drain) - bottom + Degeneracy;
        foreach (var electrode in Electrodes(at))
        {
            double unpinned = electrode.ElectronVolts - HalfGap(Contact.Source);
            midGaps.Add(Math.Clamp(unpinned, pinnedByElectrons, pinnedByHoles));
        }

        double lowest = bottom - LeastDepth;
        if (stages.Basis!.SparesValenceBand)
        {
            lowest = Math.Max(lowest, -SplitTail * reservoirs.SmoothEnergy);
        }

        return Rounded(
            Math.Min(reservoirs.Lowest - midGaps.Max(), lowest),
            Math.Max(reservoirs.Highest - midGaps.Min(), top + LeastDepth));
    }

    private double HalfGap(Contact side) => source.EdgesAt(side).Gap.ElectronVolts / 2;

    /// <summary>How far a lead's mid-gap lies above the source's in the same potential, eV.</summary>
    private double MidGapOffset(Contact side) => (source.EdgesAt(side).MidGap - edges.MidGap).ElectronVolts;

    /// <summary>About where a lead's Fermi level lies, in eV from its mid-gap.</summary>
    private double LeadLevel(Contact side) =>
        PinnedLevel(side) ?? (HalfGap(side) + DegeneracyOf(side)) * Math.Sign(device.DonorsAt(side));

    /// <summary>About how far inside the band a doped lead has its Fermi level, eV.</summary>
    private double DegeneracyOf(Contact side)
    {
        if (device.Crystal.SheetWidth is not { } width)
        {
            return Degeneracy;
        }

        // In one valley of a sheet, n carriers per area fill the band to πħ²n/m.
        double perArea = Math.Abs(device.DonorsAt(side)) / (width.Angstroms * device.PeriodAt(side));
        return Math.Max(Degeneracy, 2 * Math.PI * Constants.Kinetic * perArea / LikelyMass);
    }

    /// <summary>Where a metal contact pins the Fermi level, in eV from mid-gap; null for another contact.</summary>
    private double? PinnedLevel(Contact side) => HalfGap(side) - ElectronBarrier(side)?.ElectronVolts;

    /// <summary>From a metal contact's Fermi level up to the conduction edge; null for another contact.</summary>
    private Energy? ElectronBarrier(Contact side) => transport.IsBarrierForHoles(side)
        ? source.EdgesAt(side).Gap - transport.BarrierAt(side)
        : transport.BarrierAt(side);
}
