using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Tests by its waves alone that a Hamiltonian is K p² plus a real, local potential, as assumed.</summary>
/// <remarks>
/// Such a potential commutes with F = exp(iqz), q = 2π/period. So for states with H a = e a + r,
/// (e_a − e_b) ⟨a|F|b⟩ + ⟨r_a|F|b⟩ − ⟨a|F|r_b⟩ = ⟨a|[K p², F]|b⟩. At Γ and Z time reversal adds (e_a − e_b) ⟨a*|b⟩ = 0.
/// </remarks>
internal static class LocalityCheck
{
    // eV. Converged waves meet both identities ten times better, and a smaller breach moves no band by more.
    private const double Tolerance = 0.01;

    /// <summary>Refuses waves that break either identity, naming their Hamiltonian.</summary>
    public static void Require(WaveSet set, Lattice lattice, string name)
    {
        var planeWaves = set.States.Waves.PlaneWaves;
        double k = set.States.WaveVector;
        var index = new PlaneWaveIndex(planeWaves);
        Dense Moved(PlaneWaveExpansion expansion, Func<PlaneWave, PlaneWave> place) =>
            Coefficients(expansion, index, place, planeWaves.Count, set.Count);
        double Kinetic(PlaneWave g) => Constants.Kinetic * lattice.Squared(g, k);

        // F moves each plane wave up by one along z, and [K p², F] also multiplies it by its gain in kinetic energy.
        var waves = Moved(set.States.Waves, g => g);
        var raised = Moved(set.States.Waves, Up);
        var elementsOfF = Blas.Product(waves, raised, Op.Adjoint);
        Blas.ScaleRows(raised, [.. planeWaves.Select(g => Kinetic(g) - Kinetic(Down(g)))]);
        var commutator = Blas.Product(waves, raised, Op.Adjoint);

        // The residuals' terms join the commutator's side. If they are unknown, the tolerance widens by their size.
        double[] slack = new double[set.Count];
        if (set.Residuals is { } residuals)
        {
            Blas.Multiply(waves, Moved(residuals, Up), commutator, alpha: 1, beta: 1, Op.Adjoint);
            Blas.Multiply(Moved(residuals, Down), waves, commutator, alpha: -1, beta: 1, Op.Adjoint);
        }
        else
        {
            slack = SlackAtCutoff(waves, planeWaves, index, planeWaves.Max(Kinetic));
        }

        // ⟨a*|b⟩, where time reversal applies. It takes k + G to −(k + G).
        var reversedOverlaps = Dense.Real(set.Count, set.Count);
        if (double.IsInteger(k) && set.Form.Reality == Reality.TimeReversal)
        {
            var reversed = Moved(set.States.Waves, g => new(-g.X, -g.Y, -g.Z - (int)k));
            reversedOverlaps = Blas.Product(reversed, waves, Op.Transpose);
        }

        for (int a = 0; a < set.Count; a++)
        {
            for (int b = 0; b < set.Count; b++)
            {
                double distance = (set.States.Energies[a] - set.States.Energies[b]).ElectronVolts;
                double localityBreach = Complex.Abs((distance * elementsOfF.Get(a, b)) - commutator.Get(a, b));
                double reversalBreach = Complex.Abs(distance * reversedOverlaps.Get(a, b));
                if (reversalBreach > Tolerance || localityBreach > Tolerance + (slack[a] * slack[b]))
                {
                    string broken = reversalBreach > Tolerance ? "time reversal" : "locality";
                    double breach = Math.Max(reversalBreach, localityBreach);
                    throw Guard.Refusal(
                        $"The waves of {name} are not those of a real, local potential: bands {a} and {b} at " +
                        $"k = {k} break {broken} by {breach:G2} eV, so the Bloch basis would be wrong. Give " +
                        $"converged waves of the kinetic energy plus V(r), or build a CellBasis of your own.");
                }
            }
        }
    }

    private static PlaneWave Up(PlaneWave g) => g with { Z = g.Z + 1 };

    private static PlaneWave Down(PlaneWave g) => g with { Z = g.Z - 1 };

    /// <summary>
    /// A number s for each wave, such that s_a s_b is the size of the terms with unknown residuals, in eV. Those come
    /// from the outermost plane waves, where r is about the cutoff times the wave.
    /// </summary>
    private static double[] SlackAtCutoff(
        Dense waves, IReadOnlyList<PlaneWave> planeWaves, PlaneWaveIndex index, double cutoff)
    {
        bool IsOutermost(PlaneWave g) => index[Up(g)] < 0 || index[Down(g)] < 0;
        var shell = Blas.Clone(waves);
        Blas.ScaleRows(shell, [.. planeWaves.Select(g => IsOutermost(g) ? 1.0 : 0)]);
        double scale = Math.Sqrt(2 * cutoff);
        return [.. Enumerable.Range(0, waves.Columns).Select(wave => scale * Blas.Norm(shell.ColumnRange(wave, 1)))];
    }

    /// <summary>The first functions of an expansion, each plane wave moved to a place in another list.</summary>
    private static Dense Coefficients(
        PlaneWaveExpansion expansion, PlaneWaveIndex index, Func<PlaneWave, PlaneWave> place, int rows, int count)
    {
        var all = Dense.Complex(rows, count);
        foreach (var (sector, values, functions) in expansion.Blocks)
        {
            foreach (var (row, wave, weight) in sector.Terms)
            {
                int to = index[place(expansion.PlaneWaves[wave])];
                if (to < 0)
                {
                    continue;
                }

                for (int j = 0; j < functions.Length && functions[j] < count; j++)
                {
                    all.Set(to, functions[j], all.Get(to, functions[j]) + (weight * values.Get(row, j)));
                }
            }
        }

        return all;
    }
}
