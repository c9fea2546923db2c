using Bloch.Numerics;

namespace Bloch;

/// <summary>The full and the reduced states at one k, the latter expanded in the former.</summary>
internal sealed class StateComparison
{
    /// <summary>eV. A reduced level this near a true one is that level, however inaccurate.</summary>
    public const double SameLevel = 2e-3;

    // eV. Softens the weights 1/(E − e) of a correction.
    private const double Broadening = 0.3;

    // eV. How far outside a range the reduced states are searched for ghosts.
    private const double Reach = 2;

    // The true states, those of the full chain: their energies in eV, their vectors, and the duals of those.
    private readonly double[] energies;
    private readonly Dense vectors;
    private readonly Dense duals;

    // The reduced functions, expanded in the true states. Functions are only ever added, so the columns are kept.
    private readonly Dense functions;
    private int expandedFunctions;

    // The reduced states, expanded in the true states.
    private Dense amplitudes;

    // The energies of the reduced states, eV.
    private double[] levels = [];

    public StateComparison(CellMatrices full, double k)
    {
        K = k;
        (energies, vectors, duals) = full.Repeated.States(k);
        functions = Dense.Zeros(full.LeftSize, full.LeftSize, duals.IsComplex);
    }

    public double K { get; }

    /// <summary>The true states in a range of energies.</summary>
    public Dense States(double low, double high)
    {
        int first = Below(energies, low);
        return vectors.ColumnRange(first, Below(energies, high) - first);
    }

    /// <summary>Finds the levels of the reduced chain.</summary>
    public void Update(CellMatrices reduced) => levels = reduced.Repeated.Bands[K];

    /// <summary>Finds its states too, which the search for ghosts needs. Its functions are the columns of q.</summary>
    public void Expand(CellMatrices reduced, Dense q)
    {
        int added = q.Columns - expandedFunctions;
        var newFunctions = q.ColumnRange(expandedFunctions, added);
        Blas.Multiply(duals, newFunctions, functions.ColumnRange(expandedFunctions, added), opA: Op.Adjoint);
        expandedFunctions = q.Columns;
        amplitudes = Blas.Product(functions.ColumnRange(0, q.Columns), reduced.Repeated.States(K).Vectors);
    }

    /// <summary>Whether an energy is far enough from every true level for the levels below it to be counted.</summary>
    public bool IsClear(double energy) => Below(energies, energy - SameLevel) == Below(energies, energy + SameLevel);

    /// <summary>The reduced levels below an energy, less the true ones. Without ghosts it is constant.</summary>
    public int Excess(double energy) => Below(levels, energy) - Below(energies, energy);

    /// <summary>Whether a reduced level in a range has no true one to match.</summary>
    public bool HasGhost(double low, double high) =>
        Excess(low) != Excess(high) || levels.Any(level => level >= low && level <= high && IsClear(level));

    /// <summary>
    /// A ghost is a mixture of states from above and below. For each reduced state near a range, these are two vectors
    /// that would take it apart, the smaller the further off it is. Those of a true state lie in the reduced basis.
    /// </summary>
    /// <remarks>
    /// One vector is the state's part below its own energy E if it lies in the upper half of the range, and else its
    /// part above. The other, only for a state within the range, weights each true state of energy e by
    /// sign(e − E) / (|e − E| + <see cref="Broadening"/>).
    /// </remarks>
    public Dense Corrections(double low, double high, double weight)
    {
        int first = Math.Max(0, Below(levels, low - Reach) - 1);
        int count = Math.Min(levels.Length, Below(levels, high + Reach) + 1) - first;
        var weights = Dense.Complex(energies.Length, 2 * count);
        for (int j = 0; j < count; j++)
        {
            double level = levels[first + j];
            double split = Math.Clamp(level, low, high);
            double size = weight / (1 + Math.Abs(level - split));
            bool isInUpperHalf = level > (low + high) / 2;
            int withinRange = level == split ? 1 : 0;
            for (int n = 0; n < energies.Length; n++)
            {
                bool isSameLevel = Math.Abs(energies[n] - level) < SameLevel;
                var amplitude = isSameLevel ? 0 : size * amplitudes.Get(n, first + j);
                double distance = energies[n] - split;
                bool isBelow = distance < 0;
                weights.Set(n, 2 * j, isBelow == isInUpperHalf ? amplitude : 0);

                var signed = withinRange * amplitude * Math.Sign(distance);
                weights.Set(n, (2 * j) + 1, signed / (Math.Abs(distance) + Broadening));
            }
        }

        return Blas.Product(vectors, weights);
    }

    /// <summary>
    /// For each energy E, the real Schur complement S of H − E M on some candidate directions. By Sylvester's law,
    /// adding their combination x puts one more level below E if xᵀ S x is negative, and none otherwise.
    /// </summary>
    public CountingPoints Count(Dense candidates, double[] at)
    {
        // With y the part of the candidates outside the reduced states a: S = y†(H − E)y − Σ |a† H y|² / (e − E).
        var outside = Blas.Product(duals, candidates, Op.Adjoint);
        var inside = Blas.Product(amplitudes, outside, Op.Adjoint);
        Blas.Multiply(amplitudes, inside, outside, alpha: -1, beta: 1);

        // In the true states, H is diagonal and M is the identity.
        var weighted = Blas.Clone(outside);
        Blas.ScaleRows(weighted, energies);
        var h = Blas.Product(outside, weighted, Op.Adjoint);
        var m = Blas.Product(outside, outside, Op.Adjoint);
        var hopping = Blas.Product(amplitudes, weighted, Op.Adjoint);

        // The scale is y† (|H − centre| + broadening) y, which is positive and about as large as the complements.
        double centre = at.DefaultIfEmpty().Average();
        Blas.Copy(outside, weighted);
        Blas.ScaleRows(weighted, Array.ConvertAll(energies, energy => Math.Abs(energy - centre) + Broadening));
        var scale = Blas.Product(outside, weighted, Op.Adjoint).RealPart;

        var scaledHopping = Blas.Clone(hopping);
        Dense Complement(double energy)
        {
            var complement = Blas.Clone(h);
            Blas.Add(-energy, m, complement);
            Blas.Copy(hopping, scaledHopping);
            Blas.ScaleRows(scaledHopping, Array.ConvertAll(levels, level => 1 / (level - energy)));
            Blas.Multiply(hopping, scaledHopping, complement, alpha: -1, beta: 1, Op.Adjoint);
            return complement.RealPart;
        }

        return new(Array.ConvertAll(at, Excess), Array.ConvertAll(at, Complement), scale);
    }

    /// <summary>How many of some ascending levels lie below an energy.</summary>
    public static int Below(double[] ascending, double energy)
    {
        int place = Array.BinarySearch(ascending, energy);
        return place < 0 ? ~place : place;
    }
}
