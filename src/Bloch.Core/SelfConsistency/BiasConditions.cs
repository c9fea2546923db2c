namespace Bloch;

/// <summary>What a bias asks of a device: its reservoirs, the energies on its gates, and a window.</summary>
internal sealed class BiasConditions(Device device, BandEdges edges)
{
    // Windows grow in steps of this many eV, so that neighbouring biases share a basis.
    private const double WindowStep = 0.25;

    private readonly double leadDonors = device.DonorsAt(Contact.Source) + device.DonorsAt(Contact.Drain);

    public static EnergyWindow Rounded(double lowest, double highest) => new(
        Energy.FromElectronVolts(WindowStep * Math.Floor(lowest / WindowStep)),
        Energy.FromElectronVolts(WindowStep * Math.Ceiling(highest / WindowStep)));

    /// <summary>
    /// Bound states take the level of the contact whose band edge is nearest: in an n-type device, the lower.
    /// </summary>
    public Reservoirs Reservoirs(Terminals at) =>
        new(default, Energy.FromElectronVolts(-at.Drain), Temperature.FromKelvins(at.Kelvins))
        { FillsBoundStates = (at.Drain > 0) == (leadDonors > -1e-12) ? Contact.Drain : Contact.Source };

    /// <summary>On a gate the conduction edge lies at −eV, plus the work function less the electron affinity.</summary>
    public Energy[] Gates(Terminals at) =>
    [
        .. device.Electrostatics.Gates.Zip(at.Gates, (gate, volts) =>
            Energy.FromElectronVolts(-volts) + (gate.WorkFunction + edges.Conduction ?? default)),
    ];

    /// <summary>
    /// The window if the leads sit just degenerate, and the channel follows its gates until carriers pin it.
    /// </summary>
    public EnergyWindow LikelyWindow(Terminals at)
    {
        var reservoirs = Reservoirs(at);
        double half = edges.Gap.ElectronVolts / 2;
        double low = Math.Min(0, -at.Drain), high = Math.Max(0, -at.Drain), pinned = half + 0.06;
        double[] midGaps =
        [
            .. Enum.GetValues<Contact>()
                .Select(side => reservoirs.Level(side) - (pinned * Math.Sign(device.DonorsAt(side)))),
            .. Gates(at).Select(u => Math.Clamp(u.ElectronVolts - half, low - pinned, high + pinned)),
        ];

        // Tunnelling needs both band edges, however one-sided the carriers are.
        double least = half + 0.3;
        return Rounded(
            Math.Min(reservoirs.Lowest - midGaps.Max(), -least), Math.Max(reservoirs.Highest - midGaps.Min(), least));
    }
}
