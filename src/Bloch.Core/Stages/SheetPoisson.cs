namespace Bloch;

/// <summary>
/// Lets any Poisson solver serve a sheet, whose charge is uniform along x and so has one node there. A solver that does
/// not know of sheets gets that charge spread over several nodes, and their potentials are averaged. The box is one
/// period wide and no field crosses its sides, so the solution is that of the endless sheet.
/// </summary>
internal sealed class SheetPoisson : IPoissonSystem
{
    // Å. The largest distance between the nodes along x.
    private const double Spacing = 0.5;

    private readonly IPoissonSystem system;
    private readonly ChargeGrid spread;

    // The share of the width that each node along x stands for.
    private readonly double[] shares;

    public SheetPoisson(IPoissonSolver solver, Electrostatics problem, ChargeGrid grid, RunControl control)
    {
        if (solver is ISheetSolver { SolvesSheets: true })
        {
            spread = grid;
            shares = [1];
        }
        else
        {
            var width = problem.Box.Upper.X - problem.Box.Lower.X;
            int steps = (int)Math.Ceiling(width.Angstroms / Spacing);
            var x = Enumerable.Range(0, steps + 1).Select(i => problem.Box.Lower.X + ((double)i / steps * width));
            spread = new ChargeGrid(x, grid.Y, grid.Z) { Mirrors = grid.Mirrors & Mirrors.Y };
            shares = [.. Enumerable.Range(0, steps + 1).Select(i => (i == 0 || i == steps ? 0.5 : 1) / steps)];
        }

        system = solver.Discretise(problem, spread, control);
    }

    public IReadOnlyList<double>? GateCharges => system.GateCharges;

    public void Solve(PoissonLoad load, Span<double> potential)
    {
        double[] onAllNodes = new double[spread.Count];
        system.Solve(load with { Electrons = Spread(load.Electrons), Screening = Spread(load.Screening) }, onAllNodes);
        potential.Clear();
        for (int node = 0; node < onAllNodes.Length; node++)
        {
            var (sheetNode, share) = Place(node);
            potential[sheetNode] += share * onAllNodes[node];
        }
    }

    public Func<Position, Energy> Snapshot()
    {
        // The sheet is uniform along x, though the elements of a mesh are not quite.
        var field = system.Snapshot();
        return position => field(position with { X = default });
    }

    private double[] Spread(ReadOnlyMemory<double> amounts)
    {
        double[] spreadOut = new double[amounts.IsEmpty ? 0 : spread.Count];
        for (int node = 0; node < spreadOut.Length; node++)
        {
            var (sheetNode, share) = Place(node);
            spreadOut[node] = share * amounts.Span[sheetNode];
        }

        return spreadOut;
    }

    /// <summary>The sheet's node that one of the spread grid belongs to, and its share of that node.</summary>
    private (int Node, double Share) Place(int node)
    {
        var (line, y) = Math.DivRem(node, spread.Y.Count);
        var (z, x) = Math.DivRem(line, shares.Length);
        return ((z * spread.Y.Count) + y, shares[x]);
    }
}
