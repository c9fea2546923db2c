namespace Bloch;

/// <summary>How a sheet's sum over transverse wave vectors chooses its points.</summary>
public sealed record SheetOptions
{
    /// <summary>The relative error of the charge and the current at the band edges. The default is 1%.</summary>
    public double Tolerance
    {
        get;
        init => field = value is >= 1e-9 and <= 0.5 ? value
            : throw Guard.Bad(nameof(Tolerance), $"{value} cannot be a relative error. Give 1e-9 to 0.5.");
    } = 0.01;

    /// <summary>The lowest temperature for which that holds. By default a simulation's own, or else 300 K.</summary>
    public Temperature? Temperature { get; init => field = value is { } given ? Reservoirs.Checked(given) : null; }
}
