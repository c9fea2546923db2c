namespace Bloch;

/// <summary>How closely a reduced chain must follow the full one, for a relative error of the current.</summary>
internal readonly record struct ReductionTolerances(double RelativeError)
{
    /// <summary>The share of that error that a transmission may have.</summary>
    public const double Share = 0.6;

    /// <summary>The largest relative error of a transmission through a barrier.</summary>
    public double Transmission => Share * RelativeError;

    /// <summary>That of a decay constant. A transmission of 1e-8 has 18 times its relative error.</summary>
    public double Decay => 0.04 * RelativeError;

    /// <summary>The largest error of a band, eV. At room temperature it takes a sixth of the current's.</summary>
    public double Band => 4e-3 * RelativeError;
}
