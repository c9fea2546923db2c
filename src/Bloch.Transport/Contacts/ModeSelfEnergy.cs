using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// The default contacts: from the lead's complex band structure on the real axis, and by decimation off it.
/// Thread-safe.
/// </summary>
public sealed class ModeSelfEnergy : IContactSelfEnergy
{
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
        var contact = new ContactState(scratch, lead.Size);

        // Decimation loses digits as 1/(Im E)². Nearer to the axis than this, the value on it is the better one.
        if (energy.Imaginary > 3e-6)
        {
            Decimation.Boundary(lead, energy, contact.Boundary);
            return -contact.Boundary.ToMatrix();
        }

        foreach (double nudge in Nudges.All)
        {
            if (TrySolve(lead, energy.Real + nudge, ref contact, gauge: null))
            {
                return -contact.Boundary.ToMatrix();
            }
        }

        throw Nudges.Exhausted(energy.Real);
    }

    /// <summary>
    /// Solves a lead at a real energy, and lists the decaying modes' λ if asked. Returns false where the modes are
    /// singular to rounding.
    /// </summary>
    internal static bool TrySolve(
        Lead lead, double energy, ref ContactState contact, ModeGauge? gauge, List<Complex>? decays = null)
    {
        int n = lead.Size;
        using var scratch = Scratch.Open();
        Dense d = scratch.Real(n, n), b = scratch.Real(n, n), t = scratch.Real(2 * n, 2 * n),
            q = scratch.Real(2 * n, 2 * n);
        Blas.Combine(energy, lead.S0, -1, lead.H0, d);
        Blas.Combine(energy, lead.S1, -1, lead.H1, b);
        double shift = ModePencil.Linearise(d, b, t);
        if (double.IsNaN(shift))
        {
            return false;
        }

        Span<Complex> theta = stackalloc Complex[2 * n];
        Span<bool> decaying = stackalloc bool[2 * n];
        Span<double> steps = scratch.Numbers(2 * n);
        RealSchur.Decompose(t, q, theta);
        int m = contact.Channels = ModePencil.Classify(theta, shift, decaying, steps);
        if (m < 0 || !TravellingModes.TryFind(lead, d, b, steps[..m], contact))
        {
            return false;
        }

        gauge?.Fix(contact);

        // The decaying modes enter as an invariant subspace: their eigenvectors are ill-conditioned when b is singular.
        RealSchur.MoveToFront(t, q, theta, decaying);
        for (int i = 0; decays is not null && i < n - m; i++)
        {
            decays.Add(ModePencil.Lambda(theta[i], shift));
        }

        Dense here = scratch.Take(n, n, complex: m > 0), next = scratch.Take(n, n, complex: m > 0);
        Blas.Copy(q.Block(n, 0, n, n - m), here.ColumnRange(0, n - m));
        Blas.Combine(shift, q.Block(n, 0, n, n - m), 1, q.Block(0, 0, n, n - m), next.ColumnRange(0, n - m));
        for (int j = 0; j < m; j++)
        {
            Blas.Copy(contact.Modes.ColumnRange(j, 1), here.ColumnRange(n - m + j, 1));
            Blas.Copy(contact.Modes.ColumnRange(j, 1), next.ColumnRange(n - m + j, 1));
            Blas.Scale(next.ColumnRange(n - m + j, 1), Complex.FromPolarCoordinates(1, contact.Dispersion[0, j]));
        }

        return TryMatch(b, here, next, contact);
    }

    /// <summary>
    /// −Σ = b Ψ₁ Ψ₀⁻¹, where the columns of Ψ₀ and Ψ₁ are the outgoing waves on the end node and on the next.
    /// </summary>
    private static bool TryMatch(Dense b, Dense here, Dense next, ContactState contact)
    {
        int n = b.Rows, m = contact.Channels;
        using var scratch = Scratch.Open();
        Dense pushed = scratch.Take(n, n, next.IsComplex), boundary = scratch.Take(n, n, next.IsComplex);
        if (!double.IsFinite(Lu.Invert(here).Real))
        {
            return false;
        }

        Blas.Multiply(b, next, pushed);
        Blas.Multiply(pushed, here, boundary);
        Blas.Copy(boundary, contact.Boundary);
        Blas.Add(1, boundary, contact.Boundary, Op.Transpose);
        Blas.Scale(contact.Boundary, 0.5);

        // Time reversal makes Σ symmetric. Nothing above imposed that, so it tests the modes.
        Blas.Add(-1, contact.Boundary.RealPart, boundary.RealPart);
        // On a surface state of the lead Σ has a pole, whose rounding would swamp the open channels.
        double size = Blas.MaxAbs(contact.Boundary), scale = Blas.MaxAbs(b);
        if (!(Blas.MaxAbs(boundary.RealPart) <= 1e-7 * (size + scale)) || size > 1e8 * scale)
        {
            return false;
        }

        if (m > 0)
        {
            // The incoming mode is φ*, with λ*. It drives the end node with −Σ φ* − (b λφ)*.
            Dense incoming = Conjugate(contact.Modes.ColumnRange(0, m), scratch.Complex(n, m));
            Dense source = Conjugate(pushed.ColumnRange(n - m, m), contact.Source.ColumnRange(0, m));
            Blas.Multiply(contact.Boundary, incoming, source, beta: -1);
            Blas.Copy(here.RowRange(n - m, m), contact.Readout.RowRange(0, m));
            Blas.Multiply(contact.Readout.RowRange(0, m), incoming, contact.Direct.Block(0, 0, m, m));
        }

        return true;
    }

    private static Dense Conjugate(Dense from, Dense to)
    {
        Blas.Copy(from, to);
        Blas.Scale(to.ImaginaryPart, -1);
        return to;
    }
}
