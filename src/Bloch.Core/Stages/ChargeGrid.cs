namespace Bloch;

/// <summary>
/// The points at which charge and potential pass between transport and electrostatics: a tensor product of three
/// ascending axes. Node (i, j, k) has the index (k * X.Count + i) * Y.Count + j. Immutable.
/// </summary>
public sealed class ChargeGrid
{
    /// <summary>A grid from its three axes.</summary>
    public ChargeGrid(IEnumerable<Length> x, IEnumerable<Length> y, IEnumerable<Length> z)
    {
        X = Axis(x, nameof(x));
        Y = Axis(y, nameof(y));
        Z = Axis(z, nameof(z));
    }

    /// <summary>The coordinates across the wire.</summary>
    public IReadOnlyList<Length> X { get; }

    /// <summary>The coordinates across the wire.</summary>
    public IReadOnlyList<Length> Y { get; }

    /// <summary>The coordinates along the wire.</summary>
    public IReadOnlyList<Length> Z { get; }

    /// <summary>The number of nodes.</summary>
    public int Count => X.Count * Y.Count * Z.Count;

    /// <summary>
    /// Mirrors that the grid, the electrostatic problem and every load are known to have, so that a solver may mesh
    /// only one side. Such an axis has a node at 0.
    /// </summary>
    internal Mirrors Mirrors { get; init; }

    /// <summary>Whether its one node along x stands for a charge that is spread evenly across the box.</summary>
    internal bool SpansSheet { get; init; }

    /// <summary>
    /// For each node, the largest |u|² of any basis function there, relative to the largest in its cell. The list
    /// repeats if it is shorter than the grid. Null when no basis made the grid.
    /// </summary>
    internal Lazy<double[]>? RelativeWeight { get; init; }

    /// <summary>Where a node is.</summary>
    public Position this[int node]
    {
        get
        {
            Guard.Index(node, Count, "node");
            var (plane, inPlane) = Math.DivRem(node, X.Count * Y.Count);
            var (i, j) = Math.DivRem(inPlane, Y.Count);
            return new(X[i], Y[j], Z[plane]);
        }
    }

    /// <summary>The system of a Poisson solver whose loads lie on these nodes.</summary>
    internal IPoissonSystem SystemOf(IPoissonSolver solver, Electrostatics problem, RunControl control) =>
        SpansSheet ? new SheetPoisson(solver, problem, this, control) : solver.Discretise(problem, this, control);

    private static IReadOnlyList<Length> Axis(IEnumerable<Length> points, string name)
    {
        ArgumentNullException.ThrowIfNull(points, name);
        IReadOnlyList<Length> axis = [.. points];
        Guard.AtLeast(axis.Count, 1, "the number of points on an axis", name);
        for (int i = 1; i < axis.Count; i++)
        {
            if (axis[i] <= axis[i - 1])
            {
                throw Guard.Bad(name,
                    $"{axis[i]} follows {axis[i - 1]} on the {name} axis. Give ascending coordinates without repeats.");
            }
        }

        return axis;
    }
}
