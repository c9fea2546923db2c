using System.Collections.Concurrent;

namespace Bloch;

/// <summary>
/// Gives points their error budgets. Where a stage's own checks bound its part, that bound is taken. For the others the
/// point is solved again with one setting changed, from its own potential. One thread uses it at a time.
/// </summary>
/// <param name="stages">The simulation.</param>
/// <param name="bases">Its basis.</param>
/// <param name="finer">The finer bases, which all sweeps of the simulation share.</param>
/// <param name="waves">Where their waves are saved.</param>
internal sealed class ErrorEstimator(SimulationBuilder stages, IDeviceSource bases,
    ConcurrentDictionary<ErrorSource, IDeviceSource> finer, WaveSource waves)
{
    // A second solution needs only this share of kT as its tolerance.
    private const double Looseness = 2e-3;

    // It starts near its answer, and is given up after this many steps.
    private const int MostSteps = 200;

    // Each lead is lengthened by the device's cells divided by this.
    private const int LeadGrowthDivisor = 5;

    // It gains at least this many cells.
    private const int LeastLeadGrowth = 2;

    // Å. A grid spacing above this is halved, since twice as much would not be allowed. Others are doubled.
    private const double LargestDoubledSpacing = 2;

    private readonly ConcurrentDictionary<(ErrorSource Source, bool ToReservoirs), PointSolver> solvers = [];

    /// <summary>The error of a result, given what it becomes when a setting is changed as here.</summary>
    /// <remarks>
    /// A setting moves the threshold, or a barrier, in proportion to its error, and a current follows those
    /// exponentially. So the change is extrapolated in the logarithm of the result.
    /// </remarks>
    public static double Extrapolated(ErrorSource source, double value, double changed)
    {
        double factor = Factor(source);
        double linear = Math.Abs(factor * (changed - value));
        double ratio = changed / value;
        if (ratio is not (> 0 and < double.PositiveInfinity))
        {
            return linear;
        }

        // On the way down the logarithm gives less than a straight line. The larger of the two is the safer.
        double logarithmic = Math.Abs(value * (Math.Pow(ratio, factor) - 1));
        return Math.Max(linear, logarithmic);
    }

    /// <summary>The relative error that a basis is checked to; null for a source that has no such check.</summary>
    public static double? Bound(ErrorSource source, BasisRecipe recipe, DeviceModel basis) => source switch
    {
        ErrorSource.Reduction => recipe.ReductionShare * basis.Accuracy.RelativeError,
        ErrorSource.ScatteringRegions => basis.RegionError,
        ErrorSource.WaveVectors => basis.Sum.Tolerance,
        _ => null,
    };

    /// <summary>The point that a loop has just solved, with its budget.</summary>
    /// <param name="bias">Its voltages.</param>
    /// <param name="point">The point.</param>
    /// <param name="current">Its current.</param>
    /// <param name="basis">The model that the current was taken in.</param>
    /// <param name="window">The window that its charge needed.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public PointRecord Estimate(
        Bias bias, PointRecord point, DrainCurrent current, DeviceModel basis, EnergyWindow window, RunControl control)
    {
        ErrorSource[] sources = Enum.GetValues<ErrorSource>();
        double[] sizes = new double[sources.Length];
        Reading[] extrapolated = Array.ConvertAll(sources, _ => Reading.Unknown);
        var failures = new ResultWarning?[sources.Length];
        control.For(sources.Length, i =>
        {
            if (KnownRelativeError(sources[i], point, current, basis) is { } relative)
            {
                sizes[i] = Math.Abs(point.Amperes) * relative;
                return;
            }

            try
            {
                (sizes[i], extrapolated[i]) = SolveAgain(sources[i], bias, point, window, control);
            }
            catch (Exception e) when (e is InvalidOperationException or InsufficientMemoryException)
            {
                sizes[i] = double.NaN;
                failures[i] = new(WarningKind.IncompleteErrorBar,
                    $"The error bar lacks {sources[i]}, which may be large: the point could not be solved with that " +
                    $"setting changed. {e.Message}", ("source", (int)sources[i]));
            }
        });
        ResultWarning[] warnings = [.. point.Warnings, .. failures.OfType<ResultWarning>()];
        return point with { Errors = sizes, Extrapolated = extrapolated, Warnings = warnings };
    }

    private static double ThermalEnergy(PointRecord point) => Constants.Boltzmann * point.Terminals.Kelvins;

    /// <summary>The relative error from a source, if that is known without a second solution.</summary>
    private double? KnownRelativeError(ErrorSource source, PointRecord point, DrainCurrent current, DeviceModel basis)
    {
        return source switch
        {
            ErrorSource.Energies => current.RelativeError,

            // No current changes faster with the potential than exp(−U/kT).
            ErrorSource.SelfConsistency => point.Residuals[^1] / ThermalEnergy(point),
            ErrorSource.LeadLength when Enum.GetValues<Contact>().All(side => MoreCells(side) == 0) => 0,
            _ => Bound(source, stages.Basis!, basis),
        };
    }

    /// <summary>
    /// The error from a source in amperes, judged by changing its setting, and what the point would read without it.
    /// Both are NaN if it has no setting.
    /// </summary>
    private (double Size, Reading Extrapolated) SolveAgain(
        ErrorSource source, Bias bias, PointRecord point, EnergyWindow window, RunControl control)
    {
        Reading ReadingWith(bool toReservoirs)
        {
            var solver = SolverFor(source, toReservoirs, point, window, control);
            if (solver is null)
            {
                return Reading.Unknown;
            }

            solver.Adopt(point);
            return Reading.Of(solver.Solve(bias, point.Terminals).Record, solver.Device);
        }

        control.Report(Stage.Current, $"Estimating the error from {source}");
        var changed = ReadingWith(toReservoirs: false);
        double size = Extrapolated(source, point.Amperes, changed.Amperes);
        if (source == ErrorSource.LeadLength && Enum.GetValues<Contact>().Any(FallsShortOfReservoir))
        {
            // A lead that is long enough to be a reservoir has its dips filled, which short leads show no trend of.
            var withReservoirs = ReadingWith(toReservoirs: true);
            double step = Math.Abs(withReservoirs.Amperes - point.Amperes);
            if (step > size)
            {
                return (step, withReservoirs);
            }
        }

        var own = Reading.Of(point, stages.Device);
        double factor = Factor(source);
        return (size, new(
            own.Amperes * Math.Pow(changed.Amperes / own.Amperes, factor),
            double.Lerp(own.GateCharge, changed.GateCharge, factor),
            double.Lerp(own.ChannelCharge, changed.ChannelCharge, factor)));
    }

    /// <summary>The solver with one setting changed, kept for later points; null if it cannot be changed.</summary>
    private PointSolver? SolverFor(
        ErrorSource source, bool toReservoirs, PointRecord point, EnergyWindow window, RunControl control)
    {
        if (solvers.TryGetValue((source, toReservoirs), out var known))
        {
            return known;
        }

        var quiet = control.Local with { Progress = null };
        var tolerance = Energy.FromElectronVolts(Looseness * ThermalEnergy(point));
        if (Vary(source, toReservoirs, tolerance, quiet) is not var (variedStages, variedBases))
        {
            return null;
        }

        var solver = new PointSolver(variedStages, variedBases, point.Terminals, quiet, window) { KeepsBranch = true };
        solvers[(source, toReservoirs)] = solver;
        return solver;
    }

    /// <summary>
    /// The distance from a result to the converged one, divided by the change that varying the setting makes.
    /// </summary>
    /// <remarks>
    /// A finer stage removes only part of its error: about half, where it falls as a power of the cutoff or of the
    /// mesh, and a third where a lead screens as 1/length. The grid is made coarser, which should treble its error.
    /// </remarks>
    private static double Factor(ErrorSource source) => source switch
    {
        ErrorSource.ChargeGrid => -0.5,
        ErrorSource.LeadLength => 3,
        _ => 2,
    };

    /// <summary>The cells that a lead gains. A metal contact ends its lead where it is, so that gains none.</summary>
    private int MoreCells(Contact side) =>
        stages.Transport!.Traits.IsMetal(side) ? 0 : Math.Max(LeastLeadGrowth, stages.Device.Cells / LeadGrowthDivisor);

    /// <summary>The same, but enough to make the lead wholly a reservoir.</summary>
    private int CellsToReservoir(Contact side)
    {
        int more = MoreCells(side);
        return more == 0 ? 0 : Math.Max(more, UniformPart.CellsLacking(stages.Device, side));
    }

    // Phonons fill the dips of a lead of any length, and a wire without a gap has none.
    private bool FallsShortOfReservoir(Contact side) => !stages.Transport!.Traits.Scatters
        && bases.EdgesAt(side).Gap != default && CellsToReservoir(side) > MoreCells(side);

    /// <summary>The simulation with the setting behind a source changed; null if its stage has none.</summary>
    private (SimulationBuilder, IDeviceSource)? Vary(
        ErrorSource source, bool toReservoirs, Energy tolerance, RunControl control)
    {
        var options = stages.Options with
        {
            Tolerance = tolerance > stages.Options.Tolerance ? tolerance : stages.Options.Tolerance,
            MaxSteps = Math.Min(stages.Options.MaxSteps, MostSteps),
        };
        var loose = stages with { Options = options, Projectors = null };
        switch (source)
        {
            case ErrorSource.ChargeGrid:
                var spacing = (options.GridSpacing.Angstroms > LargestDoubledSpacing ? 0.5 : 2) * options.GridSpacing;
                return (loose with { Options = options with { GridSpacing = spacing } }, bases);
            case ErrorSource.Mesh:
                var poisson = (stages.Poisson as IRefinable<IPoissonSolver>)?.Finer();
                return poisson is null ? null : (loose with { Poisson = poisson }, bases);
            case ErrorSource.LeadLength:
                Func<Contact, int> more = toReservoirs ? CellsToReservoir : MoreCells;
                var longer = stages.Device.Extended(more(Contact.Source), more(Contact.Drain));
                return (loose with { Device = longer }, new LongerLeads(bases, longer, more(Contact.Source)));
            default:
                if (stages.Basis!.Finer(source) is not { } recipe)
                {
                    return null;
                }

                return (loose, finer.GetOrAdd(source, _ => recipe.Compute(waves, stages.Demands, control)));
        }
    }
}
