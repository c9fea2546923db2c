using System.Collections.Immutable;

namespace Bloch;

/// <summary>Gates, dielectrics and doping in a box. Immutable: each <c>With</c> method returns a new problem.</summary>
public sealed class Electrostatics
{
    private Electrostatics(Region box, Permittivity background)
    {
        Box = box;
        Background = background;
    }

    private Electrostatics(Electrostatics other)
        : this(other.Box, other.Background)
    {
        Gates = other.Gates;
        Dielectrics = other.Dielectrics;
        Doped = other.Doped;
        Profiles = other.Profiles;
    }

    /// <summary>The domain. No field crosses its faces, except where a gate lies on them.</summary>
    public Region Box { get; }

    /// <summary>The gates, in the order in which they were added.</summary>
    public IReadOnlyList<Gate> Gates { get; private init; } = [];

    /// <summary>The regions of all gates, dielectrics and uniform doping: the surfaces that a mesh follows.</summary>
    public IReadOnlyList<Region> Regions =>
        [.. Gates.Select(g => g.Region), .. Dielectrics.Select(d => d.Region), .. Doped.Select(d => d.Region)];

    /// <summary>The relative permittivity outside all <see cref="Dielectrics"/>.</summary>
    internal Permittivity Background { get; }

    internal ImmutableArray<(Region Region, Permittivity Permittivity)> Dielectrics { get; private init; } = [];

    /// <summary>Uniform doping, in net donors per Å³.</summary>
    internal ImmutableArray<(Region Region, double Density)> Doped { get; private init; } = [];

    internal ImmutableArray<DopingProfile> Profiles { get; private init; } = [];

    /// <summary>The mirrors that the problem certainly has, whatever the voltage on each gate.</summary>
    internal Mirrors Mirrors => (Has(Mirrors.X) ? Mirrors.X : 0) | (Has(Mirrors.Y) ? Mirrors.Y : 0);

    /// <summary>A box filled with one dielectric, with no gate and no doping yet.</summary>
    public static Electrostatics In(Region box, Permittivity relativePermittivity)
    {
        Region.RequireBox(box);
        return new Electrostatics(box, relativePermittivity.Required(nameof(relativePermittivity)));
    }

    /// <summary>Fills a region with another dielectric. Where dielectrics overlap, the later one wins.</summary>
    public Electrostatics WithDielectric(Region region, Permittivity relativePermittivity) => new(this)
    {
        Dielectrics = Dielectrics.Add(
            (RequireVolume(region, "The dielectric"), relativePermittivity.Required(nameof(relativePermittivity)))),
    };

    /// <summary>Adds a gate. With no work function given, it equals the wire's electron affinity.</summary>
    public Electrostatics WithGate(string name, Region region, Energy? workFunction = null)
    {
        if (string.IsNullOrWhiteSpace(name) || Gates.Any(g => g.Name == name))
        {
            throw Guard.Bad(nameof(name),
                $"'{name}' cannot name a gate: it is blank or taken. Give each gate a name of its own.");
        }

        RequireInside(region, $"Gate '{name}'");
        if (Gates.FirstOrDefault(g => g.Region.Touches(region)) is { } other)
        {
            throw Guard.Bad(nameof(region),
                $"Gate '{name}' ({region}) touches gate '{other.Name}' ({other.Region}), which shorts them. " +
                $"Leave a gap, or make one gate of both with Region.Union.");
        }

        if (workFunction is { } given)
        {
            Guard.Positive(given.ElectronVolts, "a work function in eV", nameof(workFunction));
        }

        return new(this) { Gates = [.. Gates, new Gate(name, region, workFunction)] };
    }

    /// <summary>Adds ionised donors, spread evenly over a region.</summary>
    public Electrostatics WithDonors(Region region, Concentration concentration) =>
        WithNetDonors(region, RequireDensity(concentration));

    /// <summary>Adds ionised acceptors, spread evenly over a region.</summary>
    public Electrostatics WithAcceptors(Region region, Concentration concentration) =>
        WithNetDonors(region, -RequireDensity(concentration));

