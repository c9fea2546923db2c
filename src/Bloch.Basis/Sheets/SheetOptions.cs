namespace Bloch;

/// <summary>How a sheet's sum over transverse wave vectors chooses its points.</summary>
public sealed record SheetOptions
{
    // The tightest tolerance that may be asked for.
    private const double LeastTolerance = 1e-9;

    // The loosest tolerance that may be asked for.
    private const double GreatestTolerance = 0.5;

    private readonly double? tolerance;

    /// <summary>
    /// The relative error of a charge, a current or a transmission. Unless it is set, it is the simulation's accuracy,
    /// and so 0.5% by default.
    /// </summary>
    public double Tolerance
    {
        get => tolerance ?? Accuracy.DefaultRelativeError;
        init
        {
            if (value is not (>= LeastTolerance and <= GreatestTolerance))
            {
                throw Guard.Bad(nameof(Tolerance), $"{value} cannot be a relative error. Give 1e-9 to 0.5.");
            }

            tolerance = value;
        }
    }

    /// <summary>
    /// The temperature that the first, even grid suits: 300 K, or a simulation's own if that is higher. Results refine
    /// that grid wherever they need it, so a lower one is of use only for a picture of the density of states.
    /// </summary>
    public Temperature? Temperature
    {
        get;
        init => field = value is { } given ? Reservoirs.Checked(given) : null;
    }

    /// <summary>Whether the even grid should be one that can be graded, as a simulation's is.</summary>
    internal bool IsForGrading { get; init; }

    /// <summary>The tolerance, if it is set.</summary>
    internal double? GivenTolerance => tolerance;

    /// <summary>The same, with a relative error as the tolerance unless one is set.</summary>
    internal SheetOptions For(double relativeError) => this with { Tolerance = tolerance ?? relativeError };
}
