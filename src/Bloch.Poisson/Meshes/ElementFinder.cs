using System.Runtime.Intrinsics;

namespace Bloch;

/// <summary>Finds the element that holds a point, through equal bins that each list the elements near them.</summary>
internal sealed class ElementFinder
{
    // Barycentric coordinates this far below zero still count as inside: at worst, and with no need to look further.
    private const double NearlyInside = -0.01, Inside = -1e-12;
    private const int ElementsPerBin = 12, MostBinsPerAxis = 1024;
    private readonly Tetrahedra mesh;
    private readonly Solid domain;
    private readonly int[] counts;
    private readonly SparseRows bins;

    public ElementFinder(Tetrahedra mesh, Solid domain)
    {
        (this.mesh, this.domain) = (mesh, domain);
        double side = Math.Cbrt(ElementsPerBin * domain.Volume / mesh.Count);
        counts = [.. Enumerable.Range(0, 3)
            .Select(a => (int)Math.Clamp((domain.Upper(a) - domain.Lower(a)) / side, 1, MostBinsPerAxis))];
        var covered = new SparseBuilder(mesh.Count, counts[0] * counts[1] * counts[2], 4 * mesh.Count);
        for (int element = 0; element < mesh.Count; element++)
        {
            var b = mesh[element].Bounds;
            for (int k = Bin(2, b.Z0); k <= Bin(2, b.Z1); k++)
            {
                for (int i = Bin(0, b.X0); i <= Bin(0, b.X1); i++)
                {
                    for (int j = Bin(1, b.Y0); j <= Bin(1, b.Y1); j++)
                    {
                        covered.Add((k * counts[0] + i) * counts[1] + j, 0);
                    }
                }
            }

            covered.EndRow();
        }

        bins = covered.Build().Transpose();
    }

    /// <summary>The element and its hats at the point, or −1 if that is outside the mesh beyond rounding.</summary>
    public (int Element, Vector256<double> Hats) Find(double x, double y, double z)
    {
        (int, Vector256<double>) best = (-1, default);
        double deepest = NearlyInside;
        foreach (int element in bins.ColumnsOf((Bin(2, z) * counts[0] + Bin(0, x)) * counts[1] + Bin(1, y)))
        {
            var hats = mesh[element].Hats(x, y, z);
            double depth = Tetrahedron.Least(hats);
            (best, deepest) = depth > deepest ? ((element, hats), depth) : (best, deepest);
            if (deepest > Inside)
            {
                break;
            }
        }

        return best;
    }

    private int Bin(int axis, double t) =>
        Math.Clamp((int)(counts[axis] * (t - domain.Lower(axis)) / (domain.Upper(axis) - domain.Lower(axis))), 0,
            counts[axis] - 1);
}
