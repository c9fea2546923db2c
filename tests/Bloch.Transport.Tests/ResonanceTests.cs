using System.Numerics;

namespace Bloch.Transport.Tests;

/// <summary>A level between two thick barriers, far narrower than the spacing of any rule's energies.</summary>
public class ResonanceTests
{
    // The barriers give widths from 1e-5 to 1e-10 eV. Copies of the wire make the level degenerate, as in a tube.
    [Theory]
    [InlineData(8, 8, 1, 77)]
    [InlineData(14, 14, 1, 77)]
    [InlineData(14, 16, 1, 4)]
    [InlineData(16, 15, 1, 77)]
    [InlineData(14, 14, 2, 77)]
    [InlineData(10, 11, 2, 4)]
    [InlineData(14, 13, 3, 77)]
    public void A_narrow_level_has_the_charge_and_current_of_Breit_and_Wigner(int left, int right, int copies,
        double kelvins)
    {
        var wire = Enumerable.Repeat(TightBinding.Band(), copies).Aggregate((a, b) => a.Beside(b)).Mixed(1);
        var system = wire.Open([0, .. Enumerable.Repeat(1.0, left), -0.6, .. Enumerable.Repeat(1.0, right), 0]);
        var (level, weight) = Level(left, right);
        double toSource = -2 * weight * Side(level, left).Imaginary,
            toDrain = -2 * weight * Side(level, right).Imaginary;
        foreach (var (source, drain) in new[] { (0.55, 0.3), (0.25, 0.52) })
        {
            double fs = Filling(level, source, kelvins), fd = Filling(level, drain, kelvins),
                width = toSource + toDrain;
            var levels = Levels(source, drain, kelvins);
            double amperes = copies * Quantum * 2 * Math.PI * toSource * toDrain / width * (fs - fd);
            double electrons = copies * 2 * weight * ((toSource * fs) + (toDrain * fd)) / width;
            Within(2e-4, [(system.Current(levels).Amperes / amperes) - 1,
                (system.Electrons(levels).PerCell[left + 1] / electrons) - 1]);
        }
    }

    [Fact]
    public void A_long_cavity_carries_the_current_of_all_its_levels()
    {
        double[] potential = [0, 1, 1, 1, 1, .. new double[60], 1, 1, 1, 1, 0];
        double Transmission(double energy)
        {
            var lambda = Complex.FromPolarCoordinates(1, Math.Acos(1 - (energy / 2)));
            (Complex here, Complex next) = (1, lambda);
            foreach (double u in potential)
            {
                (here, next) = (((2 + u - energy) * here) - next, here);
            }

            return Math.Pow(2 * lambda.Imaginary / (next - (here / lambda)).Magnitude, 2);
        }

        double exact = Quantum * 0.5 * Midpoints(0.1, 0.6, 400_000)
            .Average(e => Transmission(e) * (Filling(e, 0.5, 40) - Filling(e, 0.2, 40)));
        Within(1e-4, [(TightBinding.Band().Open(potential).Current(Levels(0.5, 0.2, 40)).Amperes / exact) - 1]);
    }

    /// <summary>
    /// The self-energy that a barrier of so many sites, and the lead behind it, give the well's site.
    /// </summary>
    private static Complex Side(double energy, int sites) => Enumerable.Range(0, sites)
        .Aggregate(-Complex.FromPolarCoordinates(1, Math.Acos(1 - (energy / 2))),
            (sigma, _) => 1 / (energy - 3 - sigma));

    private static (double Energy, double Weight) Level(int left, int right)
    {
        double Mismatch(double e) => e - 1.4 - (Side(e, left) + Side(e, right)).Real;
        double Weight(double e) => 2e-6 / (Mismatch(e + 1e-6) - Mismatch(e - 1e-6));
        double level = Enumerable.Range(0, 8).Aggregate(0.44, (e, _) => e - (Weight(e) * Mismatch(e)));
        return (level, Weight(level));
    }
}
