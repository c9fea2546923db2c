using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The complex band structure of a bare wire.</summary>
public static class ComplexBands
{
    // The wire's own modes keep about 1.3 of their weight, and the artefacts less than 0.2.
    private const double LeastWeight = 0.25;

    /// <summary>
    /// The modes that travel or decay towards +z; the others are these at −k. The travelling ones come first, fastest
    /// first, then the decaying ones, slowest first. Decaying solutions in which the functions of neighbouring nodes
    /// cancel belong to the basis, not to the wire, and are left out. A reduced basis is checked for the slowest decay
    /// only.
    /// </summary>
    /// <param name="basis">The wire's basis.</param>
    /// <param name="energy">The energy, from the conduction edge.</param>
    public static IReadOnlyList<Mode> At(CellBasis basis, Energy energy)
    {
        ArgumentNullException.ThrowIfNull(basis);
        var fromMidGap = energy + (basis.Edges.Gap / 2);
        if (fromMidGap < basis.Window.Lowest || fromMidGap > basis.Window.Highest)
        {
            throw Guard.Refusal(
                $"{energy} lies {fromMidGap} from mid-gap, but the basis covers only {basis.Window.Lowest} to {basis.Window.Highest}. Ask the Bloch basis to cover a wider window.");
        }

        return
        [
            .. Sector.Split(basis, basis.Mirrors)
                .SelectMany(sector => Modes(sector, energy.ElectronVolts, basis.Crystal.Period))
                .OrderBy(mode => mode.WaveVector.Imaginary).ThenByDescending(mode => mode.MetresPerSecond)
                .ThenBy(mode => mode.WaveVector.Real),
        ];
    }

    private static List<Mode> Modes(Sector sector, double energy, Length period)
    {
        var wire = sector.Wire;
        using var scratch = Scratch.Open();
        var contact = new ContactState(scratch, wire.Size);
        foreach (double nudge in Nudges.All)
        {
            List<Complex> decaying = [];
            if (ModeSelfEnergy.TrySolve(wire, energy + nudge, ref contact, gauge: null, decaying))
            {
                var dispersion = contact.Dispersion;

                // A mode that dies within one cell, to rounding, has no wave number.
                return
                [
                    .. Enumerable.Range(0, contact.Channels)
                        .Select(j => new Mode(dispersion[0, j], dispersion[1, j], period)),
                    .. decaying.Where(lambda => lambda.Magnitude > 1e-10 && lambda.Imaginary >= 0)
                        .Where(lambda => !(Weight(sector, energy + nudge, lambda) < LeastWeight))
                        .SelectMany(WaveNumbers).Select(k => new Mode(k, 0, period)),
                ];
            }
        }

        throw Nudges.Exhausted(energy);
    }

    /// <summary>−i ln λ for λ on or above the real axis, and for its conjugate.</summary>
    private static Complex[] WaveNumbers(Complex lambda)
    {
        double phase = Math.Abs(lambda.Phase), decay = -Math.Log(lambda.Magnitude);
        return lambda.Imaginary == 0 ? [new(phase, decay)] : [new(-phase, decay), new(phase, decay)];
    }

    /// <summary>
    /// A mode's norm on a cell, over the sum of the norms of its two nodes' parts. The functions are nearly dependent,
    /// so M(k) is singular at complex k close to the real axis. Each such k solves (E M − H) φ = 0 at any energy, with
    /// a wave function that all but vanishes, and may decay more slowly than any true mode.
    /// </summary>
    private static double Weight(Sector sector, double energy, Complex lambda)
    {
        var (wire, n) = (sector.Wire, sector.Size);
        using var scratch = Scratch.Open();
        Dense d = scratch.Real(n, n), b = scratch.Real(n, n), pencil = scratch.Complex(n, n),
            wave = scratch.Complex(2 * n, 1);
        Dense left = wave.RowRange(0, n), right = wave.RowRange(n, n);
        Blas.Combine(energy, wire.S0, -1, wire.H0, d);
        Blas.Combine(energy, wire.S1, -1, wire.H1, b);

        // One step of inverse iteration on bᵀ + λ d + λ² b, just off the root so that it can be factorised.
        lambda *= 1 - 1e-11;
        Blas.Combine(lambda, d, lambda * lambda, b, pencil);
        Blas.Add(1, b, pencil.RealPart, Op.Transpose);
        for (int a = 0; a < n; a++)
        {
            left.Set(a, 0, Complex.FromPolarCoordinates(1, (a + 1) * (a + 2)));
        }

        Lu.Solve(pencil, left);
        Blas.Combine(lambda, left, 0, left, right);
        return Norm(sector.M, wave) / (Norm(sector.Left(sector.M), left) + Norm(sector.Right(sector.M), right));
    }

    private static double Norm(Dense overlap, Dense wave)
    {
        using var scratch = Scratch.Open();
        var product = scratch.Complex(wave.Rows, 1);
        Blas.Multiply(overlap, wave, product);
        return Blas.Dot(wave, product).Real;
    }
}
