using System.Numerics;

namespace Bloch.Numerics;

/// <summary>The modes of a lead that travel in one direction, each with unit flux, in scratch memory.</summary>
internal sealed class TravellingModes(Scratch scratch, int size)
{
    // A mode with a smaller dE/dk sits on a band edge, and has no direction.
    private const double LeastVelocity = 1e-9;

    // The golden angle in radians, whose multiples are as good as random phases.
    private const double GoldenAngle = 2.399963;

    private readonly Dense vectors = scratch.Complex(size, size);
    private readonly Dense dispersion = scratch.Real(2, size);

    /// <summary>
    /// The distances (radians) within which phase steps count as one degenerate level, to try in turn.
    /// </summary>
    /// <remarks>
    /// Parting two modes errs by the rounding over their distance. Joining them errs by that distance, times how fast
    /// they turn with k. The first value balances the two for ordinary bands. Near an avoided crossing the modes turn
    /// thousands of times as fast, and must be parted even when they are much closer.
    /// </remarks>
    public static ReadOnlySpan<double> SameSteps => [4e-8, 2e-10, 1e-12];

    public int Count { get; private set; }

    /// <summary>Columns: each mode on the chain's end node.</summary>
    public Dense Vectors => vectors.ColumnRange(0, Count);

    /// <summary>Each mode's phase step k from a node to the next one outward, in radians.</summary>
    public Span<double> Steps => dispersion.Row(0)[..Count];

    /// <summary>Each mode's dE/dk, which is positive outward.</summary>
    public Span<double> Velocities => dispersion.Row(1)[..Count];

    /// <summary>
    /// Finds the modes of a lead, given d, b and the phase steps from <see cref="ModePencil"/>. Of a real lead it lists
    /// only the outgoing ones. Returns false on a band edge.
    /// </summary>
    public static bool TryFind(
        PeriodicChain lead, Dense d, Dense b, ReadOnlySpan<double> steps, double sameStep, OpenLead result)
    {
        result.Outgoing.Count = 0;
        result.Incoming.Count = 0;
        for (int first = 0, count; first < steps.Length; first += count)
        {
            count = 1;
            while (first + count < steps.Length && steps[first + count] - steps[first + count - 1] < sameStep)
            {
                count++;
            }

            using var work = Scratch.Open();
            double k = (steps[first] + steps[first + count - 1]) / 2;
            var modes = work.Complex(lead.Size, count);
            var velocities = work.Numbers(count);
            if (count > lead.Size || !TryNullSpace(d, b, k, first, modes))
            {
                return false;
            }

            DiagonaliseVelocity(lead, b, k, modes, velocities);
            for (int j = 0; j < count; j++)
            {
                // In a real lead, the time reverse of an incoming mode at k is the outgoing one at −k.
                bool reverse = velocities[j] < 0 && !lead.IsComplex;
                var list = velocities[j] > 0 || reverse ? result.Outgoing : result.Incoming;
                if (!(Math.Abs(velocities[j]) > LeastVelocity) || list.Count == lead.Size)
                {
                    return false;
                }

                list.Add(modes.ColumnRange(j, 1), k, velocities[j], 1 / Math.Sqrt(Math.Abs(velocities[j])), reverse);
            }
        }

        return !lead.IsComplex || result.Outgoing.Count == result.Incoming.Count;
    }

    /// <summary>Becomes the time reverse of other modes.</summary>
    public void SetToReverseOf(TravellingModes other)
    {
        Count = 0;
        for (int j = 0; j < other.Count; j++)
        {
            Add(other.Vectors.ColumnRange(j, 1), other.Steps[j], other.Velocities[j], 1, reverse: true);
        }
    }

    /// <summary>Writes the modes on the next node outward.</summary>
    public void OnNextNode(Dense result)
    {
        Blas.Copy(Vectors, result);
        for (int j = 0; j < Count; j++)
        {
            Blas.Scale(result.ColumnRange(j, 1), Complex.FromPolarCoordinates(1, Steps[j]));
        }
    }

