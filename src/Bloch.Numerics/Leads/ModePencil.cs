using System.Numerics;

namespace Bloch.Numerics;

/// <summary>
/// The modes ψ_j = λ^j φ of a lead solve (b† + λ d + λ² b) φ = 0, with d = E S₀ − H₀ and b = E S₁ − H₁. As b may be
/// singular, we put λ = σ + 1/θ and get a standard problem for θ, whose eigenvectors are (φ, θφ). It is real if the
/// lead is.
/// </summary>
internal static class ModePencil
{
    // A companion matrix with larger elements than this has a shift too near to a mode.
    private const double LargestElement = 300;

    // A mode whose |λ| is nearer to 1 than this travels.
    private const double SurelyTravels = 1e-9;

    // A mode whose |λ| is farther from 1 than this does not.
    private const double SurelyDecays = 1e-3;

    // σ = −1 or 1 keeps the pairing of λ with 1/λ* best, unless a band edge sits at that k. The rest are arbitrary.
    private static readonly double[] Shifts = [-1, 1, -0.61, 0.67, -1.9];

    /// <summary>Writes the 2n-square matrix of the θ problem and returns σ, or NaN if no shift is regular.</summary>
    public static double Linearise(Dense d, Dense b, Dense companion)
    {
        (double Shift, double Norm) best = (double.NaN, double.PositiveInfinity);
        foreach (double shift in Shifts)
        {
            double norm = Linearise(d, b, shift, companion);
            if (norm < LargestElement)
            {
                return shift;
            }

            if (norm < best.Norm)
            {
                best = (shift, norm);
            }
        }

        Linearise(d, b, best.Shift, companion);
        return best.Shift;
    }

    /// <summary>λ of all 2n modes of a lead at a real energy, in no order.</summary>
    public static Complex[] Ratios(PeriodicChain lead, double energy)
    {
        using var scratch = Scratch.Open();
        var (d, b) = lead.AtEnergy(energy, scratch);
        var companion = scratch.Take(2 * lead.Size, 2 * lead.Size, lead.IsComplex);
        double shift = Linearise(d, b, companion);
        var theta = new Complex[2 * lead.Size];
        Schur.Values(companion, theta);
        return Array.ConvertAll(theta, value => Lambda(value, shift));
    }

    /// <summary>
    /// Marks the modes that decay outward, and lists the phase steps k of the travelling ones, ascending. In a real
    /// lead each stands for the pair ±k, with 0 &lt; k &lt; π. Returns their number, or −1 if the modes do not pair up.
    /// </summary>
    public static int Classify(
        ReadOnlySpan<Complex> theta, double shift, bool real, Span<bool> decaying, Span<double> travelling)
    {
        int decays = 0;
        int listed = 0;
        for (int i = 0; i < theta.Length; i++)
        {
            var lambda = Lambda(theta[i], shift);

            // This near to λ = ±1, rounding mixes the two directions of a crossing, or takes them for a decaying pair.
            if (real && Math.Abs(lambda.Imaginary) < 1e-8 && Math.Abs(Math.Abs(lambda.Real) - 1) < 1e-8)
            {
                return -1;
            }

            bool travels = (!real || theta[i].Imaginary != 0) && IsOwnPartner(theta, i, shift);
            decaying[i] = !travels && lambda.Magnitude < 1;
            decays += decaying[i] ? 1 : 0;
            if (travels && (!real || lambda.Imaginary > 0))
            {
                travelling[listed++] = lambda.Phase;
            }
        }

        travelling[..listed].Sort();
        // Each decaying mode has a growing partner, and in a real lead each listed one has its time reverse.
        int travellingModes = real ? 2 * listed : listed;
        bool pairUp = (2 * decays) + travellingModes == theta.Length;
        return pairUp ? listed : -1;
    }

    public static Complex Lambda(Complex theta, double shift) => theta == 0 ? double.MaxValue : shift + (1 / theta);

    /// <summary>
    /// Modes pair as λ and 1/λ*. A travelling one is its own partner, and a decaying one has another, however slowly it
    /// decays. A threshold on |λ| alone miscounts near a band edge.
    /// </summary>
    private static bool IsOwnPartner(ReadOnlySpan<Complex> theta, int i, double shift)
    {
        var lambda = Lambda(theta[i], shift);
        double offCircle = Math.Abs(lambda.Magnitude - 1);
        if (offCircle is < SurelyTravels or > SurelyDecays)
        {
            return offCircle < SurelyTravels;
        }

        var partner = 1 / Complex.Conjugate(lambda);
        for (int j = 0; j < theta.Length; j++)
        {
            if (j != i && (Lambda(theta[j], shift) - partner).Magnitude < 0.2 * offCircle)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Q(σ) θ² + (d + 2σb) θ + b = 0 as a companion matrix. Returns its largest element.</summary>
    private static double Linearise(Dense d, Dense b, double shift, Dense companion)
    {
        int n = d.Rows;
        using var scratch = Scratch.Open();
        var q = scratch.Take(n, n, d.IsComplex);
        var lower = companion.RowRange(n, n);
        Blas.Combine(-shift, d, -shift * shift, b, q);
        Blas.Add(-1, b, q, Op.Adjoint);
        Blas.Clear(companion.Block(0, 0, n, n));
        Blas.SetIdentity(companion.Block(0, n, n, n));
        Blas.Copy(b, lower.ColumnRange(0, n));
        Blas.Combine(1, d, 2 * shift, b, lower.ColumnRange(n, n));
        return double.IsFinite(Lu.Solve(q, lower).Real) ? Blas.MaxAbs(lower) : double.PositiveInfinity;
    }
}
