namespace Bloch;

/// <summary>The radial part β(r) of a pseudopotential's projectors β(r) Y_lm. Immutable.</summary>
public sealed class RadialProjector
{
    /// <summary>A projector from a table. It is a cubic spline, and zero beyond the last row.</summary>
    /// <param name="angularMomentum">l, from 0 to 3.</param>
    /// <param name="table">Rows of a distance, ascending from 0 or near it, and r β(r) in Å^(-1/2).</param>
    /// <param name="totalAngularMomentum">j = l ± 1/2, with spin-orbit coupling.</param>
    public RadialProjector(
        int angularMomentum, IEnumerable<(Length Radius, double Value)> table, double? totalAngularMomentum = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        if (angularMomentum is < 0 or > 3)
        {
            throw Guard.Bad(nameof(angularMomentum), $"A projector cannot have l = {angularMomentum}. Give 0 to 3.");
        }

        if (totalAngularMomentum is { } j && !(j > 0 && Math.Abs(j - angularMomentum) == 0.5))
        {
            throw Guard.Bad(nameof(totalAngularMomentum),
                $"A projector of l = {angularMomentum} cannot have j = {j}. Give l ± 1/2, above zero.");
        }

        AngularMomentum = angularMomentum;
        TotalAngularMomentum = totalAngularMomentum;
        Table = [.. table];
        Guard.AtLeast(Table.Count, 4, "the number of rows in the table of a projector", nameof(table));
        foreach (var (i, (radius, value)) in Table.Index())
        {
            bool outOfOrder = i == 0 ? radius.Angstroms < 0 : radius <= Table[i - 1].Radius;
            if (!double.IsFinite(value) || outOfOrder)
            {
                throw Guard.Bad(nameof(table),
                    $"Row {i + 1} of a projector is {value} at {radius}. Give finite rows that ascend from 0.");
            }
        }
    }

    /// <summary>l.</summary>
    public int AngularMomentum { get; }

    /// <summary>j, or null without spin-orbit coupling.</summary>
    public double? TotalAngularMomentum { get; }

    /// <summary>Rows of a distance and r β(r) in Å^(-1/2).</summary>
    public IReadOnlyList<(Length Radius, double Value)> Table { get; }

    /// <summary>The weight of each row in a radial integral, in Å, if the run's own rule must be followed.</summary>
    /// <remarks>
    /// The projectors of a PAW atom have sharp kinks, at which that rule errs. The run's waves are normalised with the
    /// error in it, so an exact integral would move their levels by some meV.
    /// </remarks>
    internal double[]? Weights { get; init; }
}
