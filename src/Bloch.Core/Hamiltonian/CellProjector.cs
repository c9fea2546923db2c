using Bloch.Numerics;
using Support = (int Point, double Weight)[];

namespace Bloch;

/// <summary>
/// Projects between one cell's basis and a grid, through G[j,a,b] = ∫ N_j b_a* b_b, for shape functions N_j that sum to
/// one. A potential's matrix is Σ_j U_j G[j], and the charge on node j is tr(G[j] ρ). The two are adjoint, so charge is
/// conserved exactly.
/// </summary>
/// <remarks>
/// The functions of a scattering region are many, but few combinations of them reach any one of its cells. G is formed
/// for those alone, and the rest of the overlap feels the cell's mean potential.
/// </remarks>
internal sealed class CellProjector
{
    // A combination with less of its weight than this on a cell does not reach it.
    private const double LeastWeight = 1e-5;

    private readonly BasisCell cell;
    private readonly Sector[] sectors;

    // For each sector, a row for each node: G[j] in packed form.
    private readonly Dense[] tensors;

    // For each sector of a region's cell: T, whose columns are orthonormal there; C = M T; and M − C C†.
    private readonly (Dense Functions, Dense Overlaps, Dense Remainder)[]? reaching;

    /// <param name="cell">The functions.</param>
    /// <param name="mirrors">Those by which the grid is folded.</param>
    /// <param name="sectors">The cell's sectors under them.</param>
    /// <param name="shapes">The shape functions.</param>
    /// <param name="edgeWeights">Those of the nearest perfect cell, if this is none.</param>
    /// <param name="control">Threads and cancellation.</param>
    public CellProjector(
        BasisCell cell, Mirrors mirrors, Sector[] sectors, Shapes shapes, double[]? edgeWeights, RunControl control)
    {
        const string Cure = "Reduce the basis to a narrower window, or use a larger grid spacing.";
        this.cell = cell;
        this.sectors = sectors;
        reaching = cell.IsPerfect ? null : Array.ConvertAll(sectors, Reaching);
        int nodes = shapes.X.Length * shapes.Y.Length * (shapes.Z[^1].FirstPlane + shapes.Z[^1].Shapes.Length);
        int[] lengths = [.. sectors.Select((_, s) => PackedLength(s))];
        string job = $"Projecting {cell.Matrices.LeftSize} functions on {nodes} nodes a cell";
        Guard.Fits(8.0 * nodes * lengths.Sum(length => (double)length), job, Cure);
        if (lengths.Any(length => (double)nodes * Dense.Padded(length) > int.MaxValue - 64))
        {
            throw new InsufficientMemoryException($"{job} exceeds the largest array. {Cure}");
        }

        tensors = Array.ConvertAll(lengths, length => Dense.Real(nodes, length));
        Integrate(shapes, mirrors, control);
        EdgeWeights = edgeWeights ?? WeighEdgeState(mirrors, control);
        SpreadQuadratureError();
    }

    /// <summary>The conduction-edge state's share on each node. A cell's edges follow U averaged with it.</summary>
    public double[] EdgeWeights { get; }

    /// <summary>The length of a sector's matrices in the form of <see cref="PackedHermitian"/>.</summary>
    public int PackedLength(int s) => PackedHermitian.Length(Rank(s), sectors[s].IsComplex);

    /// <summary>Writes a row for <see cref="Unpack"/> from each row of potentials on the nodes.</summary>
    public void PackPotential(int s, Dense potentials, Dense packed) => Blas.Multiply(potentials, tensors[s], packed);

