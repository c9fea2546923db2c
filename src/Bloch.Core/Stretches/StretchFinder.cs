namespace Bloch;

/// <summary>
/// Makes a stretch of atoms that are cut from a device: it averages each end into a lead, and moves the atoms that
/// belong to a lead exactly onto their places in it.
/// </summary>
/// <param name="given">The atoms. Those of a wire may lie anywhere in space.</param>
/// <param name="tolerance">How far an atom may be from its place in a lead, Å.</param>
/// <param name="sheetWidth">The repeat along x of a sheet, whose current runs along z; null for a wire.</param>
internal sealed class StretchFinder(Atom[] given, double tolerance, Length? sheetWidth)
{
    // Å. The usual margin about a defect. The cells are laid so that few are needed to hold the defect and its margins.
    private const double Margin = 1.8;

    /// <param name="axis">The direction from source to drain, if it is known. For a sheet it must be z.</param>
    public WireStretch Find(Cartesian? axis)
    {
        var (sourceEnd, drainEnd) = new EndFinder(given, tolerance, sheetWidth).Find(axis);
        Atom[] atoms = given;
        if (sheetWidth is null)
        {
            atoms = TurnedToZ(given, (sourceEnd.Repeat.Unit - drainEnd.Repeat.Unit).Unit);
        }

        // The drain's end is measured along −z.
        var sourceRun = new PerfectRun(sourceEnd.Start, sourceEnd.End, sourceEnd.Period);
        var drainRun = new PerfectRun(-drainEnd.End, -drainEnd.Start, drainEnd.Period);
        var frame = FrameOf(atoms, sourceRun, drainRun);
        atoms = frame.Place(atoms);
        var leads = LeadsOf(atoms, sourceRun, drainRun, frame);
        var (start, end) = Contacts(leads, sourceRun, drainRun);

        // The ragged ends, and half a period more, are replaced by the leads' own atoms.
        double keptFrom = sourceRun.From + (sourceRun.Period / 2);
        double keptTo = drainRun.To - (drainRun.Period / 2);

        // Where two leads have atoms in common, those of a sheet change sides at the junction, and a wire's halfway.
        double divide = sheetWidth is null ? (keptFrom + keptTo) / 2 : (sourceRun.To + drainRun.From) / 2;
        Atom[] body =
        [
            .. Between(leads.Source, start, keptFrom),
            .. Snapped(atoms, leads, divide).Where(atom => IsBetween(atom, keptFrom, keptTo)),
            .. Between(leads.Drain, keptTo, end),
        ];

        var toOrigin = new Cartesian(0, 0, -start);
        var source = leads.Source.Shifted(toOrigin);
        var drain = leads.Shift is null ? leads.Drain.Shifted(new(0, 0, -end)) : source;
        body = frame.Symmetrised([.. body.Select(atom => atom.Shifted(toOrigin))], null);
        return WireStretch.Create(source, drain, body, end - start);
    }

    private static double Z(Atom atom) => atom.Position.Z.Angstroms;

    private static bool IsBetween(Atom atom, double from, double to) =>
        Z(atom) >= from - Crystal.OnPlane && Z(atom) < to - Crystal.OnPlane;

    private static Atom[] TurnedToZ(Atom[] atoms, Cartesian z)
    {
        var x = z.Normal;
        var y = z.Cross(x);
        return Array.ConvertAll(atoms, atom =>
        {
            var r = Cartesian.Of(atom.Position);
            return atom with { Position = Position.FromAngstroms(r.Dot(x), r.Dot(y), r.Dot(z)) };
        });
    }

    /// <summary>The atoms of an endless lead in a range of z.</summary>
    private static IEnumerable<Atom> Between(Crystal lead, double from, double to)
    {
        double period = lead.Period.Angstroms;
        int cells = (int)((to - from) / period) + 2;
        return lead.Repeated(period * Math.Floor(from / period), cells).Where(atom => IsBetween(atom, from, to));
    }

    /// <summary>The z of both contacts: whole periods from planes that are laid about the differing part.</summary>
    private static (double Start, double End) Contacts(Leads leads, PerfectRun sourceRun, PerfectRun drainRun)
    {
        double meanPeriod = (sourceRun.Period + drainRun.Period) / 2;
        double low = Math.Min(sourceRun.To, drainRun.From);
        double high = Math.Max(sourceRun.To, drainRun.From);
        double differingLength = Math.Ceiling((high - low + (2 * Margin)) / meanPeriod) * meanPeriod;

        // One lead that runs through from end to end has no differing part to lay the planes about.
        bool isPerfect = leads.Shift is not null && sourceRun.To > drainRun.From;
        double sourcePlane = isPerfect ? sourceRun.From : (low + high - differingLength) / 2;
        double drainPlane = sourcePlane + (leads.Shift ?? differingLength);

        double sourcePeriod = leads.Source.Period.Angstroms;
        double drainPeriod = leads.Drain.Period.Angstroms;
        double start = sourcePlane + (sourcePeriod * Math.Floor((sourceRun.From - 1 - sourcePlane) / sourcePeriod));
        double end = drainPlane + (drainPeriod * Math.Ceiling((drainRun.To + 1 - drainPlane) / drainPeriod));
        return (start, end);
    }

