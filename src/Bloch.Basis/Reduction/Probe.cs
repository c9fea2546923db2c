using Bloch.Numerics;

namespace Bloch;

/// <summary>The full and the reduced states at one k, the latter expanded in the former.</summary>
internal sealed class Probe
{
    /// <summary>eV. A reduced level this near a true one is that level, however inaccurate.</summary>
    public const double SameLevel = 2e-3;

    // eV. Softens the weights 1/(E − e) of a correction.
    private const double Broadening = 0.3;

    private readonly double[] energies;
    private readonly Dense vectors;
    private readonly Dense duals;
    private double[] levels = [];
    private Dense amplitudes;

    public Probe(Chain full, double k) => (K, (energies, vectors, duals)) = (k, full.States(k));

    public double K { get; }

    /// <summary>The true states in a range of energies.</summary>
    public Dense States(double low, double high)
    {
        int first = Below(energies, low);
        return vectors.ColumnRange(first, Below(energies, high) - first);
    }

    /// <summary>Solves the reduced chain, whose functions are the columns of q, unless that is done.</summary>
    public void Update(Chain reduced, Dense q)
    {
        if (levels.Length != reduced.Size)
        {
            (levels, var coefficients, _) = reduced.States(K);
            amplitudes = Tall.Product(duals, Tall.Product(q, coefficients), Op.Adjoint);
        }
    }

    /// <summary>Whether an energy is far enough from every true level for the levels below it to be counted.</summary>
    public bool IsClear(double energy) => Below(energies, energy - SameLevel) == Below(energies, energy + SameLevel);

    /// <summary>The reduced levels below an energy, less the true ones. Without ghosts it is the same throughout.</summary>
    public int Excess(double energy) => Below(levels, energy) - Below(energies, energy);

    /// <summary>For each ghost in a range, two vectors that would push it out: a mixture of states above and below.</summary>
    public IEnumerable<Dense> Corrections(double low, double high)
    {
        for (int j = Below(levels, low); j < Below(levels, high); j++)
        {
            var weights = Dense.Complex(energies.Length, 2);
            double genuine = 0;
            for (int n = 0; n < energies.Length; n++)
            {
                var a = amplitudes.Get(n, j);
                double distance = energies[n] - levels[j];
                genuine += Math.Abs(distance) < SameLevel / 2 ? a.Magnitude * a.Magnitude : 0;
                weights.Set(n, 0, distance < 0 ? a : 0);
                weights.Set(n, 1, a * Math.Sign(distance) / (Math.Abs(distance) + Broadening));
            }

            if (genuine < 0.9)
            {
                Tall.NormaliseColumns(weights);
                yield return Tall.Product(vectors, weights);
            }
        }
    }

    /// <summary>
    /// For each energy E, the real Schur complement S of H − E M on some candidate directions. By Sylvester's law,
    /// adding their combination x puts one more level below E if xᵀ S x is negative, and none otherwise.
    /// </summary>
    public IEnumerable<Dense> Complements(Dense candidates, IEnumerable<double> at)
    {
        // With y the part of the candidates outside the reduced states a: S = y†(H − E)y − Σ |a† H y|² / (e − E).
        var outside = Tall.Product(duals, candidates, Op.Adjoint);
        Blas.Multiply(amplitudes, Tall.Product(amplitudes, outside, Op.Adjoint), outside, -1, 1);
        var image = Blas.Clone(outside);
        Tall.ScaleRows(image, energies);
        Dense h = Tall.Product(outside, image, Op.Adjoint), m = Tall.Product(outside, outside, Op.Adjoint);
        Dense coupling = Tall.Product(amplitudes, image, Op.Adjoint), scaled = Blas.Clone(coupling);
        foreach (double energy in at)
        {
            var s = Blas.Clone(h);
            Blas.Add(-energy, m, s);
            Blas.Copy(coupling, scaled);
            Tall.ScaleRows(scaled, Array.ConvertAll(levels, e => 1 / (e - energy)));
            Blas.Multiply(coupling, scaled, s, -1, 1, Op.Adjoint);
            yield return s.RealPart;
        }
    }

    public static int Below(double[] ascending, double energy)
    {
        int place = Array.BinarySearch(ascending, energy);
        return place < 0 ? ~place : place;
    }
}
