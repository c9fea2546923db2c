using Support = (int Point, double Weight)[];

namespace Bloch;

/// <summary>
/// The shape functions N_j on a cell, which add up to one. Each is a product of hats on the nodes along x and y, and of
/// a function along z. Node (i, j, k) has the number (k · X.Length + i) · Y.Length + j.
/// </summary>
/// <param name="X">The nodes along x, Å.</param>
/// <param name="Y">The nodes along y, Å.</param>
/// <param name="Z">The nodes along z, in fractions of the cell.</param>
/// <param name="Slices">The quadrature along z.</param>
/// <param name="Mirrors">Those by which the nodes are folded onto x ≥ 0 and y ≥ 0.</param>
internal sealed record CellShapes(double[] X, double[] Y, double[] Z, CellSlice[] Slices, Mirrors Mirrors)
{
    /// <summary>The nodes in a plane of constant z.</summary>
    public int Plane => X.Length * Y.Length;

    public int Count => Plane * Z.Length;

    /// <summary>The trilinear hats of a grid.</summary>
    public static CellShapes OfGrid(DeviceModel model, FoldedGrid grid)
    {
        double radians = LargestPhase(model);
        double[] planes = [.. Enumerable.Range(0, grid.Slices + 1).Select(plane => (double)plane / grid.Slices)];
        var slices = new CellSlice[grid.Slices];
        for (int slice = 0; slice < slices.Length; slice++)
        {
            var rule = CellQuadrature.Along(radians, slice, grid.Slices);
            slices[slice] = new(rule.Points, CellQuadrature.Hats(planes[slice..(slice + 2)], rule), slice);
        }

        return new(grid.X, grid.Y, planes, slices, grid.Mirrors);
    }

    /// <summary>For a potential along z alone: each Gauss plane of slices up to a length in Å is a node.</summary>
    public static CellShapes OfPlanes(DeviceModel model, double longestSlice)
    {
        double radians = LargestPhase(model);
        var slices = new CellSlice[(int)Math.Ceiling(model.Cells.Max(cell => cell.Length) / longestSlice)];
        for (int slice = 0; slice < slices.Length; slice++)
        {
            var (points, weights) = CellQuadrature.Along(radians, slice, slices.Length);
            Support[] planes = [.. weights.Select((weight, point) => new[] { (point, weight) })];
            slices[slice] = new(points, planes, slice * points.Length);
        }

        return new([0], [0], [.. slices.SelectMany(slice => slice.Points)], slices, model.Mirrors);
    }

    /// <summary>The function of a node at a point of a cell of some length in Å, with hats along z too.</summary>
    public double Value(int node, Position at, double length)
    {
        double along = CellQuadrature.Hat(Z, node / Plane, at.Z.Angstroms / length);
        if (along == 0)
        {
            return 0;
        }

        double x = Mirrors.HasFlag(Mirrors.X) ? Math.Abs(at.X.Angstroms) : at.X.Angstroms;
        double y = Mirrors.HasFlag(Mirrors.Y) ? Math.Abs(at.Y.Angstroms) : at.Y.Angstroms;
        return along * CellQuadrature.Hat(X, node % Plane / Y.Length, x) * CellQuadrature.Hat(Y, node % Y.Length, y);
    }

    /// <summary>The most that the phase of any function changes over its cell, in radians.</summary>
    private static double LargestPhase(DeviceModel model) => model.Chains
        .SelectMany(chain => chain.Cells.Distinct())
        .Max(cell => cell.Coupling is BasisFunctions functions ? functions.LargestWaveNumber * functions.Length : 0);
}

/// <summary>Quadrature points along z, and the planes of nodes that they serve.</summary>
/// <param name="Points">In fractions of the cell.</param>
/// <param name="Shapes">For each of those planes, the points under its function, each with its weight.</param>
/// <param name="FirstPlane">The first of those planes.</param>
internal sealed record CellSlice(double[] Points, Support[] Shapes, int FirstPlane);