    /// <summary>Inverse iteration on d + b e^{ik} + b† e^{−ik}, which k makes singular to rounding.</summary>
    private static bool TryNullSpace(Dense d, Dense b, double k, int seed, Dense modes)
    {
        int n = d.Rows;
        int m = modes.Columns;
        using var scratch = Scratch.Open();
        var matrix = scratch.Complex(n, n);
        var factors = scratch.Complex(n, n);
        var gram = scratch.Complex(m, m);
        var solved = scratch.Complex(n, m);
        PeriodicChain.BlochSum(d, b, Complex.FromPolarCoordinates(1, k), matrix);

        // Rounding may leave the matrix exactly singular; a shift of its own size does no harm.
        double shift = 1e-16 * (Blas.MaxAbs(d) + Blas.MaxAbs(b));
        for (int a = 0; a < n; a++)
        {
            matrix[a, a] += shift;
            for (int j = 0; j < m; j++)
            {
                modes.Set(a, j, Complex.FromPolarCoordinates(1, GoldenAngle * (a + 1) * (a + 2) * (seed + j + 1)));
            }
        }

        // Several modes must be kept apart after every step. One alone takes two steps on the same factors.
        int passes = m == 1 ? 1 : 3;
        int stepsPerPass = m == 1 ? 2 : 1;
        for (int pass = 0; pass < passes; pass++)
        {
            Blas.Copy(matrix, factors);
            Blas.Copy(modes, solved);
            if (!double.IsFinite(Lu.Solve(factors, solved, stepsPerPass).Real))
            {
                return false;
            }

            Blas.MultiplySymmetric(solved, solved, gram, opA: Op.Adjoint);
            if (!Cholesky.TryFactor(gram))
            {
                return false;
            }

            Cholesky.InvertLower(gram);
            Blas.Multiply(solved, gram, modes, opB: Op.Adjoint);
        }

        return true;
    }

    /// <summary>Combines modes of equal k so that each has a velocity of its own, and norm 1 in a cell.</summary>
    private static void DiagonaliseVelocity(PeriodicChain lead, Dense b, double k, Dense modes, Span<double> velocities)
    {
        int n = modes.Rows;
        int m = modes.Columns;
        using var scratch = Scratch.Open();
        var matrix = scratch.Complex(n, n);
        var product = scratch.Complex(n, m);
        var flux = scratch.Complex(m, m);
        var norm = scratch.Complex(m, m);
        var rotation = scratch.Complex(m, m);

        // dE/dk = φ†(−dA/dk)φ / φ†S(k)φ, and −dA/dk is the Bloch sum of b at k − π/2.
        var zero = scratch.Real(n, n);
        Blas.Clear(zero);
        PeriodicChain.BlochSum(zero, b, Complex.FromPolarCoordinates(1, k - (Math.PI / 2)), matrix);
        Blas.Multiply(matrix, modes, product);
        Blas.MultiplySymmetric(modes, product, flux, opA: Op.Adjoint);
        PeriodicChain.BlochSum(lead.S0, lead.S1, Complex.FromPolarCoordinates(1, k), matrix);
        Blas.Multiply(matrix, modes, product);
        Blas.MultiplySymmetric(modes, product, norm, opA: Op.Adjoint);
        HermitianEigen.Solve(flux, norm, velocities, rotation);
        Blas.Multiply(modes, rotation, product);
        Blas.Copy(product, modes);
    }

    private void Add(Dense vector, double step, double velocity, double scale, bool reverse)
    {
        int j = Count++;
        int sign = reverse ? -1 : 1;
        Steps[j] = sign * step;
        Velocities[j] = sign * velocity;
        for (int a = 0; a < size; a++)
        {
            var value = scale * vector.Get(a, 0);
            vectors.Set(a, j, new Complex(value.Real, sign * value.Imaginary));
        }
    }
}
