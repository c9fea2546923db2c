namespace Bloch;

/// <summary>One period of an infinite wire along z, in its plane-wave box. Immutable.</summary>
public sealed partial class Crystal
{
    private const double DefaultVacuum = 10;

    // No bond is shorter: the hydrogen molecule's is 0.74 Å.
    private const double ClosestApproach = 0.5;

    /// <summary>A wire from the atoms of one period, which should be centred on the axis x = y = 0.</summary>
    /// <param name="atoms">The atoms. Their z counts modulo the period.</param>
    /// <param name="period">The repeat along z.</param>
    /// <param name="crossSection">The box; by default 10 Å wider and higher than the atoms other than hydrogen.</param>
    public Crystal(IEnumerable<Atom> atoms, Length period, CrossSection? crossSection = null)
    {
        ArgumentNullException.ThrowIfNull(atoms);
        Guard.Positive(period.Angstroms, "the period in angstrom", nameof(period));
        Atoms = [.. atoms];
        for (int i = 0; i < Atoms.Count; i++)
        {
            if (Elements.AtomicNumber(Atoms[i].Element) == 0)
            {
                throw Guard.Bad(nameof(atoms),
                    $"Atom {i + 1} is '{Atoms[i].Element}', which is no chemical element. Give a symbol such as C, H or Si.");
            }
        }

        Period = period;
        CrossSection = crossSection ?? Surrounding(DefaultVacuum);
        RejectOverlaps(nameof(atoms));
    }

    /// <summary>The atoms of one period.</summary>
    public IReadOnlyList<Atom> Atoms { get; }

    /// <summary>The repeat along z: the length of one cell.</summary>
    public Length Period { get; }

    /// <summary>The plane-wave box across the wire.</summary>
    public CrossSection CrossSection { get; }

    /// <summary>The same atoms in a rectangular box that exceeds those other than hydrogen by this much.</summary>
    public Crystal WithVacuum(Length vacuum) =>
        new(Atoms, Period, Surrounding(Guard.Positive(vacuum.Angstroms, "the vacuum in angstrom", nameof(vacuum))));

    private CrossSection Surrounding(double vacuum)
    {
        var heavy = Atoms.Any(a => a.Element != "H") ? Atoms.Where(a => a.Element != "H") : Atoms;
        Length Side(Func<Position, Length> axis) => Length.FromAngstroms(
            vacuum + (2 * heavy.Select(a => Math.Abs(axis(a.Position).Angstroms)).DefaultIfEmpty().Max()));
        return CrossSection.Rectangle(Side(p => p.X), Side(p => p.Y));
    }

    private void RejectOverlaps(string name)
    {
        double width = CrossSection.Width.Angstroms, height = CrossSection.Height.Angstroms, period = Period.Angstroms;
        if (Atoms.Count > 0 && Math.Min(period, Math.Min(width, height)) < ClosestApproach)
        {
            throw Guard.Bad(name, $"In a box of {width} x {height} x {period} Å each atom overlaps its own image. Check the unit of length.");
        }

        for (int i = 0; i < Atoms.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                Position a = Atoms[i].Position, b = Atoms[j].Position;
                double rows = Math.Round((a.Y - b.Y).Angstroms / height);
                double dy = (a.Y - b.Y).Angstroms - (rows * height);
                double dx = Math.IEEERemainder((a.X - b.X - (rows * CrossSection.Shear)).Angstroms, width);
                double dz = Math.IEEERemainder((a.Z - b.Z).Angstroms, period);
                double distance = Math.Sqrt((dx * dx) + (dy * dy) + (dz * dz));
                if (distance < ClosestApproach)
                {
                    throw Guard.Bad(name,
                        $"Atoms {j + 1} ({Atoms[j].Element} at {b}) and {i + 1} ({Atoms[i].Element} at {a}) overlap: with periodic images they are {distance:G3} Å apart. Remove the duplicate, or check the period, the box and the unit of length.");
                }
            }
        }
    }
}
