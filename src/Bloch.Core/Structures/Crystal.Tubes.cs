using System.Numerics;

namespace Bloch;

public sealed partial class Crystal
{
    /// <summary>
    /// The (n, m) carbon nanotube: graphene with bonds of 1.42 Å, rolled up unrelaxed along the vector n a₁ + m a₂.
    /// In a zigzag (n, 0) or armchair (n, n) tube y = 0 is a mirror plane, and for even n so is x = 0.
    /// </summary>
    /// <param name="n">The first chiral index.</param>
    /// <param name="m">The second chiral index. The (m, n) tube is the mirror image of the (n, m) tube.</param>
    public static Crystal Nanotube(int n, int m)
    {
        Guard.AtLeast(n, 0, "a chiral index of a tube");
        Guard.AtLeast(m, 0, "a chiral index of a tube");
        double squared = ((double)n * n) + ((double)n * m) + ((double)m * m);

        // The circumference in lattice constants, squared, is 7 for the (2,1) tube.
        if (squared < 7)
        {
            throw Guard.Bad(nameof(n),
                $"The ({n},{m}) tube is too thin to close. Give (2,1), (3,0) or larger indices.");
        }

        double hexagons = 2 * squared / (double)BigInteger.GreatestCommonDivisor((2L * n) + m, (2L * m) + n);
        RejectTooMany(2 * hexagons, $"The ({n},{m}) tube", nameof(n));

        // The lattice point i a₁ + j a₂ is at z = (n j - m i) × rise. The tube is gcd(n, m) helices.
        int helices = (int)BigInteger.GreatestCommonDivisor(n, m);
        var (p, q) = HelixStep(n, m, helices);
        double radius = CarbonBond * Math.Sqrt(3 * squared) / Math.Tau;
        double rise = 1.5 * CarbonBond / Math.Sqrt(squared);
        var (bondI, bondJ) = TubeBond(n, m);
        var atoms = new List<Atom>();
        for (int helix = 0; helix < helices; helix++)
        {
            for (int step = 0; step < hexagons / helices; step++)
            {
                foreach (int side in BothSides)
                {
                    // Counted in sixths of a₁ and a₂ the atoms are at whole numbers, so whole turns drop out exactly.
                    double i = (6 * step * p) + (side * bondI);
                    double j = (6 * step * q) + (side * bondJ);
                    double turns = ((i * ((2.0 * n) + m)) + (j * ((2.0 * m) + n))) % (12 * squared) / (12 * squared);
                    var (sin, cos) = double.SinCosPi(2 * (turns + ((double)helix / helices)));
                    double z = ((n * j) - (m * i)) / 6 * rise;
                    atoms.Add(new Atom("C", Position.FromAngstroms(radius * cos, radius * sin, z)));
                }
            }
        }

        return new Crystal(atoms, Length.FromAngstroms(hexagons * rise));
    }

    /// <summary>The lattice vector p a₁ + q a₂ that climbs least along a tube: n q − m p = gcd(n, m).</summary>
    private static (long P, long Q) HelixStep(int n, int m, int divisor)
    {
        if (n == 0)
        {
            return (-1, 0);
        }

        long p = Enumerable.Range(0, n).First(i => (divisor + ((long)m * i)) % n == 0);
        return (p, (divisor + (m * p)) / n);
    }

    /// <summary>
    /// Half of the bond whose middle is a lattice point, in sixths of a₁ and a₂. It lies along the axis or around it if
    /// it can, which keeps the mirrors.
    /// </summary>
    private static (int I, int J) TubeBond(int n, int m) => (n, m) switch
    {
        (_, 0) => (-1, 2),
        (0, _) => (-2, 1),
        _ => (1, 1),
    };
}
