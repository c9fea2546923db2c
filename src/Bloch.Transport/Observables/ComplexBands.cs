using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The complex band structure of a bare wire.</summary>
public static class ComplexBands
{
    /// <summary>
    /// The modes that travel or decay towards +z; the others are these at −k. The travelling ones come first, fastest
    /// first, then the decaying ones, slowest first. A reduced basis keeps only the slowly decaying ones accurate.
    /// </summary>
    /// <param name="basis">The wire's basis.</param>
    /// <param name="energy">The energy, from the conduction edge.</param>
    public static IReadOnlyList<Mode> At(CellBasis basis, Energy energy)
    {
        ArgumentNullException.ThrowIfNull(basis);
        var fromMidGap = energy + (basis.Edges.Gap / 2);
        if (fromMidGap < basis.Window.Lowest || fromMidGap > basis.Window.Highest)
        {
            throw Guard.Bad(nameof(energy),
                $"{energy} lies {fromMidGap} from mid-gap, but the basis covers only {basis.Window.Lowest} to {basis.Window.Highest}. Ask the Bloch basis to cover a wider window.");
        }

        return
        [
            .. Sector.Split(basis, basis.Mirrors)
                .SelectMany(sector => Modes(sector.Wire, energy.ElectronVolts, basis.Crystal.Period))
                .OrderBy(mode => mode.WaveNumber.Imaginary).ThenByDescending(mode => mode.MetresPerSecond)
                .ThenBy(mode => mode.WaveNumber.Real),
        ];
    }

    private static List<Mode> Modes(Lead wire, double energy, Length period)
    {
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
                    .. Enumerable.Range(0, contact.Channels).Select(j => new Mode(dispersion[0, j], dispersion[1, j], period)),
                    .. decaying.Where(lambda => lambda.Magnitude > 1e-10)
                        .Select(lambda => new Mode(new Complex(lambda.Phase, -Math.Log(lambda.Magnitude)), 0, period)),
                ];
            }
        }

        throw Nudges.Exhausted(energy);
    }
}