    /// <summary>
    /// Adds donors less acceptors as a function of position. The function must always give the same value at the same
    /// point. It is sampled, so it should vary little over half an angstrom: give sharp edges as regions.
    /// </summary>
    public Electrostatics WithDoping(Func<Position, Concentration> netDonors)
    {
        ArgumentNullException.ThrowIfNull(netDonors);
        return new(this) { Profiles = Profiles.Add(new DopingProfile(netDonors, Box.Bounds)) };
    }

    /// <summary>The relative permittivity at a point where it is the same in all directions.</summary>
    /// <exception cref="InvalidOperationException">It is not. Call <see cref="PermittivityTensorAt"/>.</exception>
    public double PermittivityAt(Position point)
    {
        var permittivity = PermittivityTensorAt(point);
        if (!permittivity.IsIsotropic)
        {
            throw Guard.Refusal(
                $"The permittivity at {point} is no one number: it is {permittivity}. Read it with " +
                $"PermittivityTensorAt, or give dielectrics that are the same in all directions.");
        }

        return permittivity.InPlane;
    }

    /// <summary>The relative permittivity at a point, in and across the plane.</summary>
    public Permittivity PermittivityTensorAt(Position point) =>
        PermittivityAt(point.X.Angstroms, point.Y.Angstroms, point.Z.Angstroms);

    /// <summary>Donors less acceptors at a point, from all contributions.</summary>
    public Concentration DopingAt(Position point)
    {
        double uniform = Doped.Where(part => part.Region.Contains(point)).Sum(part => part.Density);
        double varying = Profiles.Sum(profile => profile.At(point.X.Angstroms, point.Y.Angstroms, point.Z.Angstroms));
        return Concentration.FromPerCubicAngstrom(uniform + varying);
    }

    /// <summary>Adds so many donors less acceptors to each Å³ of a region.</summary>
    internal Electrostatics WithNetDonors(Region region, double density) =>
        new(this) { Doped = Doped.Add((RequireVolume(region, "The doped region"), density)) };

    /// <summary>The same in a box that starts at z = 0 too, but is longer at each end by so many Å.</summary>
    internal Electrostatics Extended(double before, double after)
    {
        double end = Box.Bounds.Z1;
        double Moved(double z)
        {
            // What touches an end of the box goes on touching it.
            if (z < Solid.Slack)
            {
                return z;
            }

            return z + before + (z > end - Solid.Slack ? after : 0);
        }

        // In the added parts a profile keeps the values that it has at the old ends.
        Concentration Continued(DopingProfile profile, Position at)
        {
            double z = Math.Clamp(at.Z.Angstroms - before, Solid.Slack, end - Solid.Slack);
            return Concentration.FromPerCubicAngstrom(profile.At(at.X.Angstroms, at.Y.Angstroms, z));
        }

        Region Longer(Region part) => new([.. part.Solids.Select(s => s with { Z0 = Moved(s.Z0), Z1 = Moved(s.Z1) })]);
        var box = Longer(Box);
        return new(box, Background)
        {
            Gates = [.. Gates.Select(gate => new Gate(gate.Name, Longer(gate.Region), gate.WorkFunction))],
            Dielectrics = [.. Dielectrics.Select(part => (Longer(part.Region), part.Permittivity))],
            Doped = [.. Doped.Select(part => (Longer(part.Region), part.Density))],
            Profiles = [.. Profiles.Select(profile => new DopingProfile(at => Continued(profile, at), box.Bounds))],
        };
    }

    /// <summary>The same problem, in which each electrode is a gate with the name of the one it is part of.</summary>
    internal Electrostatics WithElectrodes(IEnumerable<GateElectrode> parts) => new(this)
    {
        Gates = [.. parts.Select(part => new Gate(Gates[part.Gate].Name, part.Region, Gates[part.Gate].WorkFunction))],
    };

    internal Permittivity PermittivityAt(double x, double y, double z)
    {
        for (int i = Dielectrics.Length - 1; i >= 0; i--)
        {
            if (Dielectrics[i].Region.Contains(x, y, z))
            {
                return Dielectrics[i].Permittivity;
            }
        }

        return Background;
    }

