namespace Bloch.IO;

/// <summary>Atoms without a lattice, taken for one period of a wire or a longer piece of it.</summary>
internal sealed class FinitePiece(Snapshot file, Site[] sites, double tolerance)
{
    // The ends of a piece may be ragged by about a bond.
    private const double RaggedEnd = 1.6;

    private static readonly Cartesian[] Axes = [new(0, 0, 1), new(1, 0, 0), new(0, 1, 0)];

    private readonly SiteFinder finder = new(sites);

    /// <summary>The endless wire of this period, along the given axis or else the only one that fits.</summary>
    public Wire Fold(double period, Cartesian? axis)
    {
        List<Cartesian> axes = axis is { } given ? [given] : sites.Length == 1 ? [Axes[0]] : Candidates(period);
        var wires = new List<Wire>();
        var faults = new List<(Cartesian Axis, StructureFormatException Error)>();
        foreach (Cartesian direction in axes)
        {
            try
            {
                wires.Add(FoldAlong(period * direction));
            }
            catch (StructureFormatException error) when (axes.Count > 1)
            {
                faults.Add((direction, error));
            }
        }

        return wires switch
        {
            [var wire, ..] when wires.All(w => Lattices.AreParallel(w.Repeat, wire.Repeat)) => wire,
            [] => throw NoAxisError(period, faults),
            _ => throw file.Error(
                $"The atoms make a wire of period {period} Å both along {wires[0].Repeat.Unit} and along "
                + $"{wires[^1].Repeat.Unit}. Set the Axis option."),
        };
    }

    /// <summary>
    /// The shortest repeat that the atoms prove; null if there is none. Every atom must have a copy, the piece must
    /// show every bond of the wire, and <see cref="Fold"/> must accept the repeat.
    /// </summary>
    public Cartesian? ProvenRepeat() => Translations().Take(500).Where(IsProven).Cast<Cartesian?>().FirstOrDefault();

    private bool IsProven(Cartesian repeat)
    {
        bool IsAt(Site site, Cartesian place) => finder.StepTo(site.Element, place) is not null;
        if (!sites.All(s => IsAt(s, s.Position + repeat) || IsAt(s, s.Position - repeat)))
        {
            return false;
        }

        try
        {
            return new BondingCheck(file, sites, FoldAlong(repeat), tolerance).PieceShowsEveryBond();
        }
        catch (StructureFormatException)
        {
            return false;
        }
    }

    private StructureFormatException NoAxisError(double period,
        List<(Cartesian Axis, StructureFormatException Error)> faults)
    {
        var (axis, likeliest) = faults.MaxBy(f => Mismatches(period * f.Axis).Length);
        var shown = Axes.Contains(axis) ? faults.Take(Axes.Length).OrderBy(f => f.Axis != axis).ToList()
            : [(axis, likeliest)];
        string reasons = string.Concat(shown.Select(f => $"\n  Along {f.Axis}: {f.Error.Cause}"));
        return new StructureFormatException(file.Path, likeliest.Line,
            $"The atoms make no wire of period {period} Å. Check the Period option; one period along an oblique axis "
            + $"needs the Axis option too.{reasons}");
    }

    private List<Cartesian> Candidates(double period)
    {
        List<Cartesian> axes = [.. Axes];
        var oblique = Translations().Where(t => Math.Abs(t.Norm - period) <= WireFinder.PeriodRounding).Take(24);
        foreach (Cartesian translation in oblique)
        {
            if (axes.All(a => a.Cross(translation).Norm > Lattices.MatchDistance / 2))
            {
                axes.Add(translation.Unit);
            }
        }

        return axes;
    }

    // The steps from an atom in the middle to the others of its element, the shortest first.
    private IEnumerable<Cartesian> Translations()
    {
        Cartesian centre = Lattices.Mean([.. sites.Select(s => s.Position)]);
        Site middle = sites.MinBy(s => (s.Position - centre).Norm);
        return sites.Where(s => s.Element == middle.Element && s.Number != middle.Number)
            .Select(s => s.Position - middle.Position).OrderBy(t => t.Norm);
    }

    // By how much the translation misses, for each atom that has a copy there.
    private Cartesian[] Mismatches(Cartesian repeat) =>
        [.. sites.Select(s => finder.StepTo(s.Element, s.Position + repeat)).OfType<Cartesian>()];

    // The atoms whose copy should lie well within the piece, and is not there. An atom appears once for each.
    private IEnumerable<Site> AtomsWithoutCopy(Cartesian repeat)
    {
        Cartesian axis = repeat.Unit;
        double low = sites.Min(s => s.Position.Dot(axis)) + RaggedEnd;
        double high = sites.Max(s => s.Position.Dot(axis)) - RaggedEnd;
        return from site in sites
               from place in (Cartesian[])[site.Position + repeat, site.Position - repeat]
               where place.Dot(axis) > low && place.Dot(axis) < high && finder.StepTo(site.Element, place) is null
               select site;
    }

    private Wire FoldAlong(Cartesian repeat)
    {
        Site[] uncopied =
            [.. AtomsWithoutCopy(repeat).CountBy(s => s).OrderByDescending(c => c.Value).Select(c => c.Key)];
        if (uncopied.Length > 0)
        {
            throw file.Error(uncopied[0],
                $"The structure does not repeat every {repeat.Norm:G7} Å, as these atoms lack a copy a period away: "
                + $"{Site.List(uncopied)}.");
        }

        Wire wire = Folding.Fold(file, sites, Refined(repeat), tolerance);
        Bonds.RejectOverlaps(file, wire.Sites, [wire.Repeat], "The period is too short, or the piece has capped ends.");
        if (new BondGraph(wire.Sites, [wire.Repeat], Bonds.Covalent).Dimensions == 0)
        {
            throw file.Error(
                $"No bond joins one period to the next. The period is too long, or the atoms are a molecule.");
        }

        new BondingCheck(file, sites, wire, tolerance).RejectChanges();
        return wire;
    }

    // The option is typed with few decimals. In a piece of several periods the copies give a more exact vector.
    private Cartesian Refined(Cartesian repeat)
    {
        if (Mismatches(repeat) is not { Length: > 0 } steps)
        {
            return repeat;
        }

        Cartesian measured = repeat + Lattices.Mean(steps);
        double error = Math.Abs(measured.Norm - repeat.Norm);
        double periods = (double)sites.Length / (sites.Length - steps.Length);
        if (error > WireFinder.PeriodRounding || measured.Norm < Crystal.ClosestApproach)
        {
            throw file.Error(
                $"The structure does not repeat every {repeat.Norm:G7} Å: like atoms miss that distance by {error:G2} "
                + $"Å. Correct the Period option, or drop it to be told any period that the atoms prove.");
        }

        return error * periods < tolerance / 2 ? repeat.Norm * measured.Unit : measured;
    }
}
