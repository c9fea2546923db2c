using System.Diagnostics.CodeAnalysis;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The functions of several parities as those of one cell: on each node, those of each part in turn.</summary>
internal sealed class JoinedFunctions : BasisFunctions
{
    private readonly BasisFunctions[] parts;

    [SetsRequiredMembers]
    public JoinedFunctions(BasisFunctions[] parts)
    {
        this.parts = parts;
        Box = parts[0].Box;
        Length = parts[0].Length;
        LargestWaveNumber = parts.Max(part => part.LargestWaveNumber);
        LeftSize = parts.Sum(part => part.LeftSize);
        RightSize = parts.Sum(part => part.RightSize);
        IsComplex = parts[0].IsComplex;
        Components = parts[0].Components;
    }

    public override void Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Dense values)
    {
        int left = 0;
        int right = LeftSize;
        foreach (var part in parts)
        {
            using var scratch = Scratch.Open();
            var own = part.Sample(x, y, z, scratch);
            Blas.Copy(own.ColumnRange(0, part.LeftSize), values.ColumnRange(left, part.LeftSize));
            Blas.Copy(own.ColumnRange(part.LeftSize, part.RightSize), values.ColumnRange(right, part.RightSize));
            left += part.LeftSize;
            right += part.RightSize;
        }
    }

    public override void Release()
    {
        foreach (var part in parts)
        {
            part.Release();
        }
    }
}
