using Bloch.Numerics;
using Support = (int Point, double Weight)[];

namespace Bloch;

/// <summary>
/// The matrices G_j = ∫ N_j b_a* b_b of one cell of one chain, for the shape functions N_j of a grid. A potential's
/// matrix is Σ U_j G_j, and the charge on node j is tr(G_j ρ). The two are adjoint, so charge is conserved exactly.
/// </summary>
/// <remarks>
/// The functions of a scattering region are many, but few combinations of them reach any one of its cells. G is formed
/// for those alone, and the rest of the overlap feels the cell's mean potential.
/// </remarks>
internal sealed class CouplingTensor
{
    // A combination with less of its weight than this on a cell does not reach it.
    private const double LeastWeight = 1e-5;

    // The most numbers that one array is asked to hold, a little below the runtime's limit.
    private const int LargestArray = int.MaxValue - 64;

    private readonly CellMatrices cell;
    private readonly Reaching? reaching;

    // A row for each node, which holds G_j in the form of PackedHermitian.
    private readonly NodeRows tensor;

    // What the quadrature misses of the overlap, in the same form, and each node's share of that.
    private (double[] Missing, double[] Shares)? correction;

    /// <param name="cell">The cell.</param>
    /// <param name="setting">Its place in the device.</param>
    /// <param name="shapes">The shape functions.</param>
    /// <param name="control">Threads and cancellation.</param>
    public CouplingTensor(ChainCell cell, ModelCell setting, CellShapes shapes, RunControl control)
    {
        this.cell = cell.Matrices;
        var functions = cell.Coupling as BasisFunctions;
        reaching = functions is null || setting.IsPerfect ? null : Reaching.Of(cell.Matrices.M);
        RequireMemory(shapes.Count);
        tensor = new(shapes.Count, PackedLength);
        if (functions is not null)
        {
            Integrate(functions, shapes, control);
            AddAugmentations(functions, shapes);
            return;
        }

        control.For(shapes.Count, node =>
        {
            var matrix = cell.Coupling.MatrixOf(at => shapes.Value(node, at, setting.Length));
            double[] packed = new double[PackedLength];
            PackedHermitian.Add(UserMatrices.Square(matrix, cell.Size, "coupling's matrix"), packed);
            tensor.Add(node, packed);
        });
    }

    /// <summary>The length of a matrix in packed form.</summary>
    public int PackedLength => PackedHermitian.Length(Rank, cell.IsComplex);

    /// <summary>The number of functions that G is formed for.</summary>
    private int Rank => reaching?.Functions.Columns ?? cell.H.Rows;

    /// <summary>Writes a row for <see cref="Unpack"/> from each row of potentials on the nodes.</summary>
    public void PackPotential(Dense potentials, Dense packed)
    {
        tensor.Combine(potentials, packed);
        for (int row = 0; correction is var (missing, shares) && row < packed.Rows; row++)
        {
            Blas.Axpy(Blas.Dot(potentials.Row(row), shares), missing, packed.Row(row));
        }
    }

    /// <summary>Writes the matrix of a potential, given its mean over the edge state.</summary>
    public void Unpack(ReadOnlySpan<double> packed, double mean, Dense matrix)
    {
        if (reaching is null)
        {
            PackedHermitian.Unpack(packed, matrix);
            return;
        }

        using var scratch = Scratch.Open();
        var small = scratch.Take(Rank, Rank, matrix.IsComplex);
        PackedHermitian.Unpack(packed, small);
        var half = scratch.Product(reaching.Overlaps, small);
        Blas.MultiplySymmetric(half, reaching.Overlaps, matrix, opB: Op.Adjoint);
        Blas.Add(mean, reaching.Remainder, matrix);
    }

