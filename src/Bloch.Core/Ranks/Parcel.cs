using Bloch.Numerics;

namespace Bloch;

/// <summary>Lists and matrices that go from one rank to the others, without a copy on the way.</summary>
internal sealed record Parcel(double[][] Lists, Dense[] Matrices)
{
    /// <summary>Gives every rank all the parcels. Each is set on its owner, and replaced elsewhere.</summary>
    public static Parcel[] Exchange(IRankGroup ranks, IReadOnlyList<Parcel?> parcels, Func<int, int> owner)
    {
        // All sizes go first, so that the ranks make room at the same time and not in turn.
        double[][] shapes =
            [.. parcels.Select((parcel, i) => ranks.Broadcast(owner(i) == ranks.Rank ? parcel!.Shape() : null, owner(i)))];
        Parcel[] all = [.. parcels.Select((parcel, i) => owner(i) == ranks.Rank ? parcel!.Whole() : Empty(shapes[i]))];
        foreach (var (i, parcel) in all.Index())
        {
            foreach (double[] list in parcel.Lists)
            {
                ranks.Overwrite(list, owner(i));
            }

            foreach (var plane in parcel.Matrices.Where(a => a.Rows > 0).SelectMany(Planes))
            {
                ranks.Overwrite(
                    plane.Data.AsSpan(plane.Offset, ((plane.Rows - 1) * plane.Stride) + plane.Columns), owner(i));
            }
        }

        return all;
    }

    private static Dense[] Planes(Dense a) => a.IsComplex ? [a.RealPart, a.ImaginaryPart] : [a];

    private static Parcel Empty(double[] shape) => new(
        [.. shape[1..(1 + (int)shape[0])].Select(length => new double[(int)length])],
        [.. shape[(1 + (int)shape[0])..].Chunk(3).Select(a => Dense.Zeros((int)a[0], (int)a[1], complex: a[2] != 0))]);

    private double[] Shape() =>
    [
        Lists.Length, .. Lists.Select(list => list.Length),
        .. Matrices.SelectMany(a => (double[])[a.Rows, a.Columns, a.IsComplex ? 1 : 0]),
    ];

    /// <summary>The same with the rows of every matrix as far apart as in a fresh one.</summary>
    private Parcel Whole() =>
        this with { Matrices = [.. Matrices.Select(a => a.Stride == Dense.Padded(a.Columns) ? a : Blas.Clone(a))] };
}
