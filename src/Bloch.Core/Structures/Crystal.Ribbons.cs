namespace Bloch;

public sealed partial class Crystal
{
    // The C-C bond of graphene, Å.
    private const double CarbonBond = 1.42;

    // The C-H bond of benzene, Å.
    private const double CarbonHydrogenBond = 1.09;

    // The two ends of a bond, from its middle.
    private static readonly int[] BothSides = [-1, 1];

    /// <summary>A hydrogen-terminated armchair graphene ribbon in the plane y = 0, with a period of 4.26 Å.</summary>
    /// <param name="width">The number of dimer rows.</param>
    public static Crystal ArmchairRibbon(int width)
    {
        Guard.AtLeast(width, 2, "the number of dimer rows of a ribbon");
        RejectTooMany((2.0 * width) + 4, $"A ribbon of width {width}", nameof(width));
        double sine = Math.Sqrt(3) / 2;
        var atoms = new List<Atom>();
        for (int row = 0; row < width; row++)
        {
            double x = (row - ((width - 1) / 2.0)) * CarbonBond * sine;
            double centre = row % 2 * 1.5 * CarbonBond;
            foreach (int side in BothSides)
            {
                double z = centre + (side * CarbonBond / 2);
                atoms.Add(new Atom("C", Position.FromAngstroms(x, 0, z)));
                if (row == 0 || row == width - 1)
                {
                    atoms.Add(new Atom("H", Position.FromAngstroms(
                        x + (Math.Sign(x) * CarbonHydrogenBond * sine), 0, z + (side * CarbonHydrogenBond / 2))));
                }
            }
        }

        return new Crystal(atoms, Length.FromAngstroms(3 * CarbonBond));
    }

    /// <summary>
    /// A hydrogen-terminated zigzag graphene ribbon in the plane y = 0, with a period of 2.46 Å. For an even width
    /// x = 0 is a mirror plane too.
    /// </summary>
    /// <param name="width">The number of zigzag chains.</param>
    public static Crystal ZigzagRibbon(int width)
    {
        Guard.AtLeast(width, 1, "the number of zigzag chains of a ribbon");
        RejectTooMany((2.0 * width) + 2, $"A ribbon of width {width}", nameof(width));
        double period = Math.Sqrt(3) * CarbonBond;
        var atoms = new List<Atom>();
        for (int chain = 0; chain < width; chain++)
        {
            foreach (int side in BothSides)
            {
                double x = (((chain - ((width - 1) / 2.0)) * 1.5) + (side / 4.0)) * CarbonBond;
                double z = (chain + ((side + 1) / 2)) % 2 * period / 2;
                atoms.Add(new Atom("C", Position.FromAngstroms(x, 0, z)));
                int edgeChain = side < 0 ? 0 : width - 1;
                if (chain == edgeChain)
                {
                    atoms.Add(new Atom("H", Position.FromAngstroms(x + (side * CarbonHydrogenBond), 0, z)));
                }
            }
        }

        return new Crystal(atoms, Length.FromAngstroms(period));
    }
}
