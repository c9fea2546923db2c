namespace Bloch.Mpi;

/// <summary>Runs a simulation's sweeps on all ranks. Only the first reads and writes saved work.</summary>
/// <param name="stages">The simulation.</param>
/// <param name="rank">This process.</param>
/// <param name="join">Joins all ranks for one sweep.</param>
internal sealed class RankSweepRunner(SimulationBuilder stages, int rank, Func<IRankGroup> join)
    : SweepRunner(stages, rank == 0 ? stages.Store?.Invoke(stages) : null)
{
    private bool hasSharedBasis;

    public override bool WorksAlone => false;

    /// <summary>The ranks are done with each other before the first point is yielded, so a caller may stop.</summary>
    public override IEnumerable<BiasPoint> Run((Bias Bias, Terminals At)[] points, RunControl control)
    {
        if (points.Length == 0)
        {
            yield break;
        }

        var describe = Describer(points[0].At, control);
        var everyone = join();
        var sweep = new SharedSweep(everyone, points, Store, control, (bias, record, state) =>
        {
            if (rank == 0)
            {
                Announce(describe(bias, record, state), control);
            }
        });
        var first = points[0].At;
        var results = sweep.Run(Stages, () => ShareBasis(everyone, first, control), team => NewSolver(first, team));
        foreach (var (point, (record, state)) in points.Zip(results))
        {
            yield return describe(point.Bias, record, state);
        }
    }

    /// <summary>
    /// All ranks share the energies of each point. It starts from another only if that has been saved.
    /// </summary>
    public override NextPoint Start(Terminals first, RunControl control) => (bias, at, from) =>
    {
        bool startsWarm = from is not null && Stages.Store is not null;
        return Run(startsWarm ? [(from!.Bias, from.Record.Terminals), (bias, at)] : [(bias, at)], control).Last();
    };

    public override BandEdges SourceEdges(RunControl control)
    {
        var everyone = join();
        try
        {
            ShareBasis(everyone, first: null, control);

            // The ranks must choose the same biases from them, so all take the first rank's.
            var own = base.SourceEdges(control);
            double[] edges = everyone.Broadcast([own.Valence.ElectronVolts, own.Conduction.ElectronVolts], root: 0);
            everyone.Dispose();
            return new(Energy.FromElectronVolts(edges[0]), Energy.FromElectronVolts(edges[1]));
        }
        catch (Exception error)
        {
            everyone.Abort(error);
            throw;
        }
    }

    /// <summary>
    /// Computes the basis and its first reduction together. A ready-made basis is left to each rank: those that the
    /// ranks have made apart may differ in the signs of their functions.
    /// </summary>
    private void ShareBasis(IRankGroup everyone, Terminals? first, RunControl control)
    {
        var recipe = Stages.Basis!;
        if (hasSharedBasis || recipe.Residuals is not { } residuals)
        {
            return;
        }

        var shared = control with { Sharing = RankSharing.Of(everyone) };
        var basis = recipe.Compute(
            (waves, ks) => new SharedWaves(waves, ks, residuals, Store?.Waves, everyone), Stages.Demands, shared);
        if (first is not null)
        {
            CoverFirst(basis, first, shared);
        }

        UseBasis(basis);
        hasSharedBasis = true;
    }
}
