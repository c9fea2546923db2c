namespace Bloch;

/// <summary>The periodic table.</summary>
internal static class Elements
{
    /// <summary>Symbols in order of atomic number, from hydrogen at index 0.</summary>
    public static IReadOnlyList<string> Symbols { get; } = (
        "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr " +
        "Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os " +
        "Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn " +
        "Nh Fl Mc Lv Ts Og").Split(' ');

    /// <summary>The atomic number of a symbol in its usual letter case, or 0 if there is no such element.</summary>
    public static int AtomicNumber(string? symbol) => Array.IndexOf((string[])Symbols, symbol) + 1;
}