    /// <summary>Writes the matrix of a potential, given its mean over the edge state.</summary>
    public void Unpack(int s, ReadOnlySpan<double> packed, double mean, Dense matrix)
    {
        if (reaching?[s] is not var (_, overlaps, rest))
        {
            PackedHermitian.Unpack(packed, matrix);
            return;
        }

        using var scratch = Scratch.Open();
        Dense small = scratch.Take(Rank(s), Rank(s), matrix.IsComplex);
        Dense half = scratch.Take(matrix.Rows, Rank(s), matrix.IsComplex);
        PackedHermitian.Unpack(packed, small);
        Blas.Multiply(overlaps, small, half);
        Blas.MultiplySymmetric(half, overlaps, matrix, opB: Op.Adjoint);
        Blas.Add(mean, rest, matrix);
    }

    /// <summary>Writes a row of charges on the nodes for each of some cells of this kind.</summary>
    public void Charge(CellDensities density, int[] cells, Dense charge)
    {
        Blas.Clear(charge);
        for (int s = 0; s < sectors.Length; s++)
        {
            using var scratch = Scratch.Open();
            var packed = scratch.Real(cells.Length, PackedLength(s));
            Blas.Clear(packed);
            foreach (var (row, c) in cells.Index())
            {
                var matrix = density[s, c];
                if (reaching?[s] is var (_, overlaps, rest))
                {
                    var whole = scratch.Take(matrix.Rows, matrix.Rows, matrix.IsComplex);
                    var half = scratch.Take(matrix.Rows, Rank(s), matrix.IsComplex);
                    Blas.Copy(matrix, whole, Op.Adjoint);
                    Blas.Mirror(whole, hermitian: true);
                    Blas.Axpy(Blas.Dot(rest, whole).Real, EdgeWeights, charge.Row(row));
                    Blas.Multiply(whole, overlaps, half);
                    Blas.Multiply(overlaps, half, matrix = scratch.Take(Rank(s), Rank(s), half.IsComplex),
                        opA: Op.Adjoint);
                }

                PackedHermitian.Add(matrix, packed.Row(row), offDiagonal: 2);
            }

            Blas.Multiply(packed, tensors[s], charge, 1, 1, opB: Op.Transpose);
        }
    }

    private static (Dense, Dense, Dense) Reaching(Sector sector)
    {
        var functions = Blas.CanonicalOrthogonaliser(sector.M, LeastWeight);
        Dense overlaps = Blas.Product(sector.M, functions), rest = Blas.Clone(sector.M);
        Blas.MultiplySymmetric(overlaps, overlaps, rest, -1, 1, opB: Op.Adjoint);
        return (functions, overlaps, rest);
    }

    private int Rank(int s) => reaching?[s].Functions.Columns ?? sectors[s].Rows.Length;

    private void Integrate(Shapes shapes, Mirrors mirrors, RunControl control)
    {
        static double Spacing(double[] nodes) => nodes.Length > 1 ? nodes[1] - nodes[0] : FoldedGrid.DefaultSpacing;
        var x = CellQuadrature.Across(cell, Mirrors.X, mirrors, Spacing(shapes.X));
        var y = CellQuadrature.Across(cell, Mirrors.Y, mirrors, Spacing(shapes.Y));

        // Each component of the functions is one more set of points along x.
        double[] Each(double[] values) => [.. Enumerable.Repeat(values, cell.Sampler.Components).SelectMany(v => v)];
        Support[] xShapes = CellQuadrature.Hats(shapes.X, (Each(x.Points), Each(x.Weights)));
        Support[] yShapes = CellQuadrature.Hats(shapes.Y, y);
        int plane = shapes.X.Length * shapes.Y.Length;
        for (int s = 0; s < sectors.Length; s++)
        {
            foreach (var slice in shapes.Z)
            {
                using var room = Scratch.Open();
                Dense[] planes = Sample(s, x.Points, y.Points, slice.Points, room, control);
                control.For(slice.Shapes.Length * plane, node =>
                {
                    var shape = (xShapes[node % plane / shapes.Y.Length], yShapes[node % shapes.Y.Length],
                        slice.Shapes[node / plane]);
                    AddNode(planes, y.Points.Length, shape, tensors[s].Row((slice.FirstPlane * plane) + node));
                });
            }
        }
    }

