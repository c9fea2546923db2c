using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// The default contacts: from the lead's complex band structure on the real axis, and by decimation off it.
/// Thread-safe.
/// </summary>
public sealed class ModeSelfEnergy : IContactSelfEnergy, IBandLimitedContact, IKeepsMirrors, IInPlaceContact
{
    // eV. Decimation loses digits as 1/(Im E)². Below this Im E, the value on the real axis is the more accurate.
    private const double LeastDamping = 3e-6;

    /// <inheritdoc/>
    public Mirrors KeptMirrors => Mirrors.Both;

    /// <inheritdoc/>
    public Matrix<Complex> SelfEnergy(Lead lead, Complex energy)
    {
        ArgumentNullException.ThrowIfNull(lead);
        if (!Complex.IsFinite(energy) || energy.Imaginary < 0)
        {
            throw Guard.Bad(nameof(energy),
                $"{energy} eV has no retarded self-energy. Give a finite energy on or above the real axis.");
        }

        using var scratch = Scratch.Open();
        var result = new OpenLead(scratch, lead.Size);
        if (energy.Imaginary > LeastDamping)
        {
            Decimation.SelfEnergy(lead.Blocks, energy, result.SelfEnergy);
        }
        else
        {
            SingularEnergies.Avoid(energy.Real, at => ModeMatching.TrySolve(lead.Blocks, at, result));
        }

        return result.SelfEnergy.ToMatrix();
    }

    bool IInPlaceContact.WriteSelfEnergy(Lead lead, Complex energy, Dense selfEnergy)
    {
        Decimation.SelfEnergy(lead.Blocks, energy, selfEnergy);
        return !lead.Blocks.IsComplex;
    }

    bool IInPlaceContact.TryOpen(Lead lead, double energy, OpenLead result, ModeGauge? gauge) =>
        ModeMatching.TrySolve(lead.Blocks, energy, result, gauge is null ? null : gauge.Fix);
}
