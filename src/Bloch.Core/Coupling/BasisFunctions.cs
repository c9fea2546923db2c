using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// The functions of one cell of a chain in real space, whose coupling follows by quadrature. Immutable.
/// </summary>
internal abstract class BasisFunctions : IChargeCoupling
{
    /// <summary>The box across the current in which they live.</summary>
    public required CrossSection Box { get; init; }

    /// <summary>That of the cell, Å.</summary>
    public required double Length { get; init; }

    /// <summary>The largest wave number that they contain, 1/Å.</summary>
    public required double LargestWaveNumber { get; init; }

    public required int LeftSize { get; init; }

    public required int RightSize { get; init; }

    /// <summary>Whether their values are complex. A symmetry may make their matrices real all the same.</summary>
    public required bool IsComplex { get; init; }

    /// <summary>The components of each: 2 for spinors, with spin up and down along y.</summary>
    public int Components { get; init; } = 1;

    public int Size => LeftSize + RightSize;

    /// <summary>The charges that ultrasoft and PAW atoms add to them. Their values alone lack these.</summary>
    public virtual IReadOnlyList<Augmentation> Augmentations => [];

    /// <summary>The ranges of z, in Å, within which they have no kink.</summary>
    public virtual IEnumerable<(double From, double To)> SmoothPieces => [(0, Length)];

    /// <summary>Writes the functions, hats included, in Å^(-3/2), on a plane of the cell.</summary>
    /// <param name="x">In Å. Points outside the box of a wire get zeros.</param>
    /// <param name="y">In Å.</param>
    /// <param name="z">From 0 to the length.</param>
    /// <param name="values">
    /// Gets a column for each function. Row (component · x.Length + i) · y.Length + j is the point (x[i], y[j]).
    /// </param>
    public abstract void Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Dense values);

    /// <summary>Frees what sampling has unpacked, after work that will not recur soon.</summary>
    public virtual void Release()
    {
    }

    /// <summary>The same in scratch memory.</summary>
    public Dense Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Scratch scratch)
    {
        var values = scratch.Take(Components * x.Length * y.Length, Size, IsComplex);
        Sample(x, y, z, values);
        return values;
    }

    public Matrix<Complex> MatrixOf(Func<Position, double> potential)
    {
        ArgumentNullException.ThrowIfNull(potential);
        var matrix = Dense.Zeros(Size, Size, IsComplex);
        ForEachPlane(Mirrors.None, (values, points) =>
        {
            var weighted = Blas.Clone(values);
            double[] potentials = Array.ConvertAll(points, point => potential(point));
            Blas.ScaleRows(weighted, ForEachComponent(potentials));
            Blas.Multiply(values, weighted, matrix, 1, 1, Op.Adjoint);
        });
        foreach (var atom in Augmentations)
        {
            atom.AddTo(matrix, potential(atom.Place.ToPosition()));
        }

        return matrix.ToMatrix();
    }

    /// <summary>The overlap within each of some regions.</summary>
    /// <param name="regions">Their number.</param>
    /// <param name="regionOf">The region of a point across the current, in Å.</param>
    /// <param name="mirrors">Mirrors that the functions and every region have.</param>
    public Dense[] OverlapsWithin(int regions, Func<double, double, int> regionOf, Mirrors mirrors)
    {
        Dense[] overlaps = [.. Enumerable.Range(0, regions).Select(_ => Dense.Zeros(Size, Size, IsComplex))];
        ILookup<int, int>? rows = null;
        ForEachPlane(mirrors, (values, points) =>
        {
            rows ??= ForEachComponent(Array.ConvertAll(points, at => regionOf(at.X.Angstroms, at.Y.Angstroms)))
                .Index().ToLookup(row => row.Item, row => row.Index);
            var byPoint = Blas.Clone(values, Op.Adjoint);
            foreach (var region in rows)
            {
                var own = Blas.Columns(byPoint, [.. region]);
                Blas.Multiply(own, own, overlaps[region.Key], 1, 1, opB: Op.Adjoint);
            }
        });
        foreach (var atom in Augmentations)
        {
            atom.AddTo(overlaps[regionOf(atom.Place.X, atom.Place.Y)], 1);
        }

        return overlaps;
    }

    /// <summary>∫ b† (σ·axis) b between spinors, for a unit vector.</summary>
    public Dense SpinAlong(Cartesian axis)
    {
        if (Augmentations.Count > 0)
        {
            throw Guard.Refusal(
                $"With spin-orbit coupling, the files of ultrasoft and PAW atoms do not give the spin of the charge " +
                $"that they add. For a transmission by spin, take norm-conserving pseudopotentials.");
        }

        // Spin up lies along y, so y, z and x take the places of z, x and y in Pauli's matrices.
        Complex[,] pauli = { { axis.Y, new(axis.Z, -axis.X) }, { new(axis.Z, axis.X), -axis.Y } };
        var spin = Dense.Complex(Size, Size);
        ForEachPlane(Mirrors.None, (values, points) =>
        {
            for (int a = 0; a < 2; a++)
            {
                for (int b = 0; b < 2; b++)
                {
                    var left = values.RowRange(a * points.Length, points.Length);
                    var right = values.RowRange(b * points.Length, points.Length);
                    Blas.Add(pauli[a, b], Blas.Product(left, right, Op.Adjoint), spin);
                }
            }
        });
        return spin;
    }

    /// <summary>A list with an entry for each point, repeated for each component.</summary>
    public T[] ForEachComponent<T>(T[] values) => [.. Enumerable.Repeat(values, Components).SelectMany(list => list)];

    /// <summary>Visits the planes of a quadrature rule, with the functions times the roots of the weights.</summary>
    private void ForEachPlane(Mirrors mirrors, Action<Dense, Position[]> visit)
    {
        var x = CellQuadrature.Across(this, Mirrors.X, mirrors, FoldedGrid.DefaultSpacing);
        var y = CellQuadrature.Across(this, Mirrors.Y, mirrors, FoldedGrid.DefaultSpacing);
        double[] areas = [.. x.Weights.SelectMany(dx => y.Weights.Select(dy => dx * dy))];
        foreach (var (z, weight) in SmoothPieces.SelectMany(PlanesOf))
        {
            using var scratch = Scratch.Open();
            var values = Sample(x.Points, y.Points, z, scratch);
            double[] roots = Array.ConvertAll(areas, area => Math.Sqrt(area * weight));
            Blas.ScaleRows(values, ForEachComponent(roots));
            visit(values, [.. x.Points.SelectMany(u => y.Points.Select(v => Position.FromAngstroms(u, v, z)))]);
        }
    }

    /// <summary>The Gauss points of a range of z and their weights, in Å.</summary>
    private IEnumerable<(double Z, double Weight)> PlanesOf((double From, double To) piece)
    {
        double length = piece.To - piece.From;
        var (fractions, weights) = CellQuadrature.Along(LargestWaveNumber * length, slice: 0, slices: 1);
        return fractions.Zip(weights, (fraction, weight) => (piece.From + (fraction * length), weight * length));
    }
}