    private CrossFrame FrameOf(Atom[] atoms, PerfectRun sourceRun, PerfectRun drainRun)
    {
        var source = MeanLead(atoms, sourceRun);
        Atom[] Within(double from, double to) => [.. atoms.Where(atom => Z(atom) > from && Z(atom) < to)];
        if (source.IsSheet)
        {
            return CrossFrame.OfSheet(source, Within(sourceRun.From, drainRun.To), tolerance);
        }

        var middle = Within(sourceRun.To - sourceRun.Period, drainRun.From + drainRun.Period);
        return CrossFrame.OfWire(source, middle, tolerance);
    }

    private Leads LeadsOf(Atom[] atoms, PerfectRun sourceRun, PerfectRun drainRun, CrossFrame frame)
    {
        bool samePeriod = Math.Abs(sourceRun.Period - drainRun.Period) < tolerance / 2;
        double meanPeriod = (sourceRun.Period + drainRun.Period) / 2;
        Crystal LeadOf(PerfectRun run)
        {
            var lead = MeanLead(atoms, samePeriod ? run with { Period = meanPeriod } : run);
            return Crystal.InDefaultBox(frame.Symmetrised([.. lead.Atoms], lead.Period), lead.Period, sheetWidth);
        }

        var source = LeadOf(sourceRun);
        var drain = LeadOf(drainRun);
        if (samePeriod && ShiftBetween(source, drain) is { } shift)
        {
            return new(source, source.Shifted(new(0, 0, shift)), shift);
        }

        return new(source, drain, null);
    }

    /// <summary>The lead whose atoms are the means of their copies in a run.</summary>
    private Crystal MeanLead(Atom[] atoms, PerfectRun run)
    {
        Atom[] inRun = [.. atoms.Where(atom => Z(atom) > run.From + tolerance && Z(atom) < run.To - tolerance)];
        var points = Cartesian.PlacesOf(inRun);
        var search = NeighbourSearch.Along(points, run.Period, Crystal.ClosestApproach / 2, sheetWidth?.Angstroms);
        List<(int Index, Cartesian Step)> copies = [];
        bool[] isAveraged = new bool[inRun.Length];
        List<Atom> cell = [];
        for (int i = 0; i < inRun.Length; i++)
        {
            if (isAveraged[i])
            {
                continue;
            }

            search.Find(points[i], copies);
            foreach (var copy in copies)
            {
                isAveraged[copy.Index] = true;
            }

            var meanStep = 1.0 / copies.Count * Cartesian.Sum(copies.Select(copy => copy.Step));
            cell.Add(inRun[i].Shifted(meanStep));
        }

        return Crystal.InDefaultBox([.. cell], Length.FromAngstroms(run.Period), sheetWidth);
    }

    /// <summary>The least shift along z that turns one lead into another, if there is one.</summary>
    private double? ShiftBetween(Crystal source, Crystal drain)
    {
        if (source.Atoms.Count != drain.Atoms.Count)
        {
            return null;
        }

        // Such a shift takes the source's first atom to one of the drain's.
        var candidates = drain.Atoms
            .Select(atom => Math.IEEERemainder(Z(atom) - Z(source.Atoms[0]), source.Period.Angstroms))
            .OrderBy(Math.Abs);
        foreach (double candidate in candidates)
        {
            double shift = Math.Abs(candidate) < 2 * tolerance ? 0 : candidate;
            var steps = StepsToSites(source.Shifted(new(0, 0, shift)), drain.Atoms);
            if (steps.All(step => step is not null))
            {
                return shift;
            }
        }

        return null;
    }

    /// <summary>For each atom, the step to its place in a lead; null if it is not near one.</summary>
    private Cartesian?[] StepsToSites(Crystal lead, IReadOnlyList<Atom> atoms)
    {
        var search = NeighbourSearch.Along(
            Cartesian.PlacesOf(lead.Atoms), lead.Period.Angstroms, 2 * tolerance, sheetWidth?.Angstroms);
        List<(int Index, Cartesian Step)> near = [];
        var steps = new Cartesian?[atoms.Count];
        for (int i = 0; i < atoms.Count; i++)
        {
            search.Find(Cartesian.Of(atoms[i].Position), near);
            if (near is [var (site, step)] && lead.Atoms[site].Element == atoms[i].Element)
            {
                steps[i] = step;
            }
        }

        return steps;
    }

    /// <summary>
    /// The atoms, each moved to its place in a lead if it has one. An atom that has a place in both leads takes the
    /// source's below the z that divides them, and the drain's above.
    /// </summary>
    private IEnumerable<Atom> Snapped(Atom[] atoms, Leads leads, double divide)
    {
        var toSource = StepsToSites(leads.Source, atoms);
        var toDrain = StepsToSites(leads.Drain, atoms);
        for (int i = 0; i < atoms.Length; i++)
        {
            var step = Z(atoms[i]) < divide ? toSource[i] ?? toDrain[i] : toDrain[i] ?? toSource[i];
            yield return atoms[i].Shifted(step ?? default);
        }
    }

    /// <summary>A range of z over which the atoms repeat with a period; all in Å.</summary>
    private readonly record struct PerfectRun(double From, double To, double Period);

    /// <summary>Both leads, in the coordinates of the atoms.</summary>
    /// <param name="Source">The source's.</param>
    /// <param name="Drain">The drain's.</param>
    /// <param name="Shift">The shift along z that turns the source into the drain, Å; null if they differ.</param>
    private sealed record Leads(Crystal Source, Crystal Drain, double? Shift);
}
