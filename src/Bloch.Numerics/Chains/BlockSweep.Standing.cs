using System.Numerics;

namespace Bloch.Numerics;

// In a real chain at a real energy, all that is complex in A = E M − H − Σ is i W Wᵀ/2, with a column of W for each
// channel. So the standing waves X = (Re A)⁻¹ W take one real elimination, and A⁻¹ W = X (1 + i K/2)⁻¹, with the
// reactance matrix K = Wᵀ X.
internal static partial class BlockSweep
{
    /// <summary>Solves A ψ = W for the channels of both ends, and returns log det A.</summary>
    /// <param name="a">Re A.</param>
    /// <param name="first">The rows of Wᵀ on the first node.</param>
    /// <param name="last">Those on the last node.</param>
    /// <param name="solutions">Gets a row for each of them, as in <see cref="Solve"/>.</param>
    /// <param name="growth">The factor by which rounding may have grown. Such errors still conserve the flux.</param>
    public static Complex SolveChannels(IBlockMatrix a, Dense first, Dense last, Dense solutions, out double growth)
    {
        using var scratch = Scratch.Open();
        var factors = new Factors(a, End.First, keepInverses: true, scratch, complex: false);
        int m = first.Rows, all = m + last.Rows;
        Dense standing = scratch.Real(all, solutions.Columns), source = first, mix = scratch.Complex(all, all);
        Blas.Clear(standing);
        var waves = new Dense[a.Nodes];
        for (int node = 0, place = 0; node < a.Nodes; place += a.Size(node++))
        {
            waves[node] = standing.ColumnRange(place, a.Size(node));
            if (node > 0)
            {
                Blas.Multiply(source, factors.Propagators[node - 1], source = scratch.Real(m, a.Size(node)));
            }

            Blas.Multiply(source, factors.Inverses[node], waves[node].RowRange(0, m));
        }

        Blas.Multiply(last, factors.Inverses[^1], waves[^1].RowRange(m, last.Rows));
        for (int node = a.Nodes - 2; node >= 0; node--)
        {
            Blas.Multiply(waves[node + 1], factors.Propagators[node], waves[node], 1, 1, opB: Op.Transpose);
        }

        Blas.SetIdentity(mix);
        Blas.Multiply(waves[0], first, mix.ColumnRange(0, m).ImaginaryPart, 0.5, opB: Op.Transpose);
        Blas.Multiply(waves[^1], last, mix.ColumnRange(m, last.Rows).ImaginaryPart, 0.5, opB: Op.Transpose);
        double reactance = Blas.MaxAbs(mix);
        var logDeterminant = factors.LogDeterminant + Lu.Invert(mix);
        Blas.Multiply(mix, standing, solutions);
        growth = !Complex.IsFinite(logDeterminant) ? double.PositiveInfinity
            : Math.Max(reactance, factors.Inverses.Max(Blas.MaxAbs) * Blas.MaxAbs(a.Upper(0, scratch)));
        return logDeterminant;
    }
}
