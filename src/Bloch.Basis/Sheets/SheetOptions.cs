namespace Bloch;

/// <summary>How a sheet's sum over transverse wave vectors chooses its points.</summary>
public sealed record SheetOptions
{
    // The tightest tolerance that may be asked for.
    private const double LeastTolerance = 1e-9;

    // The loosest tolerance that may be asked for.
    private const double GreatestTolerance = 0.5;

    /// <summary>The relative error of a charge, a current or a transmission. The default is 1%.</summary>
    public double Tolerance
    {
        get;
        init
        {
            if (value is not (>= LeastTolerance and <= GreatestTolerance))
            {
                throw Guard.Bad(nameof(Tolerance), $"{value} cannot be a relative error. Give 1e-9 to 0.5.");
            }

            field = value;
        }
    } = 0.01;

    /// <summary>
    /// The temperature that the first, even grid suits: 300 K, or a simulation's own if that is higher. Results refine
    /// that grid wherever they need it, so a lower one is of use only for a picture of the density of states.
    /// </summary>
    public Temperature? Temperature
    {
        get;
        init => field = value is { } given ? Reservoirs.Checked(given) : null;
    }
}
