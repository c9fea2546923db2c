namespace Bloch;

/// <summary>What a bias asks of a device: its reservoirs, the energies on its electrodes, and a window.</summary>
internal sealed class BiasConditions(SimulationBuilder stages, IDeviceSource basis)
{
    // Windows grow in steps of this many eV, so that neighbouring biases share a basis.
    private const double WindowStep = 0.25;

    // eV. A lead or a channel full of carriers has its Fermi level about this far inside the band.
    private const double Degeneracy = 0.06;

    // eV. Tunnelling needs this much of both bands, however one-sided the carriers are.
    private const double LeastDepth = 0.3;

    // So many kT below mid-gap, a ghost band outside the window no longer counts as electrons.
    private const double SplitTail = 18;

    private readonly Device device = stages.Device;
    private readonly BandEdges edges = basis.EdgesAt(Contact.Source);
    private readonly UniformParts parts = stages.UniformParts;
    private readonly GateElectrode[] gates = GateElectrode.Of(stages.Device.Electrostatics, basis.VacuumStep);

    /// <summary>What Poisson's equation is solved in: it has a gate for each of the <see cref="Electrodes"/>.</summary>
    public Electrostatics Electrostatics => WithMetalContacts(stages, device.Electrostatics.WithElectrodes(gates));

    /// <summary>The mirrors that it has at every bias.</summary>
    public Mirrors Mirrors =>
        device.Electrostatics.Mirrors & (gates.Any(gate => gate.VacuumLevel != 0) ? Mirrors.X : Mirrors.Both);

    /// <summary>A problem with one more electrode on each end of the box that has a metal contact.</summary>
    public static Electrostatics WithMetalContacts(SimulationBuilder stages, Electrostatics problem)
    {
        var (lower, upper) = (problem.Box.Lower, problem.Box.Upper);
        foreach (var side in Enum.GetValues<Contact>().Where(side => stages.Transport!.BarrierHeight(side) is not null))
        {
            var z = side == Contact.Source ? lower.Z : upper.Z;
            problem = problem.WithGate($"metal {side} contact", Region.Box(lower with { Z = z }, upper with { Z = z }));
        }

        return problem;
    }

    public static EnergyWindow Rounded(double lowest, double highest) => new(
        Energy.FromElectronVolts(WindowStep * Math.Floor(lowest / WindowStep)),
        Energy.FromElectronVolts(WindowStep * Math.Ceiling(highest / WindowStep)));

    /// <summary>Bound states take the level of the contact with the nearest band edge: the lower, if n-type.</summary>
    public Reservoirs Reservoirs(Terminals at)
    {
        bool nType = Enum.GetValues<Contact>().Sum(side => LevelAboveMidGap(side) ?? device.DonorsAt(side)) > -1e-12;
        return new(default, Energy.FromElectronVolts(-at.Drain), Temperature.FromKelvins(at.Kelvins))
        {
            FillsBoundStates = (at.Drain > 0) == nType ? Contact.Drain : Contact.Source,
            Parts = parts,
        };
    }

    /// <summary>
    /// The conduction edge on each electrode. On a gate it lies at −eV, plus the work function less the electron
    /// affinity; on a metal contact, a Schottky barrier above the Fermi level.
    /// </summary>
    public Energy[] Electrodes(Terminals at) =>
    [
        .. gates.Select(part => Energy.FromElectronVolts(-at.Gates[part.Gate] - part.VacuumLevel)
            + (device.Electrostatics.Gates[part.Gate].WorkFunction + edges.Conduction ?? default)),
        .. Enum.GetValues<Contact>()
            .Select(side => stages.Transport!.BarrierHeight(side) + Energy.FromElectronVolts(Reservoirs(at).Level(side))
                - (basis.EdgesAt(side).Conduction - edges.Conduction))
            .OfType<Energy>(),
    ];

    /// <summary>The window if the leads are just degenerate, and the channel follows its gates until pinned.</summary>
    public EnergyWindow LikelyWindow(Terminals at)
    {
        var reservoirs = Reservoirs(at);
        double half = edges.Gap.ElectronVolts / 2, low = Math.Min(0, -at.Drain), high = Math.Max(0, -at.Drain);
        Contact[] sides = Enum.GetValues<Contact>();
        double Half(Contact side) => basis.EdgesAt(side).Gap.ElectronVolts / 2;

        // How far a lead's mid-gap lies above the source's, in the same potential.
        double Offset(Contact side) => (basis.EdgesAt(side).MidGap - edges.MidGap).ElectronVolts;
        double top = sides.Max(side => Offset(side) + Half(side));
        double bottom = sides.Min(side => Offset(side) - Half(side));
        double[] midGaps =
        [
            .. sides.Select(side => reservoirs.Level(side) - Offset(side)
                - (LevelAboveMidGap(side) ?? (Half(side) + Degeneracy) * Math.Sign(device.DonorsAt(side)))),
            .. Electrodes(at).Select(u =>
                Math.Clamp(u.ElectronVolts - half, low - top - Degeneracy, high - bottom + Degeneracy)),
        ];

        // A sheet has many chains, and they are a quarter smaller without a valence band that no carrier comes near.
        double lowest = device.Crystal.IsSheet
            ? Math.Max(bottom - LeastDepth, -SplitTail * reservoirs.SmoothEnergy) : bottom - LeastDepth;
        return Rounded(Math.Min(reservoirs.Lowest - midGaps.Max(), lowest),
            Math.Max(reservoirs.Highest - midGaps.Min(), top + LeastDepth));
    }

    /// <summary>Where a metal contact pins the Fermi level, eV; null for another contact.</summary>
    private double? LevelAboveMidGap(Contact side) =>
        ((basis.EdgesAt(side).Gap / 2) - stages.Transport!.BarrierHeight(side))?.ElectronVolts;
}