    /// <summary>Net donors per Å: on a junction the value just beyond, and at the box's ends just inside.</summary>
    internal double DonorsPerLength(double z)
    {
        double margin = 2 * Solid.Slack;
        double inside = Math.Clamp(z + margin, Box.Bounds.Z0 + margin, Box.Bounds.Z1 - margin);
        return Doped.Sum(d => d.Density * d.Region.Area(inside)) + Profiles.Sum(p => p.PerLength(inside));
    }

    /// <summary>They are the same for equal problems, in any process and culture, and differ otherwise.</summary>
    internal Settings Settings()
    {
        // A region has a row for each of its solids: the bounds along x, y and z, and the two radii, in Å.
        static object[] Row(Solid s) => [s.X0, s.X1, s.Y0, s.Y1, s.Z0, s.Z1, s.Inner, s.Outer];
        static string Shape(Region region) => Bloch.Settings.Table(region.Solids.Select(Row));
        static Settings Part(Region region, string name, object? value) =>
            new() { { "region", Shape(region) }, { name, value } };
        static Settings OfGate(Gate gate) =>
            new() { { "name", gate.Name }, Part(gate.Region, "work_function", gate.WorkFunction) };

        return new()
        {
            { "box", Part(Box, "permittivity", Background.Components) },
            { "gates", Gates.Select(OfGate) },
            { "dielectrics", Dielectrics.Select(d => Part(d.Region, "permittivity", d.Permittivity.Components)) },
            { "doping", Doped.Select(part => Part(part.Region, "donors_per_cubic_angstrom", part.Density)) },
            { "profiles", Profiles.Select(profile => new Settings { { "samples", profile.Digest } }) },
        };
    }

    private static double RequireDensity(Concentration concentration)
    {
        if (concentration.PerCubicAngstrom < 0)
        {
            throw Guard.Bad(nameof(concentration),
                $"{concentration} cannot be a concentration of dopants: it is negative. " +
                $"Give its size, to WithDonors or to WithAcceptors.");
        }

        return concentration.PerCubicAngstrom;
    }

    private void RequireInside(Region region, string what)
    {
        ArgumentNullException.ThrowIfNull(region);
        if (!Box.Contains(region.Lower) || !Box.Contains(region.Upper))
        {
            throw Guard.Bad(nameof(region),
                $"{what}, from {region}, reaches outside the box, {Box}. Move or shrink it, or enlarge the box.");
        }
    }

    private Region RequireVolume(Region region, string what)
    {
        RequireInside(region, what);
        if (!region.Solids.All(s => s.HasVolume))
        {
            throw Guard.Bad(nameof(region),
                $"{what}, from {region}, has a part with no thickness, which would have no effect. Give it a volume.");
        }

        return region;
    }

    private bool Has(Mirrors mirror)
    {
        bool IsSymmetric(Region region) => region.IsImageOf(region, mirror);
        return IsSymmetric(Box)
            && Gates.All(gate => IsSymmetric(gate.Region))
            && DielectricLayers().All(IsSymmetric)
            && Doped.All(part => HasDopedImage(part.Region, part.Density, mirror))
            && Profiles.All(profile => profile.Mirrors.HasFlag(mirror));
    }

    /// <summary>The dielectrics' regions. Those that follow each other with one permittivity act as one.</summary>
    private IEnumerable<Region> DielectricLayers()
    {
        List<(Region Region, Permittivity Permittivity)> layers = [];
        foreach (var (region, permittivity) in Dielectrics)
        {
            if (layers.Count > 0 && layers[^1].Permittivity == permittivity)
            {
                layers[^1] = (layers[^1].Region.Union(region), permittivity);
            }
            else
            {
                layers.Add((region, permittivity));
            }
        }

        return layers.Select(layer => layer.Region);
    }

    /// <summary>Doping adds up, so a region that was added twice needs its mirror image twice too.</summary>
    private bool HasDopedImage(Region region, double density, Mirrors mirror)
    {
        Region[] ImagesOf(Region original) =>
            [.. Doped.Where(d => d.Density == density && d.Region.IsImageOf(original, mirror)).Select(d => d.Region)];
        var images = ImagesOf(region);
        return images.Any(image => ImagesOf(image).Length == images.Length);
    }
}
