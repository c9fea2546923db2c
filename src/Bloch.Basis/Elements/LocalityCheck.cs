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

    public static void Require(WaveSet set, Lattice lattice, string name)
    {
        var (waves, k, n) = (set.States.Waves.PlaneWaves, set.States.WaveVector, set.Count);
        var index = new PlaneWaveIndex(waves);
        static PlaneWave Up(PlaneWave g) => g with { Z = g.Z + 1 };
        static PlaneWave Down(PlaneWave g) => g with { Z = g.Z - 1 };
        Dense At(PlaneWaveExpansion expansion, Func<PlaneWave, PlaneWave> place) =>
            Coefficients(expansion, index, place, waves.Count, n);
        double Kinetic(PlaneWave g) => Constants.Kinetic * lattice.Squared(g, k);

        Dense a = At(set.States.Waves, g => g), shifted = At(set.States.Waves, Up);
        var overlaps = Blas.Product(a, shifted, Op.Adjoint);
        Blas.ScaleRows(shifted, [.. waves.Select(g => Kinetic(g) - Kinetic(Down(g)))]);
        var commutator = Blas.Product(a, shifted, Op.Adjoint);
        double[] atCutoff = new double[n];
        if (set.Residuals is { } residuals)
        {
            Blas.Multiply(a, At(residuals, Up), commutator, 1, 1, Op.Adjoint);
            Blas.Multiply(At(residuals, Down), a, commutator, -1, 1, Op.Adjoint);
        }
        else
        {
            // The unknown terms come from the outermost plane waves, where r is about the cutoff times the wave.
            var shell = Blas.Clone(a);
            Blas.ScaleRows(shell, [.. waves.Select(g => index[Up(g)] < 0 || index[Down(g)] < 0 ? 1.0 : 0)]);
            double scale = Math.Sqrt(2 * waves.Max(Kinetic));
            atCutoff = [.. Enumerable.Range(0, n).Select(j => scale * Blas.Norm(shell.ColumnRange(j, 1)))];
        }

        var reversed = double.IsInteger(k) && set.Form.Reality == Reality.TimeReversal
            ? Blas.Product(At(set.States.Waves, g => new(-g.X, -g.Y, -g.Z - (int)k)), a, Op.Transpose)
            : Dense.Real(n, n);
        for (int pair = 0; pair < n * n; pair++)
        {
            var (i, j) = Math.DivRem(pair, n);
            double distance = (set.States.Energies[i] - set.States.Energies[j]).ElectronVolts;
            double nonLocal = Complex.Abs((distance * overlaps.Get(i, j)) - commutator.Get(i, j));
            double complex = Complex.Abs(distance * reversed.Get(i, j));
            if (complex > Tolerance || nonLocal > Tolerance + (atCutoff[i] * atCutoff[j]))
            {
                throw Guard.Refusal(
                    $"The waves of {name} are not those of a real, local potential: bands {i} and {j} at k = {k} " +
                    $"break {(complex > Tolerance ? "time reversal" : "locality")} by " +
                    $"{Math.Max(complex, nonLocal):G2} eV, so the Bloch basis would be wrong. Give converged waves " +
                    $"of the kinetic energy plus V(r), or build a CellBasis of your own.");
            }
        }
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
                for (int j = 0; to >= 0 && j < functions.Length && functions[j] < count; j++)
                {
                    all.Set(to, functions[j], all.Get(to, functions[j]) + (weight * values.Get(row, j)));
                }
            }
        }

        return all;
    }
}
