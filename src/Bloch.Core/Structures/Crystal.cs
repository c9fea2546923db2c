namespace Bloch;

/// <summary>One period along z of an infinite wire or sheet, in its plane-wave box. Immutable.</summary>
public sealed partial class Crystal
{
    /// <summary>The most atoms in a period that are built or read: far more than plane waves can solve.</summary>
    internal const int MostAtoms = 1_000_000;

    /// <summary>The gap, Å, between a wire and its periodic images.</summary>
    internal const double DefaultVacuum = 10;

    /// <summary>Atoms nearer than this overlap, Å. The shortest bond, the hydrogen molecule's, is 0.74 Å.</summary>
    internal const double ClosestApproach = 0.5;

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
                    $"Atom {i + 1} is '{Atoms[i].Element}', which is no chemical element. " +
                    $"Give a symbol such as C, H or Si.");
            }
        }

        Period = period;
        CrossSection = crossSection ?? BoxAround(Atoms);
        RejectOverlaps(nameof(atoms));
    }

    /// <summary>The atoms of one period.</summary>
    public IReadOnlyList<Atom> Atoms { get; }

    /// <summary>The repeat along z: the length of one cell.</summary>
    public Length Period { get; }

    /// <summary>The plane-wave box across the wire.</summary>
    public CrossSection CrossSection { get; }

    /// <summary>The same atoms in a rectangular box that exceeds those other than hydrogen by this much.</summary>
    public Crystal WithVacuum(Length vacuum)
    {
        var box = BoxAround(Atoms, Guard.Positive(vacuum.Angstroms, "the vacuum in angstrom", nameof(vacuum)));
        return new(Atoms, Period, IsSheet ? CrossSection.OfSheet(CrossSection.Width, box.Height) : box);
    }

    /// <summary>The same atoms in a box that is higher by so many Å and, unless it is a sheet's, wider.</summary>
    internal Crystal Enlarged(double angstroms)
    {
        var box = CrossSection;
        var more = Length.FromAngstroms(angstroms);
        if (IsSheet)
        {
            return new(Atoms, Period, CrossSection.OfSheet(box.Width, box.Height + more));
        }

        var width = box.Width + more;
        var shear = box.Shear * (width / box.Width);
        return new(Atoms, Period, CrossSection.Parallelogram(width, box.Height + more, shear));
    }

    private void RejectOverlaps(string name)
    {
        double width = CrossSection.Width.Angstroms;
        double height = CrossSection.Height.Angstroms;
        double period = Period.Angstroms;
        if (Atoms.Count > 0 && Math.Min(period, Math.Min(width, height)) < ClosestApproach)
        {
            throw Guard.Bad(name,
                $"In a box of {width} x {height} x {period} Å each atom overlaps its own image. " +
                $"Check the unit of length.");
        }

        double shear = Math.IEEERemainder(CrossSection.Shear.Angstroms, width);
        var points = Cartesian.PlacesOf(Atoms);
        Cartesian[] lattice = [new(width, 0, 0), new(shear, height, 0), new(0, 0, period)];
        var search = new NeighbourSearch(points, lattice, ClosestApproach);
        var near = new List<(int Index, Cartesian Step)>();
        for (int i = 0; i < points.Length; i++)
        {
            search.Find(points[i], near);
            foreach (var (j, step) in near)
            {
                if (j != i)
                {
                    throw Guard.Bad(name,
                        $"Atoms {i + 1} ({Atoms[i].Element} at {Atoms[i].Position}) and {j + 1} ({Atoms[j].Element} " +
                        $"at {Atoms[j].Position}) overlap: with periodic images they are {step.Norm:G3} Å apart. " +
                        $"Remove the duplicate, or check the period, the box and the unit of length.");
                }
            }
        }
    }

    private static void RejectTooMany(double atoms, FormattableString wire, string name)
    {
        if (atoms > MostAtoms)
        {
            throw Guard.Bad(name,
                $"{wire} has about {atoms:G3} atoms in a period, and no more than {MostAtoms} can be built. " +
                $"Give a smaller size.");
        }
    }
}
