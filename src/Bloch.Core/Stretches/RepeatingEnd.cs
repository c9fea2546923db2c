namespace Bloch;

/// <summary>The translation under which one end of a list of atoms repeats, and the range over which it does.</summary>
/// <param name="Repeat">The translation. It points from that end inward.</param>
/// <param name="Start">The coordinate along the translation at which the repeating part starts, Å.</param>
/// <param name="End">The coordinate at which it ends, Å.</param>
/// <param name="Misfits">The first few atoms that have no copy one period away.</param>
internal sealed record RepeatingEnd(Cartesian Repeat, double Start, double End, int[] Misfits)
{
    /// <summary>The depth of an end that is ignored, Å: a cut may be ragged by about a bond.</summary>
    public const double Ragged = 1.6;

    // Å. A shorter run of copies proves nothing: in graphene, any few rows repeat by a bond.
    private const double LeastProof = 4;

    public double Period => Repeat.Norm;

    /// <summary>The length of the part whose atoms have a copy one period further in, Å.</summary>
    public double CopiedLength => End - Start - Period;

    /// <summary>Whether a whole period, and no less than a few bonds, has its copy.</summary>
    public bool IsProven => End - Start >= Period + Math.Max(Period, LeastProof) - 1e-3;
}
