namespace Bloch;

/// <summary>The periodic table.</summary>
internal static class Elements
{
    // Rounded covalent radii in picometres, from hydrogen to radon, one row of the periodic table after another.
    private static readonly int[] Picometres =
    [
        30, 30,
        130, 95, 85, 75, 70, 65, 60, 60,
        165, 140, 120, 110, 105, 105, 100, 105,
        205, 175, 170, 160, 155, 140, 140, 130, 125, 125, 130, 120, 120, 120, 120, 120, 120, 115,
        220, 195, 190, 175, 165, 155, 145, 145, 140, 140, 145, 145, 140, 140, 140, 140, 140, 140,
        245, 215, 205, 205, 205, 200, 200, 200, 200, 195, 195, 190, 190, 190, 190, 185, 185,
        175, 170, 160, 150, 145, 140, 135, 135, 130, 145, 145, 150, 140, 150, 150,
    ];

    // Standard atomic weights to four figures, likewise; for an element without one, its longest-lived isotope.
    private static readonly double[] Daltons =
    [
        1.008, 4.003,
        6.94, 9.012, 10.81, 12.01, 14.01, 16.00, 19.00, 20.18,
        22.99, 24.31, 26.98, 28.09, 30.97, 32.06, 35.45, 39.95,
        39.10, 40.08, 44.96, 47.87, 50.94, 52.00, 54.94, 55.85, 58.93, 58.69, 63.55, 65.38, 69.72, 72.63, 74.92, 78.97,
        79.90, 83.80,
        85.47, 87.62, 88.91, 91.22, 92.91, 95.95, 97, 101.1, 102.9, 106.4, 107.9, 112.4, 114.8, 118.7, 121.8, 127.6,
        126.9, 131.3,
        132.9, 137.3, 138.9, 140.1, 140.9, 144.2, 145, 150.4, 152.0, 157.3, 158.9, 162.5, 164.9, 167.3, 168.9, 173.0,
        175.0, 178.5, 180.9, 183.8, 186.2, 190.2, 192.2, 195.1, 197.0, 200.6, 204.4, 207.2, 209.0, 209, 210, 222,
    ];

    /// <summary>Symbols in order of atomic number, from hydrogen at index 0.</summary>
    public static IReadOnlyList<string> Symbols { get; } = (
        "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y " +
        "Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re " +
        "Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg " +
        "Cn Nh Fl Mc Lv Ts Og").Split(' ');

    /// <summary>The atomic number of a symbol in its usual letter case, or 0 if there is no such element.</summary>
    public static int AtomicNumber(string? symbol) => Array.IndexOf((string[])Symbols, symbol) + 1;

    /// <summary>The mass of an atom, in daltons. Beyond radon it is an estimate, good to 3%.</summary>
    public static double Mass(string symbol)
    {
        int number = AtomicNumber(symbol);
        return number <= Daltons.Length ? Daltons[number - 1] : 2.53 * number;
    }

    /// <summary>The covalent radius of an element, Å.</summary>
    public static double CovalentRadius(string symbol)
    {
        int number = AtomicNumber(symbol);
        return number <= Picometres.Length ? Picometres[number - 1] / 100.0 : 2;
    }
}
