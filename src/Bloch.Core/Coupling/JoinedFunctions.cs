using System.Diagnostics.CodeAnalysis;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The functions of several parities as those of one cell: on each node, those of each part in turn.</summary>
internal sealed class JoinedFunctions : BasisFunctions
{
    private readonly BasisFunctions[] parts;
    private readonly Lazy<Augmentation[]> augmentations;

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
        augmentations = new(() => [.. parts[0].Augmentations.Select(JoinedAugmentation)]);
    }

    public override IReadOnlyList<Augmentation> Augmentations => augmentations.Value;

    public override IEnumerable<(double From, double To)> SmoothPieces => parts[0].SmoothPieces;

    public override void Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Dense values)
    {
        for (int part = 0; part < parts.Length; part++)
        {
            using var scratch = Scratch.Open();
            Place(part, parts[part].Sample(x, y, z, scratch), values);
        }
    }

    public override void Release()
    {
        foreach (var part in parts)
        {
            part.Release();
        }
    }

    /// <summary>All parts list the same atoms in the same order.</summary>
    private Augmentation JoinedAugmentation(Augmentation ofFirstPart, int atom)
    {
        var amplitudes = Dense.Zeros(ofFirstPart.Amplitudes.Rows, Size, ofFirstPart.Amplitudes.IsComplex);
        for (int part = 0; part < parts.Length; part++)
        {
            Place(part, parts[part].Augmentations[atom].Amplitudes, amplitudes);
        }

        return ofFirstPart with { Amplitudes = amplitudes };
    }

    /// <summary>Copies a column for each of one part's functions into those for all functions.</summary>
    private void Place(int part, Dense own, Dense all)
    {
        int left = parts.Take(part).Sum(earlier => earlier.LeftSize);
        int right = LeftSize + parts.Take(part).Sum(earlier => earlier.RightSize);
        int leftSize = parts[part].LeftSize;
        int rightSize = parts[part].RightSize;
        Blas.Copy(own.ColumnRange(0, leftSize), all.ColumnRange(left, leftSize));
        Blas.Copy(own.ColumnRange(leftSize, rightSize), all.ColumnRange(right, rightSize));
    }
}
