using System.Numerics;
using Bloch.Numerics;

namespace Bloch.Transport.Tests;

/// <summary>
/// Rectangular barriers of 1 eV in a chain of Gaussian wells, against Schrödinger's equation on a fine grid along z.
/// </summary>
public class AbruptStepTests
{
    // Å and eV. Each cell has two wells, at this distance from its ends.
    private const double Period = 4, Box = 8, Place = 1.2, Spread = 0.7, Depth = 25;

    // The even waves across the box, in each direction.
    private const int Waves = 8;

    // With four wave vectors, the waves on neighbouring nodes of this short cell can cancel.
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(3)]
    [InlineData(4)]
    public void Tunnelling_through_a_step_of_one_electronvolt_is_within_two_percent(int waveVectors)
    {
        var well = Pseudopotential.FromFormFactor(
            q => -Depth * Math.Pow(2 * Math.PI * Spread * Spread, 1.5) * Math.Exp(-q * q * Spread * Spread / 2), 1);
        var chain = new Crystal(
            [new("H", Position.FromAngstroms(0, 0, Place)), new("H", Position.FromAngstroms(0, 0, Period - Place))],
            Angstroms(Period), CrossSection.Rectangle(Angstroms(Box), Angstroms(Box)));
        var basis = BlochBasis.Compute(
            new PlaneWaveHamiltonian(chain, new PseudopotentialSet(Energy.FromRydbergs(14)).With("H", well)),
            new() { WaveVectors = [.. Enumerable.Range(0, waveVectors).Select(i => i / (waveVectors - 1.0))] });
        double half = basis.Edges.Gap.ElectronVolts / 2;
        var cell = basis.Cover(Window(half - 1, half + 0.5));
        double energy = basis.Edges.Conduction.ElectronVolts + 0.2;
        double[] widths = [1, 1 + (45.0 / 64), 4, 10.5];
        double[] coarse = Exact(energy, widths, 64), fine = Exact(energy, widths, 128);
        Within(0.02, widths.Select((width, i) =>
        {
            var device = DeviceHamiltonian.InAxialPotential(
                cell, 15, z => EV(z.Angstroms / Period is > 2 and var at && at < 2 + width ? 1 : 0));

            // The grid's error goes as the square of its step.
            return (new OpenSystem(device).At(0.2).Transmission / (fine[i] * Math.Cbrt(fine[i] / coarse[i]))) - 1;
        }));
        Assert.InRange(fine[^1], 0, 1e-4);
    }

    /// <summary>Transmissions by finite differences. A lead is a long wire that absorbs more and more.</summary>
    private static double[] Exact(double energy, double[] widths, int perCell)
    {
        const int Size = Waves * Waves, LeadCells = 120;
        double step = Period / perCell, hopping = Constants.Kinetic / (step * step);
        double[,] across = Across();
        Dense Green(int point, Complex kinetic, Dense before)
        {
            double z = (point + 0.5) * step % Period, well = -Depth * Enumerable.Range(-2, 5).Sum(n =>
                Gaussian(z - Place - (n * Period)) + Gaussian(z + Place - (n * Period)));
            var g = Dense.Complex(Size, Size);
            for (int a = 0; a < Size; a++)
            {
                var (x, y) = Math.DivRem(a, Waves);
                double free = (2 * hopping) + (Constants.Kinetic * Math.Pow(Math.Tau / Box * double.Hypot(x, y), 2));
                for (int b = 0; b < Size; b++)
                {
                    g.Set(a, b, (a == b ? kinetic - free : 0) - (well * across[x, b / Waves] * across[y, b % Waves]));
                }
            }

            Blas.Add(-hopping * hopping, before, g);
            Lu.Invert(g);
            return g;
        }

        var surface = Dense.Complex(Size, Size);
        for (int point = (LeadCells * perCell) - 1; point >= 0; point--)
        {
            surface = Green(point, new(energy, 1.5 * Math.Pow((double)point / (LeadCells * perCell), 4)), surface);
        }

        // The wire is its own mirror image, so both leads are the same. The last point has the second one attached.
        return Array.ConvertAll(widths, width =>
        {
            int points = perCell * (2 + (int)width);
            Dense g = surface, corner = Blas.Identity(Size);
            for (int point = 0; point < points; point++)
            {
                g = Blas.Clone(g);
                Blas.Add(point == points - 1 ? 1 : 0, surface, g);
                g = Green(point, energy - (point < width * perCell ? 1 : 0), g);
                Blas.Scale(corner = Blas.Product(corner, g), hopping);
            }

            // T = tr(Γ G Γ G†), with Γ = −2 t² Im g. The product has one hopping t too many.
            var imaginary = surface.ImaginaryPart;
            var sandwich = Blas.Product(imaginary, Blas.Product(corner, imaginary));
            return 4 * hopping * hopping * Blas.Dot(corner, sandwich).Real;
        });
    }

    private static double Gaussian(double x) => Math.Exp(-x * x / (2 * Spread * Spread));

    /// <summary>The Gaussian between the normalised cosines of the box.</summary>
    private static double[,] Across()
    {
        static double Wave(int m, double x) => (m == 0 ? 1 : Math.Sqrt(2)) * double.CosPi(2 * m * x / Box);
        double[,] matrix = new double[Waves, Waves];
        for (int i = 0; i < Waves * Waves; i++)
        {
            var (m, n) = Math.DivRem(i, Waves);
            matrix[m, n] = Midpoints(-Box / 2, Box / 2, 100).Average(x => Wave(m, x) * Gaussian(x) * Wave(n, x));
        }

        return matrix;
    }
}