    /// <summary>The functions of a sector on each plane z, which is given in lengths of the cell.</summary>
    private Dense[] Sample(int s, double[] x, double[] y, double[] z, Scratch room, RunControl control)
    {
        var (sampler, planes) = (cell.Sampler.Part(sectors[s].Rows), new Dense[z.Length]);
        int points = sampler.Components * x.Length * y.Length;
        for (int q = 0; q < planes.Length; q++)
        {
            planes[q] = room.Take(points, Rank(s), sectors[s].IsComplex);
        }

        control.For(planes.Length, q =>
        {
            using var scratch = Scratch.Open();
            var values = reaching is null ? planes[q]
                : scratch.Take(points, sectors[s].Rows.Length, planes[q].IsComplex);
            sampler.Sample(x, y, z[q] * cell.Length, values);
            if (reaching is not null)
            {
                Blas.Multiply(values, reaching[s].Functions, planes[q]);
            }
        });
        return planes;
    }

    private void AddNode(Dense[] planes, int yCount, (Support X, Support Y, Support Z) shape, Span<double> tensor)
    {
        using var scratch = Scratch.Open();
        int size = planes[0].Columns, point = 0;
        var values = scratch.Take(shape.X.Length * shape.Y.Length * shape.Z.Length, size, planes[0].IsComplex);
        Blas.Clear(values);
        foreach (var k in shape.Z)
        {
            foreach (var i in shape.X)
            {
                foreach (var j in shape.Y)
                {
                    double root = Math.Sqrt(i.Weight * j.Weight * k.Weight * cell.Length);
                    int from = (i.Point * yCount) + j.Point;
                    Blas.Axpy(root, planes[k.Point].Row(from), values.Row(point));
                    if (values.IsComplex)
                    {
                        Blas.Axpy(root, planes[k.Point].ImaginaryRow(from), values.ImaginaryRow(point));
                    }

                    point++;
                }
            }
        }

        var gram = scratch.Take(size, size, values.IsComplex);
        Blas.MultiplySymmetric(values, values, gram, opA: Op.Adjoint);
        PackedHermitian.Add(gram, tensor);
    }

    private double[] WeighEdgeState(Mirrors mirrors, RunControl control)
    {
        var charge = Dense.Real(1, tensors[0].Rows);
        Charge(EdgeState.Density(cell.Wire, Sector.Split(cell.Wire, mirrors), control), [0], charge);
        double[] weights = charge.Row(0).ToArray();
        double total = weights.Sum();
        return Math.Abs(total - 1) < 0.02 ? [.. weights.Select(w => Math.Max(w, 0) / total)] : throw Guard.Refusal(
            $"The band-edge state has a norm of {total:G4} in real space but of 1 in the overlap matrix. The basis's " +
            $"functions and matrices disagree: check their normalisation and the shortest wavelength.");
    }

    /// <summary>Makes Σ_j G[j] the overlap to rounding.</summary>
    private void SpreadQuadratureError()
    {
        foreach (var (s, tensor) in tensors.Index())
        {
            double[] missing = new double[tensor.Columns];
            PackedHermitian.Add(
                reaching?[s] is var (t, overlaps, _) ? Blas.Product(t, overlaps, Op.Adjoint) : sectors[s].M, missing);
            for (int j = 0; j < tensor.Rows; j++)
            {
                Blas.Axpy(-1, tensor.Row(j), missing);
            }

            for (int j = 0; j < tensor.Rows; j++)
            {
                Blas.Axpy(EdgeWeights[j], missing, tensor.Row(j));
            }
        }
    }

    /// <summary>Shape functions that are products of hats on the nodes X and Y, and of functions along z.</summary>
    internal sealed record Shapes(double[] X, double[] Y, Slice[] Z);

    /// <summary>Quadrature points, in fractions of a cell, and the functions along z that they serve.</summary>
    internal sealed record Slice(double[] Points, Support[] Shapes, int FirstPlane);
}
