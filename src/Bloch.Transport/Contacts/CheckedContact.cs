using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Serves the solvers from any self-energy: it checks Σ, and takes the channels from its broadening.</summary>
internal sealed class CheckedContact(IContactSelfEnergy contact) : IInPlaceContact
{
    // Relative to the size of Σ and of the hopping: what is rounding, and what is a fault.
    private const double Rounding = 1e-9, Fault = 1e-3;

    // A Σ this near to the lead's own, relative to the same, has the lead's modes as its channels.
    private const double SameAsLead = 1e-5;

    /// <summary>Takes the channels from the broadening. Returns its least eigenvalue, as a share of Σ.</summary>
    public static double TakeChannels(Lead lead, OpenLead result)
    {
        double scale = Scale(lead, result.SelfEnergy);
        return result.TakeChannelsOfBroadening(2 * Rounding * scale) / scale;
    }

    public bool WriteSelfEnergy(Lead lead, Complex energy, Dense selfEnergy)
    {
        var sigma = contact.SelfEnergy(lead, energy);
        if (sigma?.RowCount != lead.Size || sigma.ColumnCount != lead.Size || !sigma.ForAll(Complex.IsFinite))
        {
            throw Guard.Refusal(
                $"{contact.GetType().Name} gave a {sigma?.RowCount} x {sigma?.ColumnCount} self-energy at {energy} " +
                $"eV. It must be finite and {lead.Size} square.");
        }

        // Off the real axis, Σ takes back the part of E S on the end node that belongs to the lead.
        double overlapTrace = Enumerable.Range(0, lead.Size).Sum(i => lead.Blocks.S0[i, i]);
        double allowed = energy.Imaginary * overlapTrace;
        if (sigma.Trace().Imaginary > allowed + (1e-6 * (1 + sigma.InfinityNorm())))
        {
            throw Guard.Refusal(
                $"{contact.GetType().Name} gave a self-energy with the trace {sigma.Trace()} at {energy} eV. A " +
                $"retarded one has a negative imaginary part: conjugate it.");
        }

        using var scratch = Scratch.Open();
        var antisymmetric = scratch.Complex(lead.Size, lead.Size);
        Blas.Copy(sigma, selfEnergy);
        Blas.Copy(selfEnergy, antisymmetric, Op.Transpose);
        Blas.Combine(0.5, selfEnergy, -0.5, antisymmetric, antisymmetric);
        bool symmetric = Blas.MaxAbs(antisymmetric) <= Rounding * Scale(lead, selfEnergy);
        Blas.Add(symmetric ? -1 : 0, antisymmetric, selfEnergy);
        return symmetric;
    }

    public bool TryOpen(Lead lead, double energy, OpenLead result, ModeGauge? gauge)
    {
        using var scratch = Scratch.Open();
        var sigma = scratch.Complex(lead.Size, lead.Size);
        bool symmetric = WriteSelfEnergy(lead, energy, sigma);
        if (gauge is not null && ModeMatching.TrySolve(lead.Blocks, energy, result, gauge.Fix))
        {
            var difference = scratch.Complex(lead.Size, lead.Size);
            Blas.Combine(1, sigma, -1, result.SelfEnergy, difference);
            if (Blas.MaxAbs(difference) <= SameAsLead * Scale(lead, sigma))
            {
                return true;
            }
        }

        Blas.Copy(sigma, result.SelfEnergy);
        result.IsSymmetric = symmetric;
        double least = TakeChannels(lead, result);
        if (least < -Fault)
        {
            throw Guard.Refusal(
                $"{contact.GetType().Name} gave a self-energy at {energy} eV whose broadening i (Σ − Σ†) has a " +
                $"negative eigenvalue, {-least:G2} of its size: it would create electrons. Give the retarded one.");
        }

        return true;
    }

    private static double Scale(Lead lead, Dense sigma) => Blas.MaxAbs(sigma) + Blas.MaxAbs(lead.Blocks.H1);
}
