using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// P = W⁻¹ M T, applied factor by factor. Where M is a stencil, that takes half the memory of P and Pᵀ.
/// </summary>
internal sealed class FactoredTransfer : Transfer
{
    private readonly Laplacian<float> smoother;
    private readonly Field<float> scales, input, output;
    private readonly SlicedMatrix<float> members;
    private readonly int[] groups;
    private readonly Team team;

    public FactoredTransfer(Aggregation aggregation, Team team)
    {
        (this.team, smoother, scales) =
            (team, Laplacian<float>.Pack(aggregation.Smoother), Field<float>.Of(aggregation.Scales));
        (input, output, groups) = (smoother.NewField(), smoother.NewField(), new int[scales.Count]);

        // M has no entry for a node in no group, so such a node may read any group's value.
        var tentative = new SparseBuilder(scales.Count, aggregation.Count, scales.Count);
        for (int i = 0; i < scales.Count; i++)
        {
            if (aggregation.Groups[i] != Aggregation.None)
            {
                tentative.Add(groups[i] = aggregation.Groups[i], 1);
            }

            tentative.EndRow();
        }

        members = new SlicedMatrix<float>(tentative.Build().Transpose());
    }

    public override void Restrict(Field<float> fine, Field<float> coarse)
    {
        team.Run(fine.Count, new Scale(this, fine));
        team.Run(fine.Count, new Smooth(this, null));
        team.Run(coarse.Count, new StoredTransfer.Product(members, output, coarse, Adds: false));
    }

    public override void Prolong(Field<float> coarse, Field<float> fine)
    {
        team.Run(fine.Count, new Spread(this, coarse));
        team.Run(fine.Count, new Smooth(this, fine));
    }

    /// <summary>input = W⁻¹ x.</summary>
    private readonly record struct Scale(FactoredTransfer P, Field<float> X) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> y = P.input[rows], x = X[rows], w = P.scales[rows];
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = w[i] * x[i];
            }
        }
    }

    /// <summary>input = T x.</summary>
    private readonly record struct Spread(FactoredTransfer P, Field<float> X) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            var (first, last) = (rows.From, Math.Min(rows.To, P.groups.Length));
            ReadOnlySpan<int> groups = P.groups.AsSpan(first..last);
            Span<float> x = X.Values, y = P.input.Values.Slice(first, groups.Length);
            for (int i = 0; i < groups.Length; i++)
            {
                y[i] = x[groups[i]];
            }
        }
    }

    /// <summary>output = M input; and if there is a target, W⁻¹ output is added to it.</summary>
    private readonly record struct Smooth(FactoredTransfer P, Field<float>? Target) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            P.smoother.Multiply(P.input, P.output, rows);
            Span<Vector<float>> x = Target is null ? [] : Target[rows], y = P.output[rows], w = P.scales[rows];
            for (int i = 0; i < x.Length; i++)
            {
                x[i] += w[i] * y[i];
            }
        }
    }
}