    /// <summary>Adds a row of charges on the nodes for each of some cells of a chain.</summary>
    /// <param name="density">The density matrices.</param>
    /// <param name="chain">The chain.</param>
    /// <param name="cells">The cells, which all have this tensor.</param>
    /// <param name="edgeWeights">How charge that G is not formed for is spread over the nodes.</param>
    /// <param name="charge">Gets the rows.</param>
    public void AddCharge(CellDensities density, int chain, int[] cells, double[] edgeWeights, Dense charge)
    {
        using var scratch = Scratch.Open();
        var packed = scratch.Real(cells.Length, PackedLength);
        Blas.Clear(packed);
        foreach (var (row, c) in cells.Index())
        {
            var matrix = density[chain, c];
            if (reaching is not null)
            {
                var whole = density.Whole(chain, c, scratch);
                Blas.Axpy(Blas.Dot(reaching.Remainder, whole).Real, edgeWeights, charge.Row(row));
                matrix = scratch.Product(reaching.Overlaps, scratch.Product(whole, reaching.Overlaps), Op.Adjoint);
            }

            PackedHermitian.Add(matrix, packed.Row(row), offDiagonal: 2);
        }

        tensor.AddProducts(packed, charge);
        for (int row = 0; correction is var (missing, shares) && row < packed.Rows; row++)
        {
            Blas.Axpy(Blas.Dot(packed.Row(row), missing), shares, charge.Row(row));
        }
    }

    /// <summary>Makes Σ G_j the overlap to rounding, by sharing what the quadrature misses among the nodes.</summary>
    public void SpreadQuadratureError(double[] edgeWeights)
    {
        var overlap = reaching is null ? cell.M : Blas.Product(reaching.Functions, reaching.Overlaps, Op.Adjoint);
        double[] minusOnes = new double[tensor.Nodes];
        Array.Fill(minusOnes, -1);
        double[] missing = new double[PackedLength];
        tensor.Combine(Dense.AsRow(minusOnes), Dense.AsRow(missing));
        PackedHermitian.Add(overlap, missing);
        correction = (missing, edgeWeights);
    }

    private static double Spacing(double[] nodes) => nodes.Length > 1 ? nodes[1] - nodes[0] : FoldedGrid.DefaultSpacing;

    private void RequireMemory(int nodes)
    {
        const string Cure = "Reduce the basis to a narrower window, or use a larger grid spacing.";
        string job = InvariantText.Of($"Projecting {cell.LeftSize} functions on {nodes} nodes a cell");
        Guard.Fits(NodeRows.Bytes((double)nodes * PackedLength), job, Cure);
        if ((double)nodes * Dense.Padded(PackedLength) > LargestArray)
        {
            throw new InsufficientMemoryException($"{job} exceeds the largest array. {Cure}");
        }
    }

    private void Integrate(BasisFunctions functions, CellShapes shapes, RunControl control)
    {
        var x = CellQuadrature.Across(functions, Mirrors.X, shapes.Mirrors, Spacing(shapes.X));
        var y = CellQuadrature.Across(functions, Mirrors.Y, shapes.Mirrors, Spacing(shapes.Y));

        // Each component of the functions is one more set of points along x.
        var everyComponent = (functions.ForEachComponent(x.Points), functions.ForEachComponent(x.Weights));
        Support[] xShapes = CellQuadrature.Hats(shapes.X, everyComponent);
        Support[] yShapes = CellQuadrature.Hats(shapes.Y, y);
        foreach (var slice in shapes.Slices)
        {
            using var room = Scratch.Open();
            Dense[] planes = Sample(functions, x.Points, y.Points, slice.Points, room, control);
            control.For(slice.Shapes.Length * shapes.Plane, node =>
            {
                var (plane, across) = Math.DivRem(node, shapes.Plane);
                var (i, j) = Math.DivRem(across, shapes.Y.Length);
                using var scratch = Scratch.Open();
                var shape = (xShapes[i], yShapes[j], slice.Shapes[plane]);
                var values = Weighted(planes, y.Points.Length, shape, functions.Length, scratch);
                AddGram(values, (slice.FirstPlane * shapes.Plane) + node);
            });
        }
    }

