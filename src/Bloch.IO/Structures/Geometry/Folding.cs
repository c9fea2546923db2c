namespace Bloch.IO;

/// <summary>Atoms folded into one period, each group of copies replaced by its mean.</summary>
internal sealed class Folding
{
    private readonly List<(Site Site, double Distance)> displaced = [];

    private Folding(Site[] sites, Cartesian repeat, double tolerance, int? copies)
    {
        var search = Lattices.Search(sites, [repeat], Lattices.SamePlace);
        var group = new List<(int Index, Cartesian Step)>();
        var taken = new bool[sites.Length];
        var folded = new List<Site>();
        for (int i = 0; i < sites.Length; i++)
        {
            if (taken[i])
            {
                continue;
            }

            search.Find(sites[i].Position, group);
            group.RemoveAll(n => taken[n.Index] || sites[n.Index].Element != sites[i].Element);
            Cartesian mean = Lattices.Mean([.. group.Select(n => n.Step)]);
            folded.Add(sites[i] with { Position = sites[i].Position + mean });
            group.ForEach(n => taken[n.Index] = true);
            if (group.Count < copies)
            {
                displaced.AddRange(group.Select(n => (sites[n.Index], (double)(copies - group.Count))));
                HasGaps = true;
            }
            else if (group.Any(n => (n.Step - mean).Norm > tolerance))
            {
                Blame(sites, group, tolerance);
            }
        }

        Wire = new Wire([.. folded], repeat);
    }

    private Wire Wire { get; }

    private bool HasGaps { get; }

    /// <summary>Folds atoms by a vector, or names those that do not repeat.</summary>
    public static Wire Fold(Snapshot file, Site[] sites, Cartesian repeat, double tolerance, int? copies = null)
    {
        var folding = new Folding(sites, repeat, tolerance, copies);
        return folding.displaced.Count == 0 ? folding.Wire
            : throw folding.Refusal(file,
                $"Correct them or the Period option, or raise the Tolerance option to average small differences.");
    }

    /// <summary>Folds a cell that is said to hold so many periods.</summary>
    public static Wire Divide(Snapshot file, Wire wire, int copies, double tolerance) =>
        Fold(file, wire.Sites, 1.0 / copies * wire.Repeat, tolerance, copies);

    /// <summary>
    /// Reduces a cell to its shortest period. A cell that would reduce but for a few slightly displaced atoms may be a
    /// slip or a defect, and is refused if it must be clear. One in which most atoms move, such as a dimerised chain,
    /// is a crystal of the longer period.
    /// </summary>
    public static Wire Shortest(Snapshot file, Wire wire, double tolerance, bool mustBeClear)
    {
        int[] counts = [.. wire.Sites.CountBy(s => s.Element).Select(c => c.Value)];
        var finder = new SiteFinder(wire.Sites, wire.Repeat);
        for (int copies = (int)Math.Min(counts.Min(), wire.Repeat.Norm / Crystal.ClosestApproach); copies > 1; copies--)
        {
            Cartesian repeat = 1.0 / copies * wire.Repeat;
            if (counts.Any(c => c % copies != 0)
                || wire.Sites.Any(s => finder.StepTo(s.Element, s.Position + repeat) is null))
            {
                continue;
            }

            var folding = new Folding(wire.Sites, repeat, tolerance, copies);
            if (folding.displaced.Count == 0)
            {
                return folding.Wire;
            }

            if (mustBeClear && !folding.HasGaps && 4 * folding.displaced.Count <= wire.Sites.Length)
            {
                throw folding.Refusal(file,
                    $"Correct them, raise the Tolerance option to average them, or set the Period option to {wire.Repeat.Norm:G7} Å to keep the cell as it is.");
            }
        }

        return wire;
    }

    // The median, unlike the mean, stays with the sound copies. Of two copies neither is known to be the sound one.
    private void Blame(Site[] sites, List<(int Index, Cartesian Step)> group, double tolerance)
    {
        double Median(Func<Cartesian, double> part)
        {
            double[] values = [.. group.Select(n => part(n.Step)).Order()];
            return (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
        }

        Cartesian median = new(Median(s => s.X), Median(s => s.Y), Median(s => s.Z));
        double least = Math.Min(tolerance, group.Max(n => (n.Step - median).Norm));
        displaced.AddRange(group.Select(n => (sites[n.Index], Distance: (n.Step - median).Norm))
            .Where(d => d.Distance >= least));
    }

    private StructureFormatException Refusal(Snapshot file, FormattableString cure)
    {
        Site[] worst = [.. displaced.OrderByDescending(d => Math.Round(d.Distance, 6)).ThenBy(d => d.Site.Number)
            .Select(d => d.Site)];
        FormattableString how = HasGaps ? (FormattableString)$"lack a copy in some period"
            : $"lie up to {displaced.Max(d => d.Distance):G2} Å from their periodic places";
        return file.Error(worst[0],
            $"The structure does not quite repeat every {Wire.Repeat.Norm:G7} Å, as these atoms {how}: {Site.List(worst)}. {cure}");
    }
}
