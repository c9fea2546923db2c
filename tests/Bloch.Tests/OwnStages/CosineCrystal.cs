using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Tests;

/// <summary>
/// An electron in V = −6 − 0.8 cos(2πz/period) eV, uniform across a narrow box, by dense diagonalisation.
/// </summary>
internal sealed class CosineCrystal : ICrystalHamiltonian
{
    private const int Most = 8;
    private const double Mean = -6, Harmonic = -0.4, Step = 2 * Math.PI / TightBinding.Period;

    // ħ²/2m, eV Å².
    private const double Kinetic = 3.80998212;

    public Crystal Crystal => TightBinding.Crystal;

    public double Electrons => 2;

    /// <summary>
    /// The same potential for the library's own solver. No wave across the box is as long as the period.
    /// </summary>
    public static PseudopotentialSet Potentials { get; } = new PseudopotentialSet(Energy.FromRydbergs(30)).With(
        "C", Pseudopotential.FromFormFactor(q => 16 * (q < 0.1 ? Mean : Math.Abs(q - Step) < 0.1 ? Harmonic : 0), 2));

    public BlochWaves Solve(double k, int bands, RunControl? control = null)
    {
        const int Count = (2 * Most) + 1;
        var evd = CreateMatrix.Dense(Count, Count, (i, j) =>
            i == j ? Mean + (Kinetic * Math.Pow(Step * (i - Most + (k / 2)), 2)) : Math.Abs(i - j) == 1 ? Harmonic : 0)
                .Evd(Symmetricity.Symmetric);
        var waves = evd.EigenVectors.SubMatrix(0, Count, 0, bands).ToComplex();

        // The potential carries the outermost plane waves one step beyond the cutoff.
        var beyond = CreateMatrix.Dense<Complex>(Count + 2, bands,
            (i, n) => i == 0 ? Harmonic * waves[0, n] : i > Count ? Harmonic * waves[Count - 1, n] : 0);
        static IEnumerable<PlaneWave> Along(int most) =>
            Enumerable.Range(-most, (2 * most) + 1).Select(z => new PlaneWave(0, 0, z));
        return new(k, evd.EigenValues.Take(bands).Select(e => EV(e.Real)), new(Along(Most), waves),
            () => new(Along(Most + 1), beyond));
    }
}
