using Bloch.Numerics;

namespace Bloch;

/// <summary>One finite element of a device: its matrices, and its functions in real space. Immutable.</summary>
/// <param name="matrices">H, in eV from the vacuum level, and the overlap.</param>
/// <param name="odd">For each row, the mirrors under which its function changes sign.</param>
/// <param name="length">In Å.</param>
/// <param name="sampler">The functions.</param>
/// <param name="wire">The perfect wire that it is a period of, or else the nearest one.</param>
internal sealed class BasisCell(
    JoinedCell matrices, Mirrors[] odd, double length, IBasisSampler sampler, CellBasis wire)
{
    public JoinedCell Matrices => matrices;

    public Mirrors[] Odd => odd;

    public double Length => length;

    public IBasisSampler Sampler => sampler;

    public CellBasis Wire => wire;

    /// <summary>For each row, its transverse wave vector, counted as in the wire's weights.</summary>
    public int[] Transverse { get; init; } = new int[odd.Length];

    public bool IsPerfect => wire.Element == this;

    /// <summary>The number of functions, of both nodes.</summary>
    public int Size => odd.Length;

    /// <summary>The functions on a plane of the cell, as <see cref="IBasisSampler.Sample"/> gives them.</summary>
    public Dense Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Scratch scratch)
    {
        var values = scratch.Take(sampler.Components * x.Length * y.Length, Size, matrices.IsComplex);
        sampler.Sample(x, y, z, values);
        return values;
    }
}
