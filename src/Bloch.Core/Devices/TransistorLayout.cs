namespace Bloch;

/// <summary>A wire in one dielectric, with doped leads and an oppositely doped, gated channel in its middle.</summary>
public sealed record TransistorLayout
{
    /// <summary>The number of cells between the contacts.</summary>
    public int Cells { get; init => field = Guard.AtLeast(value, 3, "the number of cells"); } = 40;

    /// <summary>The number of cells under the gate.</summary>
    public int ChannelCells { get; init => field = Guard.AtLeast(value, 1, "the number of channel cells"); } = 12;

    /// <summary>
    /// Donors per nm of the leads, and as many acceptors per nm of the channel. A negative value gives a p-type device.
    /// They fill the box that reaches 0.25 Å beyond the atoms other than hydrogen, and at least 2 Å from the axis.
    /// </summary>
    public double DonorsPerNanometre { get; init => field = Guard.Finite(value, "a doping per nm"); } = 0.2;

    /// <summary>The relative permittivity of the whole box.</summary>
    public double RelativePermittivity { get; init => field = Guard.Positive(value, "a permittivity"); } = 3.9;

    internal Device Build(Crystal crystal, double halfWidth, double halfHeight)
    {
        if (ChannelCells > Cells - 2)
        {
            throw Guard.Bad("layout",
                $"A channel of {ChannelCells} cells is too long for a device of {Cells}: each contact needs a cell outside it. Shorten the channel or add cells.");
        }

        double period = crystal.Period.Angstroms, length = Cells * period;
        double start = (Cells - ChannelCells) * period / 2, end = length - start;
        static Region Box(double x, double y, double from, double to) =>
            Region.Box(Position.FromAngstroms(-x, -y, from), Position.FromAngstroms(x, y, to));

        var box = Box(halfWidth, halfHeight, 0, length);
        var surroundings = Electrostatics.In(box, RelativePermittivity)
            .WithGate("gate", Region.Sleeve(box, Length.FromAngstroms(start), Length.FromAngstroms(end)));
        var (x, y) = crystal.Reach(hydrogen: false);
        (x, y) = (Math.Max(x + 0.25, 2), Math.Max(y + 0.25, 2));
        var density = Concentration.FromPerCubicAngstrom(Math.Abs(DonorsPerNanometre) / 10 / (4 * x * y));
        foreach (var (from, to, sign) in (ReadOnlySpan<(double, double, int)>)[(0, start, 1), (start, end, -1),
            (end, length, 1)])
        {
            surroundings = sign * DonorsPerNanometre > 0
                ? surroundings.WithDonors(Box(x, y, from, to), density)
                : surroundings.WithAcceptors(Box(x, y, from, to), density);
        }

        return new Device(crystal, Cells, surroundings);
    }
}
