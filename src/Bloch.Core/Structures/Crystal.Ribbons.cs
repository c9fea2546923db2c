namespace Bloch;

public sealed partial class Crystal
{
    private const double CarbonBond = 1.42;
    private const double CarbonHydrogenBond = 1.09;

    /// <summary>A hydrogen-terminated armchair graphene ribbon in the plane y = 0, with a period of 4.26 Å.</summary>
    /// <param name="width">The number of dimer rows.</param>
    public static Crystal ArmchairRibbon(int width)
    {
        Guard.AtLeast(width, 2, "the number of dimer rows of a ribbon");
        double sine = Math.Sqrt(3) / 2;
        var atoms = new List<Atom>();
        for (int row = 0; row < width; row++)
        {
            double x = (row - ((width - 1) / 2.0)) * CarbonBond * sine, centre = row % 2 * 1.5 * CarbonBond;
            foreach (int side in (int[])[-1, 1])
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
}
