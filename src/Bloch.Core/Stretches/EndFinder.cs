namespace Bloch;

/// <summary>Finds the axis of atoms that are cut from a device, and how each of their two ends repeats.</summary>
/// <param name="atoms">The atoms.</param>
/// <param name="tolerance">How far an atom may be from its place in a lead, Å.</param>
/// <param name="sheetWidth">The repeat of a sheet along x; null for a wire.</param>
internal sealed class EndFinder(Atom[] atoms, double tolerance, Length? sheetWidth)
{
    // The tangent of the angle by which a principal axis of the atoms may miss the wire's.
    private const double PrincipalAxisSlant = 0.6;

    // The tangent of the angle by which the axis of one lead may miss that of the other.
    private const double LeadSlant = 0.01;

    private readonly RepeatSearch repeats = new(atoms, tolerance, sheetWidth);

    /// <summary>The source's end and the drain's. It throws if either does not repeat.</summary>
    /// <param name="knownAxis">The direction from source to drain, if it is known.</param>
    public (RepeatingEnd Source, RepeatingEnd Drain) Find(Cartesian? knownAxis)
    {
        Cartesian[] guesses = knownAxis is { } known ? [known] : Cartesian.PrincipalAxes(atoms);
        double slant = knownAxis is null ? PrincipalAxisSlant : 0;
        RepeatingEnd? unproven = null;
        List<(RepeatingEnd Source, RepeatingEnd Drain, int Unsaturated)> proven = [];
        foreach (var guess in guesses)
        {
            var eitherEnd = EitherEnd(guess, slant);
            if (eitherEnd is not { IsProven: true })
            {
                unproven ??= eitherEnd;
                continue;
            }

            var axis = knownAxis ?? FromSourceToDrain(eitherEnd.Repeat.Unit);
            var source = repeats.Find(axis, LeadSlant);
            var drain = repeats.Find(-1 * axis, LeadSlant);
            if (source is not { IsProven: true } || drain is not { IsProven: true })
            {
                unproven = source is { IsProven: true } ? drain : source;
                break;
            }

            // A short piece of a wide ribbon repeats across it too, but then as a wire with bare edges. So the axis
            // with the fewest dangling bonds wins.
            int unsaturated = CountUnsaturated(axis, source.Start + 0.5, -drain.Start - 0.5);
            proven.Add((source, drain, unsaturated));
            if (unsaturated == 0)
            {
                break;
            }
        }

        if (proven.Count == 0)
        {
            throw DoesNotRepeat(unproven);
        }

        var best = proven.MinBy(ends => ends.Unsaturated);
        return (best.Source, best.Drain);
    }

    private RepeatingEnd? EitherEnd(Cartesian axis, double slant)
    {
        var lower = repeats.Find(axis, slant);
        return lower is { IsProven: true } ? lower : repeats.Find(-1 * axis, slant);
    }

    /// <summary>The atoms with dangling bonds in a range along an axis, Å.</summary>
    private int CountUnsaturated(Cartesian axis, double from, double to)
    {
        var bonding = new Bonding(atoms, null, sheetWidth);
        return Enumerable.Range(0, atoms.Length).Count(i =>
        {
            double along = Cartesian.Of(atoms[i].Position).Dot(axis);
            return along > from && along < to && bonding.DanglingBonds(i) > 0;
        });
    }

    // A stretch along z runs upward. Any other runs towards its last atom, which no turn in space can change.
    private Cartesian FromSourceToDrain(Cartesian axis)
    {
        double[] along = [.. atoms.Select(atom => Cartesian.Of(atom.Position).Dot(axis))];
        bool isAlongZ = Math.Abs(axis.Z) > 0.9999;
        bool isForward = isAlongZ ? axis.Z > 0 : 2 * along[^1] > along.Min() + along.Max();
        return isForward ? axis : -1 * axis;
    }

    private ArgumentException DoesNotRepeat(RepeatingEnd? end)
    {
        string misfits = "";
        if (end is { Misfits.Length: > 0 })
        {
            string names = string.Join(", ", end.Misfits.Select(i => atoms[i].Name(i)));
            misfits = $": these lack a copy a period away: {names}";
        }

        if (sheetWidth is { } width)
        {
            return Guard.Bad(nameof(atoms),
                $"An end of the stretch does not repeat along z{misfits}. Each end must hold two periods of a " +
                $"perfect sheet and 2 Å more, to {tolerance} Å. Add cells there, raise the tolerance, or check that " +
                $"the current runs along z and that the sheet repeats along x every {width}.");
        }

        return Guard.Bad(nameof(atoms),
            $"An end of the stretch does not repeat{misfits}. Each end must hold two periods of a perfect wire and " +
            $"2 Å more, on parallel axes, to {tolerance} Å. Add cells there, or raise the tolerance.");
    }
}
