namespace Bloch.IO;

/// <summary>Atoms without a lattice, taken for one period of a wire or a longer piece of it.</summary>
internal sealed class FinitePiece(Snapshot file, Site[] sites, double tolerance)
{
    // The ends of a piece may be ragged by about a bond.
    private const double RaggedEnd = 1.6;

    private static readonly Cartesian[] Axes = [new(0, 0, 1), new(1, 0, 0), new(0, 1, 0)];

    private readonly SiteFinder finder = new(sites);

    /// <summary>
    /// The endless wire of this period, along the given axis or else the only one along which it fits.
    /// </summary>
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
            [] => throw NoAxis(period, faults),
            _ => throw file.Error(
                $"The atoms make a wire of period {period} Å both along {wires[0].Repeat.Unit} and along {wires[^1].Repeat.Unit}. Set the Axis option."),
        };
    }

    /// <summary>The shortest translation that takes the piece onto itself, ends aside; null if none is seen.</summary>
    public double? GuessPeriod() => Translations().Take(500)
        .Where(t => !Uncopied(t).Any() && 3 * Steps(t).Length >= sites.Length).Select(t => (double?)t.Norm)
        .FirstOrDefault();

    private StructureFormatException NoAxis(double period,
        List<(Cartesian Axis, StructureFormatException Error)> faults)
    {
        var (axis, likeliest) = faults.MaxBy(f => Steps(period * f.Axis).Length);
        var shown = Axes.Contains(axis) ? faults.Take(Axes.Length).OrderBy(f => f.Axis != axis).ToList()
            : [(axis, likeliest)];
        string reasons = string.Concat(shown.Select(f => $"\n  Along {f.Axis}: {f.Error.Cause}"));
        return new StructureFormatException(file.Path, likeliest.Line,
            $"The atoms make no wire of period {period} Å. Check the Period option; one period along an oblique axis needs the Axis option too.{reasons}");
    }

    private List<Cartesian> Candidates(double period)
    {
        List<Cartesian> axes = [.. Axes];
        var oblique = Translations().Where(t => Math.Abs(t.Norm - period) <= WireFinder.PeriodRounding).Take(24);
        foreach (Cartesian translation in oblique)
        {
            if (axes.All(a => a.Cross(translation).Norm > Lattices.SamePlace / 2))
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
    private Cartesian[] Steps(Cartesian repeat) =>
        [.. sites.Select(s => finder.StepTo(s.Element, s.Position + repeat)).OfType<Cartesian>()];

    // The atoms whose copy should lie well within the piece, and is not there. An atom appears once for each.
    private IEnumerable<Site> Uncopied(Cartesian repeat)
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
        Site[] uncopied = [.. Uncopied(repeat).CountBy(s => s).OrderByDescending(c => c.Value).Select(c => c.Key)];
        if (uncopied.Length > 0)
        {
            throw file.Error(uncopied[0],
                $"The structure does not repeat every {repeat.Norm:G7} Å, as these atoms lack a copy a period away: {Site.List(uncopied)}.");
        }

        Wire wire = Folding.Fold(file, sites, Refined(repeat), tolerance);
        Bonds.RejectOverlaps(file, wire.Sites, [wire.Repeat], "The period is too short, or the piece has capped ends.");
        if (new Network(wire.Sites, [wire.Repeat], Bonds.Covalent).Dimensions == 0)
        {
            throw file.Error(
                $"No bond joins one period to the next. The period is too long, or the atoms are a molecule.");
        }

        RejectStrainedSeam(wire);
        return wire;
    }

    // A piece of several periods knows its period and axis better than the option does.
    private Cartesian Refined(Cartesian repeat)
    {
        if (Steps(repeat) is not { Length: > 0 } steps)
        {
            return repeat;
        }

        Cartesian measured = repeat + Lattices.Mean(steps);
        double error = Math.Abs(measured.Norm - repeat.Norm);
        double periods = (double)sites.Length / (sites.Length - steps.Length);
        return error > WireFinder.PeriodRounding || measured.Norm < Crystal.ClosestApproach
            ? throw file.Error(
                $"The atoms repeat every {measured.Norm:0.####} Å, not every {repeat.Norm:G7} Å. Correct the Period option.")
            : error * periods < tolerance / 2 ? repeat.Norm * measured.Unit : measured;
    }

    // Nothing else checks the period of a single cell: the bonds that it makes must be like those in the file.
    private void RejectStrainedSeam(Wire wire)
    {
        var known = BondsOf(sites, []).GroupBy(b => (b.From.Element, b.To.Element), b => b.Length)
            .ToDictionary(g => g.Key, g => (Count: g.Count(), Least: g.Min(), Most: g.Max()));
        foreach (var (from, to, length) in BondsOf(wire.Sites, [wire.Repeat]))
        {
            var (count, least, most) = known.GetValueOrDefault((from.Element, to.Element));

            // The more bonds the file shows, the better their range is known.
            double slack = (2 * tolerance) + (count >= 12 ? 0.03 + most - least : count >= 3 ? 0.1 : 0.25);
            bool clash = count == 0 && known.Count > 0 && (from.Element, to.Element) is ("H", "H");
            if (clash || (count > 0 && (length < least - slack || length > most + slack)))
            {
                string usual = clash ? "the file has no such bond"
                    : FormattableString.Invariant($"such bonds in the file are {least:F3} to {most:F3} Å");
                throw file.Error(to,
                    $"This period puts {from} and {to} {length:F3} Å apart, but {usual}. Correct the Period option; if it is right, give the lattice in the file.");
            }
        }
    }

    private static IEnumerable<(Site From, Site To, double Length)> BondsOf(Site[] atoms, Cartesian[] periodic)
    {
        var bonds = new Bonds(atoms, periodic);
        return atoms.SelectMany((atom, i) => bonds.Of(i)
            .Where(b => atom.Element == atoms[b.Index].Element ? b.Index >= i
                : string.CompareOrdinal(atom.Element, atoms[b.Index].Element) < 0)
            .Select(b => (atom, atoms[b.Index], b.Step.Norm)));
    }
}