    /// <summary>Shares the charge that each atom adds among the nodes about it.</summary>
    private void AddAugmentations(BasisFunctions functions, CellShapes shapes)
    {
        foreach (var atom in functions.Augmentations)
        {
            var overlap = Dense.Zeros(Rank, Rank, cell.IsComplex);
            (reaching is null ? atom : atom.Between(reaching.Functions)).AddTo(overlap, 1);
            double[] packed = new double[PackedLength];
            PackedHermitian.Add(overlap, packed);
            for (int node = 0; node < shapes.Count; node++)
            {
                if (shapes.Value(node, atom.Place.ToPosition(), functions.Length) is > 0 and var share)
                {
                    tensor.Add(node, Array.ConvertAll(packed, element => share * element));
                }
            }
        }
    }

    /// <summary>The functions that G is formed for, on each plane z, which is given in fractions of the cell.</summary>
    private Dense[] Sample(
        BasisFunctions functions, double[] x, double[] y, double[] z, Scratch room, RunControl control)
    {
        var planes = new Dense[z.Length];
        for (int plane = 0; plane < planes.Length; plane++)
        {
            planes[plane] = room.Take(functions.Components * x.Length * y.Length, Rank, functions.IsComplex);
        }

        control.For(planes.Length, plane =>
        {
            if (reaching is null)
            {
                functions.Sample(x, y, z[plane] * functions.Length, planes[plane]);
                return;
            }

            using var scratch = Scratch.Open();
            var all = functions.Sample(x, y, z[plane] * functions.Length, scratch);
            Blas.Multiply(all, reaching.Functions, planes[plane]);
        });
        return planes;
    }

    /// <summary>The functions at the points under one shape function, each times the root of its weight.</summary>
    private static Dense Weighted(
        Dense[] planes, int yCount, (Support X, Support Y, Support Z) shape, double length, Scratch scratch)
    {
        int points = shape.X.Length * shape.Y.Length * shape.Z.Length;
        var values = scratch.Take(points, planes[0].Columns, planes[0].IsComplex);
        Blas.Clear(values);
        int row = 0;
        foreach (var z in shape.Z)
        {
            foreach (var x in shape.X)
            {
                foreach (var y in shape.Y)
                {
                    double root = Math.Sqrt(x.Weight * y.Weight * z.Weight * length);
                    int from = (x.Point * yCount) + y.Point;
                    Blas.Axpy(root, planes[z.Point].Row(from), values.Row(row));
                    if (values.IsComplex)
                    {
                        Blas.Axpy(root, planes[z.Point].ImaginaryRow(from), values.ImaginaryRow(row));
                    }

                    row++;
                }
            }
        }

        return values;
    }

    /// <summary>Adds values† values to a node's G. In a real cell, symmetry cancels the imaginary part.</summary>
    private void AddGram(Dense values, int node)
    {
        using var scratch = Scratch.Open();
        var packed = scratch.Numbers(PackedLength);
        packed.Clear();
        var gram = scratch.Take(Rank, Rank, cell.IsComplex);
        foreach (var part in cell.IsComplex ? [values] : Blas.Planes(values))
        {
            Blas.MultiplySymmetric(part, part, gram, opA: Op.Adjoint);
            PackedHermitian.Add(gram, packed);
        }

        tensor.Add(node, packed);
    }

    /// <summary>The combinations of a region's functions that reach a cell whose overlap is M.</summary>
    /// <param name="Functions">T, whose columns are orthonormal on the cell.</param>
    /// <param name="Overlaps">C = M T.</param>
    /// <param name="Remainder">M − C C†.</param>
    private sealed record Reaching(Dense Functions, Dense Overlaps, Dense Remainder)
    {
        public static Reaching Of(Dense overlap)
        {
            var functions = Blas.CanonicalOrthogonaliser(overlap, LeastWeight);
            var overlaps = Blas.Product(overlap, functions);
            var remainder = Blas.Clone(overlap);
            Blas.MultiplySymmetric(overlaps, overlaps, remainder, -1, 1, opB: Op.Adjoint);
            return new(functions, overlaps, remainder);
        }
    }
}
