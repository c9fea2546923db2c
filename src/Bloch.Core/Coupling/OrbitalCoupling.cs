using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// Orthonormal orbitals, each of which feels the mean potential over a Gaussian disc about its centre. A point charge
/// would have an energy in its own field that grows as the grid is refined.
/// </summary>
/// <param name="Centres">Those of the first node's orbitals. The second node's belong to the next cell.</param>
/// <param name="Spread">The Gaussian's standard deviation, Å.</param>
/// <param name="Size">The number of orbitals on both nodes.</param>
internal sealed record OrbitalCoupling(Position[] Centres, double Spread, int Size) : IChargeCoupling
{
    // The mean is a sum over a square of points, with this many to a standard deviation.
    private const int PointsPerSpread = 4;

    // The square reaches this many points from the centre.
    private const int Reach = 3 * PointsPerSpread;

    public Matrix<Complex> MatrixOf(Func<Position, double> potential)
    {
        var means = Centres.Distinct().ToDictionary(centre => centre, centre => MeanAbout(centre, potential));
        return CreateMatrix.DenseDiagonal<Complex>(Size, Size, row => row < Centres.Length ? means[Centres[row]] : 0);
    }

    /// <summary>Cells that differ only in their Hamiltonian have equal couplings, and share their integrals.</summary>
    public bool Equals(OrbitalCoupling? other) =>
        other is not null && Size == other.Size && Spread == other.Spread && Centres.SequenceEqual(other.Centres);

    public override int GetHashCode() => HashCode.Combine(Size, Spread, Centres[0]);

    private static double[] Gaussian { get; } = [.. Enumerable.Range(-Reach, (2 * Reach) + 1)
        .Select(point => Math.Exp(-0.5 * point * point / (PointsPerSpread * PointsPerSpread)))];

    private double MeanAbout(Position centre, Func<Position, double> potential)
    {
        var step = Length.FromAngstroms(Spread / PointsPerSpread);
        double sum = 0;
        double norm = 0;
        for (int i = -Reach; i <= Reach; i++)
        {
            for (int j = -Reach; j <= Reach; j++)
            {
                double weight = Gaussian[i + Reach] * Gaussian[j + Reach];
                sum += weight * potential(centre with { X = centre.X + (i * step), Y = centre.Y + (j * step) });
                norm += weight;
            }
        }

        return sum / norm;
    }
}
