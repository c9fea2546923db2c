using System.Numerics;

namespace Bloch.Numerics;

/// <summary>A periodic lead at a real energy, from its travelling and decaying modes.</summary>
internal static partial class ModeMatching
{
    // The relative error that is allowed in a Σ from the Schur form.
    private const double MatchTolerance = 1e-7;

    // A Σ that exceeds the hopping by more than this factor lies on a pole.
    private const double PoleSize = 1e8;

    /// <summary>Solves a lead. Returns false where its modes are singular to rounding.</summary>
    /// <param name="lead">The lead, counted outward.</param>
    /// <param name="energy">The energy.</param>
    /// <param name="result">Gets the self-energy and the modes.</param>
    /// <param name="fixGauge">May change the phases of modes, and mix those of equal k and velocity.</param>
    /// <param name="decays">Gets λ of the decaying modes.</param>
    public static bool TrySolve(PeriodicChain lead, double energy, OpenLead result,
        Action<TravellingModes>? fixGauge = null, List<Complex>? decays = null)
    {
        int n = lead.Size;
        using var scratch = Scratch.Open();
        var (d, b) = lead.AtEnergy(energy, scratch);
        if (decays is null && n >= LeastToDecimate && TryDecimate(lead, d, b, result, fixGauge))
        {
            return true;
        }

        var t = scratch.Take(2 * n, 2 * n, lead.IsComplex);
        var q = scratch.Take(2 * n, 2 * n, lead.IsComplex);
        double shift = ModePencil.Linearise(d, b, t);
        if (double.IsNaN(shift))
        {
            return false;
        }

        Span<Complex> theta = stackalloc Complex[2 * n];
        Span<bool> decaying = stackalloc bool[2 * n];
        Span<double> steps = scratch.Numbers(2 * n);
        Schur.Decompose(t, q, theta);
        int listed = ModePencil.Classify(theta, shift, !lead.IsComplex, decaying, steps);
        if (listed < 0)
        {
            return false;
        }

        // The decaying modes enter as an invariant subspace: their eigenvectors are ill-conditioned when b is singular.
        int decayingModes = decaying.Count(true);
        Schur.MoveToFront(t, q, theta, decaying);
        foreach (double sameStep in TravellingModes.SameSteps)
        {
            if (TryTravelling(lead, d, b, steps[..listed], sameStep, result, fixGauge)
                && TryMatch(lead, b, q.ColumnRange(0, decayingModes), shift, result))
            {
                for (int i = 0; decays is not null && i < decayingModes; i++)
                {
                    decays.Add(ModePencil.Lambda(theta[i], shift));
                }

                return true;
            }
        }

        return false;
    }

    /// <summary>Finds Σ from the travelling modes, and from the Schur vectors (φ, θφ) of the decaying ones.</summary>
    private static bool TryMatch(PeriodicChain lead, Dense b, Dense q, double shift, OpenLead result)
    {
        using var scratch = Scratch.Open();
        int n = lead.Size;
        int m = result.Channels;
        bool complex = m > 0 || lead.IsComplex;
        var here = scratch.Take(n, n, complex);
        var next = scratch.Take(n, n, complex);
        Blas.Copy(q.Block(n, 0, n, n - m), here.ColumnRange(0, n - m));
        Blas.Combine(shift, q.Block(n, 0, n, n - m), 1, q.Block(0, 0, n, n - m), next.ColumnRange(0, n - m));
        if (m > 0)
        {
            Blas.Copy(result.Outgoing.Vectors, here.ColumnRange(n - m, m));
            result.Outgoing.OnNextNode(next.ColumnRange(n - m, m));
        }

        // Σ = −b Ψ₁ Ψ₀⁻¹, where the columns of Ψ₀ and Ψ₁ are the outgoing waves on the end node and on the next.
        bool regular = double.IsFinite(Lu.Invert(here).Real);
        Blas.Multiply(scratch.Product(b, next), here, result.SelfEnergy, -1);
        Blas.Copy(here.RowRange(n - m, m), result.Projection.RowRange(0, m));
        return regular && TryInject(b, result, MatchTolerance);
    }

    private static bool TryTravelling(PeriodicChain lead, Dense d, Dense b, ReadOnlySpan<double> steps, double sameStep,
        OpenLead result, Action<TravellingModes>? fixGauge)
    {
        if (!TravellingModes.TryFind(lead, d, b, steps, sameStep, result))
        {
            return false;
        }

        result.Channels = result.Outgoing.Count;
        result.HasModes = true;
        result.IsSymmetric = !lead.IsComplex;
        fixGauge?.Invoke(result.Outgoing);
        if (lead.IsComplex)
        {
            fixGauge?.Invoke(result.Incoming);
        }
        else
        {
            result.Incoming.SetToReverseOf(result.Outgoing);
        }

        return true;
    }

    /// <summary>Checks Σ and the projection to a relative tolerance, and finds the incoming modes' sources.</summary>
    private static bool TryInject(Dense b, OpenLead result, double tolerance)
    {
        int n = b.Rows;
        int m = result.Channels;
        var sigma = result.SelfEnergy;
        using var scratch = Scratch.Open();

        // On a surface state of the lead Σ has a pole, whose rounding would swamp the open channels.
        double error = RemoveRounding(result);
        double size = Blas.MaxAbs(sigma);
        double scale = Blas.MaxAbs(b);
        if (!(error <= tolerance * (size + scale)) || size > PoleSize * scale)
        {
            return false;
        }

        // An incoming mode φ drives the end node with −Σ φ − b λ φ.
        var injection = result.Injection.ColumnRange(0, m);
        var outside = scratch.Complex(n, m);
        result.Incoming.OnNextNode(outside);
        Blas.Multiply(b, outside, injection, -1);
        Blas.Multiply(sigma, result.Incoming.Vectors, injection, -1, 1);
        Blas.Multiply(
            result.Projection.RowRange(0, m), result.Incoming.Vectors, result.ProjectedIncoming.Block(0, 0, m, m));
        return true;
    }

    /// <summary>
    /// Time reversal makes a real lead's Σ symmetric. In any lead, i (Σ − Σ†) = P† P for the projection P on the
    /// channels, as they carry all the flux. Nothing above imposed either, so the error that is returned tests the
    /// modes.
    /// </summary>
    private static double RemoveRounding(OpenLead result)
    {
        using var scratch = Scratch.Open();
        var sigma = result.SelfEnergy;
        var error = scratch.Copy(sigma, result.IsSymmetric ? Op.Transpose : Op.Adjoint);
        Blas.Combine(0.5, sigma, -0.5, error, error);
        if (!result.IsSymmetric)
        {
            Dense projection = result.Projection.RowRange(0, result.Channels);
            Blas.Add(new Complex(0, 0.5), scratch.Product(projection, projection, Op.Adjoint), error);
        }

        Blas.Add(-1, error, sigma);
        return Blas.MaxAbs(result.IsSymmetric ? error.RealPart : error);
    }
}
