using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The complex band structure of a bare wire or sheet.</summary>
public static class ComplexBands
{
    // A mode that keeps less of its amplitude over one cell has died to rounding, and has no wave number.
    private const double LeastRatio = 1e-10;

    /// <summary>
    /// The modes that travel or decay towards +z; the others are these at −k, if the basis is real. The travelling ones
    /// come first, fastest first, then the decaying ones, slowest first. Decaying solutions in which the functions of
    /// neighbouring nodes cancel belong to the basis, not to the wire, and are left out. A reduced basis is checked for
    /// the slowest decay only. A sheet has modes at each of its basis's wave vectors across: see their channels.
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
                $"{energy} lies {fromMidGap} from mid-gap, but the basis covers only {basis.Window.Lowest} to "
                    + $"{basis.Window.Highest}. Ask the Bloch basis to cover a wider window.");
        }

        return
        [
            .. basis.Chains
                .SelectMany(chain => Modes(chain, energy.ElectronVolts, basis))
                .OrderBy(mode => mode.WaveVector.Imaginary).ThenByDescending(mode => mode.MetresPerSecond)
                .ThenBy(mode => mode.WaveVector.Real),
        ];
    }

    private static List<Mode> Modes(Chain chain, double energy, CellBasis basis)
    {
        var cell = chain.Cells[0].CountedFrom(basis.Edges.Conduction.ElectronVolts).Matrices;
        var wire = cell.Repeated;
        var period = basis.Crystal.Period;
        using var scratch = Scratch.Open();
        var lead = new OpenLead(scratch, wire.Size);
        List<Complex> decaying = [];
        bool TrySolve(double at)
        {
            decaying.Clear();
            return ModeMatching.TrySolve(wire, at, lead, decays: decaying);
        }

        energy = SingularEnergies.Avoid(energy, TrySolve);
        bool IsNull(Complex lambda) =>
            NullModes.IsNull(wire, cell.Left(cell.M), lambda, NullModes.Mode(wire, energy, lambda));

        List<Mode> modes = [];
        for (int j = 0; j < lead.Channels; j++)
        {
            modes.Add(new(chain.Channel, lead.Outgoing.Steps[j], lead.Outgoing.Velocities[j], period));
        }

        foreach (var lambda in decaying)
        {
            if (lambda.Magnitude > LeastRatio && !IsNull(lambda))
            {
                modes.Add(new(chain.Channel, WaveNumber(lambda), 0, period));
            }
        }

        return modes;
    }

    /// <summary>−i ln λ. A negative λ has the phase +π, whatever the sign of its zero imaginary part.</summary>
    private static Complex WaveNumber(Complex lambda) =>
        new(lambda.Imaginary == 0 ? Math.Abs(lambda.Phase) : lambda.Phase, -Math.Log(lambda.Magnitude));
}
