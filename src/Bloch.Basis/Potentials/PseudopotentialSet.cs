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

    /// <summary>C and H of Kurokawa et al., PRB 61, 12616, at 32 Ry. For ribbons; wrong for thin tubes.</summary>
    public static PseudopotentialSet Kurokawa { get; } = new PseudopotentialSet(Energy.FromRydbergs(32))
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
    /// Si of Zhang, Yeh and Zunger, PRB 48, 11204, and H of Wang and Zunger, J. Chem. Phys. 100, 2394, at 48 Ry.
    /// Silicon alone needs only 8 Ry, but the form factor of H falls slowly. Its overall scale has not been checked
    /// against its paper.
    /// </summary>
    public static PseudopotentialSet Zunger { get; } = new PseudopotentialSet(Energy.FromRydbergs(48))
        .With("Si", Fitted(4, SiliconAtomVolume, q =>
            0.53706 * ((q * q) - 2.19104) / ((2.05716 * Math.Exp(0.48716 * q * q)) - 1)))
        .With("H", Fitted(1, SiliconAtomVolume, q => 2 * (q <= 2 // The fit is in hartree.
            ? Cubic(q, -0.1416, 0.009802, 0.06231, -0.01895)
            : Cubic(1 / q, 0.02898, -0.3877, 0.9692, -1.022) / q)));

    /// <summary>
    /// The default plane-wave cutoff. That of a built-in set puts band edges within 10 meV of their limit, and masses
    /// within 2%.
    /// </summary>
    public Energy Cutoff { get; }

    /// <summary>The potentials by chemical symbol.</summary>
    public IReadOnlyDictionary<string, Pseudopotential> Potentials => potentials.AsReadOnly();

    /// <summary>
    /// The built-in set for a wire: <see cref="Mayer"/> if every atom is an sp² carbon with three bonds, as in a bare
    /// tube; otherwise <see cref="Kurokawa"/> for carbon and hydrogen, and <see cref="Zunger"/> for silicon.
    /// </summary>
    /// <exception cref="ArgumentException">No built-in set has all the wire's elements.</exception>
    public static PseudopotentialSet For(Crystal crystal)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        return Choose(crystal)?.Set ?? throw new ArgumentException(Advice(crystal), nameof(crystal));
    }

    /// <summary>The built-in set for a stretch: that of its leads, if it has all the elements.</summary>
    /// <exception cref="ArgumentException">No built-in set has all the stretch's elements.</exception>
    public static PseudopotentialSet For(WireStretch stretch)
    {
        ArgumentNullException.ThrowIfNull(stretch);
        var ofSource = Choose(stretch.Source)?.Set;
        var ofDrain = Choose(stretch.Drain)?.Set;
        if (ofSource is not null && ofSource == ofDrain && ofSource.Covers(stretch.Atoms))
        {
            return ofSource;
        }

        return FirstCovering(stretch.Atoms)?.Set
            ?? throw new ArgumentException(NoneHas(stretch.Atoms), nameof(stretch));
    }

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

    /// <summary>How to get a potential for each element of a wire.</summary>
    internal static string Advice(Crystal crystal) => Choose(crystal) is { Name: var name }
        ? $"Take PseudopotentialSet.{name}, or add a potential with PseudopotentialSet.With."
        : NoneHas(crystal.Atoms);

    /// <summary>The electrons of some atoms. It refuses, with this advice, the first that has no potential.</summary>
    internal double ElectronsOf(IEnumerable<Atom> atoms, Func<string> advice)
    {
        double electrons = 0;
        foreach (var (index, atom) in atoms.Index())
        {
            if (!potentials.TryGetValue(atom.Element, out var potential))
            {
                throw Guard.Bad("potentials",
                    $"Atom {index + 1} is {atom.Element}, but the set has no potential for that element: it holds " +
                    $"[{string.Join(", ", potentials.Keys)}]. {advice()}");
            }

            electrons += potential.Electrons;
        }

        return electrons;
    }

    private static string NoneHas(IEnumerable<Atom> atoms)
    {
        string elements = string.Join(", ", atoms.Select(a => a.Element).Distinct().Order(StringComparer.Ordinal));
        return $"No built-in set has all of {elements}. Add potentials with PseudopotentialSet.With.";
    }

    private static (string Name, PseudopotentialSet Set)? Choose(Crystal crystal)
    {
        var bonding = Bonding.Of(crystal);
        if (Enumerable.Range(0, crystal.Atoms.Count).All(i => BondingWarnings.IsGraphitic(bonding, i)))
        {
            return (nameof(Mayer), Mayer);
        }

        return FirstCovering(crystal.Atoms);
    }

    /// <summary>Kurokawa's set if it has all the elements, or else Zunger's if that has.</summary>
    private static (string Name, PseudopotentialSet Set)? FirstCovering(IReadOnlyList<Atom> atoms)
    {
        if (Kurokawa.Covers(atoms))
        {
            return (nameof(Kurokawa), Kurokawa);
        }

        return Zunger.Covers(atoms) ? (nameof(Zunger), Zunger) : null;
    }

    private bool Covers(IEnumerable<Atom> atoms) => atoms.All(atom => potentials.ContainsKey(atom.Element));

    // Published fits give rydberg per atomic volume (Å³), of q in 1/bohr.
    private static Pseudopotential Fitted(int electrons, double volume, Func<double, double> fit) =>
        Pseudopotential.FromFormFactor(q => volume * Constants.Rydberg * fit(q * Constants.Bohr), electrons);

    private static double Cubic(double x, double c0, double c1, double c2, double c3) =>
        c0 + (x * (c1 + (x * (c2 + (x * c3)))));

    // The transform of height · exp(−exponent r²), with r in bohr.
    private static double Gaussian(double q, double height, double exponent)
    {
        double a = exponent / (Constants.Bohr * Constants.Bohr);
        double width = Math.PI / a;
        return height * width * Math.Sqrt(width) * Math.Exp(-q * q / (4 * a));
    }
}
