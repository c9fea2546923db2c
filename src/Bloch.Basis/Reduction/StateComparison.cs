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

    private readonly double[] energies;
    private readonly Dense vectors;
    private readonly Dense duals;

    // The first so many reduced functions, and the reduced states, in the true states.
    private readonly Dense functions;
    private Dense amplitudes;
    private int known;
    private double[] levels = [];

    public StateComparison(CellMatrices full, double k)
    {
        (K, (energies, vectors, duals)) = (k, full.Repeated.States(k));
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
        Blas.Multiply(duals, q.ColumnRange(known, q.Columns - known), functions.ColumnRange(known, q.Columns - known),
            opA: Op.Adjoint);
        amplitudes = Blas.Product(functions.ColumnRange(0, known = q.Columns), reduced.Repeated.States(K).Vectors);
    }

    /// <summary>Whether an energy is far enough from every true level for the levels below it to be counted.</summary>
    public bool IsClear(double energy) => Below(energies, energy - SameLevel) == Below(energies, energy + SameLevel);

    /// <summary>The reduced levels below an energy, less the true ones. Without ghosts it is constant.</summary>
    public int Excess(double energy) => Below(levels, energy) - Below(energies, energy);

    /// <summary>Whether a reduced level in a range has no true one to match.</summary>
    public bool HasGhost(double low, double high) =>
        Excess(low) != Excess(high) || levels.Any(e => e >= low && e <= high && IsClear(e));

    /// <summary>
    /// A ghost is a mixture of states from above and below. For each reduced state near a range, these are two vectors
    /// that would take it apart, the smaller the further off it is. Those of a true state lie in the reduced basis.
    /// </summary>
    public Dense Corrections(double low, double high, double weight)
    {
        int first = Math.Max(0, Below(levels, low - Reach) - 1);
        int count = Math.Min(levels.Length, Below(levels, high + Reach) + 1) - first;
        var weights = Dense.Complex(energies.Length, 2 * count);
        for (int j = 0; j < count; j++)
        {
            double level = levels[first + j], split = Math.Clamp(level, low, high);
            double size = weight / (1 + Math.Abs(level - split));
            for (int n = 0; n < energies.Length; n++)
            {
                double distance = energies[n] - split;
                var a = Math.Abs(energies[n] - level) < SameLevel ? 0 : size * amplitudes.Get(n, first + j);
                weights.Set(n, 2 * j, distance < 0 == level > (low + high) / 2 ? a : 0);
                weights.Set(n, (2 * j) + 1,
                    (level == split ? 1 : 0) * a * Math.Sign(distance) / (Math.Abs(distance) + Broadening));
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
        Blas.Multiply(amplitudes, Blas.Product(amplitudes, outside, Op.Adjoint), outside, -1, 1);
        var hOutside = Blas.Clone(outside);
        Blas.ScaleRows(hOutside, energies);
        Dense h = Blas.Product(outside, hOutside, Op.Adjoint), m = Blas.Product(outside, outside, Op.Adjoint);
        Dense hopping = Blas.Product(amplitudes, hOutside, Op.Adjoint), scaled = Blas.Clone(hopping);
        Blas.Copy(outside, hOutside);
        double centre = at.DefaultIfEmpty().Average();
        Blas.ScaleRows(hOutside, Array.ConvertAll(energies, e => Math.Abs(e - centre) + Broadening));
        var scale = Blas.Product(outside, hOutside, Op.Adjoint).RealPart;
        Dense Complement(double energy)
        {
            var s = Blas.Clone(h);
            Blas.Add(-energy, m, s);
            Blas.Copy(hopping, scaled);
            Blas.ScaleRows(scaled, Array.ConvertAll(levels, e => 1 / (e - energy)));
            Blas.Multiply(hopping, scaled, s, -1, 1, Op.Adjoint);
            return s.RealPart;
        }

        return new(Array.ConvertAll(at, Excess), Array.ConvertAll(at, Complement), scale);
    }

    public static int Below(double[] ascending, double energy)
    {
        int place = Array.BinarySearch(ascending, energy);
        return place < 0 ? ~place : place;
    }
}
