using Bloch.Numerics;

namespace Bloch;

/// <summary>How uncertain the fitted strengths D of an ion are.</summary>
/// <param name="Directions">
/// Combinations of its projectors, as columns, between which the errors are independent.
/// </param>
/// <param name="Variances">The variance of D between each two of those, eV².</param>
internal sealed record StrengthDoubt(Dense Directions, Dense Variances)
{
    /// <summary>The variance in eV² that this gives to the level of each state, from their amplitudes ⟨β|ψ⟩.</summary>
    public double[] OfLevels(Dense amplitudes)
    {
        // A level changes by Σ p_a* δD_ab p_b.
        var along = Blas.Product(Directions, amplitudes, Op.Adjoint);
        var weights = Dense.Real(along.Rows, along.Columns);
        for (int direction = 0; direction < along.Rows; direction++)
        {
            for (int state = 0; state < along.Columns; state++)
            {
                weights[direction, state] = Math.Pow(along.Get(direction, state).Magnitude, 2);
            }
        }

        return StateSampler.ColumnProducts(weights, Blas.Product(Variances, weights));
    }
}
