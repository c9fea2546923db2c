using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// Adapts any self-energy Σ to the solvers. It checks that Σ is a retarded one, and takes the contact's channels from
/// the eigenvectors of the broadening Γ = i (Σ − Σ†).
/// </summary>
internal sealed class CheckedContact(IContactSelfEnergy contact) : IInPlaceContact
{
    // An element of Σ below this share of the lead's energy scale is rounding.
    private const double RelativeRounding = 1e-9;

    // An eigenvalue of Γ that is negative by more than this share of the energy scale is a fault in Σ.
    private const double MostNegativeBroadening = 1e-3;

    // A Σ within this share of the energy scale of the lead's own Σ has the lead's modes as its channels.
    private const double SameAsLead = 1e-5;

    // Im tr Σ may exceed its bound by this share of 1 eV plus the norm of Σ.
    private const double TraceTolerance = 1e-6;

    /// <summary>Takes the channels from the eigenvectors of Γ.</summary>
    /// <returns>The least eigenvalue of Γ, as a share of the lead's energy scale.</returns>
    public static double TakeChannels(Lead lead, OpenLead result)
    {
        double scale = EnergyScale(lead, result.SelfEnergy);
        double leastEigenvalue = result.TakeChannelsOfBroadening(2 * RelativeRounding * scale);
        return leastEigenvalue / scale;
    }

    public bool WriteSelfEnergy(Lead lead, Complex energy, Dense selfEnergy)
    {
        var sigma = contact.SelfEnergy(lead, energy);
        RequireFiniteAndSquare(sigma, lead, energy);
        RequireRetarded(sigma, lead, energy);
        Blas.Copy(sigma, selfEnergy);
        return TrySymmetrise(lead, selfEnergy);
    }

    public bool TryOpen(Lead lead, double energy, OpenLead result, ModeGauge? gauge)
    {
        using var scratch = Scratch.Open();
        var sigma = scratch.Complex(lead.Size, lead.Size);
        bool isSymmetric = WriteSelfEnergy(lead, energy, sigma);
        if (gauge is not null && TryTakeModesOfLead(lead, energy, sigma, result, gauge))
        {
            return true;
        }

        Blas.Copy(sigma, result.SelfEnergy);
        result.IsSymmetric = isSymmetric;
        double leastEigenvalue = TakeChannels(lead, result);
        if (leastEigenvalue < -MostNegativeBroadening)
        {
            throw Guard.Refusal(
                $"{contact.GetType().Name} gave a self-energy at {energy} eV whose broadening i (Σ − Σ†) has a " +
                $"negative eigenvalue, {-leastEigenvalue:G2} of its size: it would create electrons. " +
                $"Give the retarded one.");
        }

        return true;
    }

    /// <summary>The largest element of Σ plus that of the lead's hopping, eV.</summary>
    private static double EnergyScale(Lead lead, Dense sigma) => Blas.MaxAbs(sigma) + Blas.MaxAbs(lead.Blocks.H1);

    /// <summary>Makes Σ exactly symmetric if it is so to rounding, and returns whether it is.</summary>
    private static bool TrySymmetrise(Lead lead, Dense sigma)
    {
        using var scratch = Scratch.Open();
        var antisymmetric = scratch.Complex(lead.Size, lead.Size);
        Blas.Copy(sigma, antisymmetric, Op.Transpose);
        Blas.Combine(0.5, sigma, -0.5, antisymmetric, antisymmetric);
        bool isSymmetric = Blas.MaxAbs(antisymmetric) <= RelativeRounding * EnergyScale(lead, sigma);
        Blas.Add(isSymmetric ? -1 : 0, antisymmetric, sigma);
        return isSymmetric;
    }

    /// <summary>Solves the bare lead, and returns whether it has this Σ, so that its modes are the channels.</summary>
    private static bool TryTakeModesOfLead(Lead lead, double energy, Dense sigma, OpenLead result, ModeGauge gauge)
    {
        if (!ModeMatching.TrySolve(lead.Blocks, energy, result, gauge.Fix))
        {
            return false;
        }

        using var scratch = Scratch.Open();
        var difference = scratch.Complex(lead.Size, lead.Size);
        Blas.Combine(1, sigma, -1, result.SelfEnergy, difference);
        return Blas.MaxAbs(difference) <= SameAsLead * EnergyScale(lead, sigma);
    }

    private void RequireFiniteAndSquare(Matrix<Complex>? sigma, Lead lead, Complex energy)
    {
        if (sigma?.RowCount != lead.Size || sigma.ColumnCount != lead.Size || !sigma.ForAll(Complex.IsFinite))
        {
            throw Guard.Refusal(
                $"{contact.GetType().Name} gave a {sigma?.RowCount} x {sigma?.ColumnCount} self-energy at {energy} " +
                $"eV. It must be finite and {lead.Size} square.");
        }
    }

    /// <summary>
    /// A retarded Σ has Im tr Σ ≤ Im E tr S₀. The bound is not zero off the real axis, because Σ also takes back the
    /// part of E S on the end node that belongs to the lead.
    /// </summary>
    private void RequireRetarded(Matrix<Complex> sigma, Lead lead, Complex energy)
    {
        double overlapTrace = 0;
        for (int i = 0; i < lead.Size; i++)
        {
            overlapTrace += lead.Blocks.S0[i, i];
        }

        double bound = energy.Imaginary * overlapTrace;
        double slack = TraceTolerance * (1 + sigma.InfinityNorm());
        if (sigma.Trace().Imaginary > bound + slack)
        {
            throw Guard.Refusal(
                $"{contact.GetType().Name} gave a self-energy with the trace {sigma.Trace()} at {energy} eV. A " +
                $"retarded one has a negative imaginary part: conjugate it.");
        }
    }
}
