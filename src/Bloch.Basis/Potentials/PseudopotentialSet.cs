namespace Bloch;

/// <summary>Potentials for some elements, and the cutoff that suits them. Immutable.</summary>
public sealed class PseudopotentialSet
{
    private const double DiamondAtomVolume = 3.56683 * 3.56683 * 3.56683 / 8;
    private const double SiliconAtomVolume = 5.43 * 5.43 * 5.43 / 8;

    private readonly Dictionary<string, Pseudopotential> potentials = [];

    /// <summary>An empty set, to be filled by <see cref="With"/>.</summary>
    /// <param name="cutoff">The default plane-wave cutoff.</param>
    public PseudopotentialSet(Energy cutoff)
    {
        Guard.Positive(cutoff.Rydbergs, "the cutoff in rydberg", nameof(cutoff));
        Cutoff = cutoff;
    }

    /// <summary>C and H of Kurokawa et al., PRB 61, 12616, at 25 Ry. For ribbons; wrong for thin tubes.</summary>
    public static PseudopotentialSet Kurokawa { get; } = new PseudopotentialSet(Energy.FromRydbergs(25))
        .With("C", Fitted(4, DiamondAtomVolume, q =>
            1.781 * ((0.354 * q * q) - 1.424) / (Math.Exp((0.354 * q * q) - 0.938) + 1)))
        .With("H", Fitted(1, DiamondAtomVolume, q => q <= 2
            ? Cubic(q, -0.397, 0.0275, 0.1745, -0.0531)
            : Cubic(1 / q, 0.0811, -1.086, 2.71, -2.86) / q));

    /// <summary>C of Mayer, Carbon 42, 2057, at 20 Ry. For tubes: π bands only, one electron an atom, no H.</summary>
    public static PseudopotentialSet Mayer { get; } = new PseudopotentialSet(Energy.FromRydbergs(20))
        .With("C", Pseudopotential.FromFormFactor(
            q => Gaussian(q, 10.607, 0.12126) + Gaussian(q, 29.711, 1.9148) + Gaussian(q, -98.911, 0.60078), 1));

    /// <summary>
    /// Si of Zhang, Yeh and Zunger, PRB 48, 11204, and H of Wang and Zunger, J. Chem. Phys. 100, 2394, at 8 Ry. The
    /// overall scale of H has not been checked against its paper.
    /// </summary>
    public static PseudopotentialSet Zunger { get; } = new PseudopotentialSet(Energy.FromRydbergs(8))
        .With("Si", Fitted(4, SiliconAtomVolume, q =>
            0.53706 * ((q * q) - 2.19104) / ((2.05716 * Math.Exp(0.48716 * q * q)) - 1)))
        .With("H", Fitted(1, SiliconAtomVolume, q => 2 * (q <= 2 // The fit is in hartree.
            ? Cubic(q, -0.1416, 0.009802, 0.06231, -0.01895)
            : Cubic(1 / q, 0.02898, -0.3877, 0.9692, -1.022) / q)));

    /// <summary>The default plane-wave cutoff.</summary>
    public Energy Cutoff { get; }

    /// <summary>The potentials by chemical symbol.</summary>
    public IReadOnlyDictionary<string, Pseudopotential> Potentials => potentials.AsReadOnly();

    /// <summary>The set with the potential of one element added or replaced.</summary>
    public PseudopotentialSet With(string element, Pseudopotential potential)
    {
        ArgumentNullException.ThrowIfNull(potential);
        if (Elements.AtomicNumber(element) == 0)
        {
            throw Guard.Bad(nameof(element), $"'{element}' is no chemical element. Give a symbol such as C, H or Si.");
        }

        var copy = new PseudopotentialSet(Cutoff);
        foreach (var (symbol, existing) in potentials)
        {
            copy.potentials[symbol] = existing;
        }

        copy.potentials[element] = potential;
        return copy;
    }

    // Published fits give rydberg per atomic volume (Å³), of q in 1/bohr.
    private static Pseudopotential Fitted(int electrons, double volume, Func<double, double> fit) =>
        Pseudopotential.FromFormFactor(q => volume * Constants.Rydberg * fit(q * Constants.Bohr), electrons);

    private static double Cubic(double x, double c0, double c1, double c2, double c3) =>
        c0 + (x * (c1 + (x * (c2 + (x * c3)))));

    // The transform of height · exp(−exponent r²), with r in bohr.
    private static double Gaussian(double q, double height, double exponent)
    {
        double a = exponent / (Constants.Bohr * Constants.Bohr), width = Math.PI / a;
        return height * width * Math.Sqrt(width) * Math.Exp(-q * q / (4 * a));
    }
}
