using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Gives the solvers what they need of a contact, whichever <see cref="IContactSelfEnergy"/> describes it.
/// </summary>
internal sealed class ContactSolver(IContactSelfEnergy selfEnergy)
{
    /// <summary>Writes −Σ off the real axis.</summary>
    public void Boundary(Lead lead, Complex energy, Dense boundary)
    {
        if (selfEnergy is ModeSelfEnergy)
        {
            Decimation.Boundary(lead, energy, boundary);
        }
        else
        {
            Ask(lead, energy, boundary);
        }
    }

    /// <summary>Solves a contact on the real axis. Returns false where it is singular.</summary>
    public bool TrySolve(Lead lead, double energy, ref ContactState contact, ModeGauge? gauge)
    {
        if (selfEnergy is ModeSelfEnergy)
        {
            return ModeSelfEnergy.TrySolve(lead, energy, ref contact, gauge);
        }

        Ask(lead, energy, contact.Boundary);
        Factorise(lead, ref contact);
        return true;
    }

    /// <summary>
    /// Takes as channels the columns of W in Γ = −2 Im Σ = W Wᵀ. They span the same states as the modes.
    /// </summary>
    public static void Factorise(Lead lead, ref ContactState contact)
    {
        int n = lead.Size, m = 0;
        using var scratch = Scratch.Open();
        var vectors = scratch.Real(n, n);
        var widths = scratch.Numbers(n);
        HermitianEigen.Solve(contact.Boundary.ImaginaryPart, widths, vectors);
        double noise = 1e-9 * (Blas.MaxAbs(contact.Boundary) + Blas.MaxAbs(lead.H1));
        Blas.Clear(contact.Source);
        Blas.Clear(contact.Readout);
        Blas.SetIdentity(contact.Direct);
        for (; m < n && widths[n - 1 - m] > noise; m++)
        {
            double root = Math.Sqrt(2 * widths[n - 1 - m]);
            Blas.Add(root, vectors.ColumnRange(n - 1 - m, 1), contact.Source.ImaginaryPart.ColumnRange(m, 1));
            Blas.Add(root, vectors.ColumnRange(n - 1 - m, 1), contact.Readout.RealPart.RowRange(m, 1), Op.Transpose);
        }

        contact.Channels = m;
    }

    private void Ask(Lead lead, Complex energy, Dense boundary)
    {
        var sigma = selfEnergy.SelfEnergy(lead, energy);
        if (sigma.RowCount != lead.Size || sigma.ColumnCount != lead.Size || !sigma.ForAll(Complex.IsFinite))
        {
            throw Guard.Refusal(
                $"{selfEnergy.GetType().Name} gave a {sigma.RowCount} x {sigma.ColumnCount} self-energy at {energy} eV. It must be finite and {lead.Size} square.");
        }

        if (sigma.Trace().Imaginary > 1e-6 * (1 + sigma.InfinityNorm()))
        {
            throw Guard.Refusal(
                $"{selfEnergy.GetType().Name} gave a self-energy with the trace {sigma.Trace()} at {energy} eV. A retarded one has a negative imaginary part: conjugate it.");
        }

        Blas.Copy(Dense.From((sigma + sigma.Transpose()) / -2), boundary);
    }
}
