using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>One cycle of smoothed-aggregation algebraic multigrid, in single precision.</summary>
internal sealed class Multigrid(SparseRows stiffness) : IPreconditioner
{
    private readonly Level finest = new(stiffness);

    public void Shift(Field<double> diagonal)
    {
        Narrow(diagonal);
        finest.Shift();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Field<double> residual, Field<double> correction)
    {
        Narrow(residual);
        finest.Cycle();
        var single = finest.Solution.Vectors(0, correction.Padded);
        var wide = correction.Vectors(0, correction.Padded);
        for (int i = 0; i < single.Length; i++)
        {
            Vector.Widen(single[i], out wide[2 * i], out wide[2 * i + 1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Narrow(Field<double> source)
    {
        var single = finest.Right.Vectors(0, source.Padded);
        var wide = source.Vectors(0, source.Padded);
        for (int i = 0; i < single.Length; i++)
        {
            single[i] = Vector.Narrow(wide[2 * i], wide[2 * i + 1]);
        }
    }
}
