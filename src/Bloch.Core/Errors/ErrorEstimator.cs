using System.Collections.Concurrent;

namespace Bloch;

/// <summary>A stage that can give another of its kind, about twice as fine.</summary>
internal interface IRefinable<out T>
{
    /// <summary>That stage; null if it has none.</summary>
    T? Finer();
}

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
    // A second solution needs only this share of kT as its tolerance, and should come within so many steps.
    private const double Looseness = 2e-3;
    private const int MostSteps = 200;

    private readonly ConcurrentDictionary<(ErrorSource Source, bool ToReservoirs), PointSolver> solvers = [];

    /// <summary>The error of a result, given what it becomes when a setting is changed as here.</summary>
    /// <remarks>
    /// A setting moves the threshold, or a barrier, in proportion to its error, and a current follows those
    /// exponentially. So the change is extrapolated in the logarithm of the result.
    /// </remarks>
    public static double Extrapolated(ErrorSource source, double value, double changed)
    {
        double factor = Factor(source), linear = Math.Abs(factor * (changed - value));
        if (!(changed / value is > 0 and < double.PositiveInfinity))
        {
            return linear;
        }

        // On the way down the logarithm gives less than a straight line. The larger of the two is the safer.
        return Math.Max(linear, Math.Abs(value * (Math.Pow(changed / value, factor) - 1)));
    }

    /// <summary>The relative error that a basis is checked to; null for a source that has no such check.</summary>
    public static double? Bound(ErrorSource source, BasisRecipe recipe, DeviceModel basis) => source switch
    {
        ErrorSource.Reduction => recipe.ReductionError,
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
        var (sizes, failures) = (new double[sources.Length], new ResultWarning?[sources.Length]);
        double kT = Constants.Boltzmann * point.Terminals.Kelvins;
        var tolerance = Energy.FromElectronVolts(Looseness * kT);
        double CurrentWith(ErrorSource source, bool toReservoirs)
        {
            var quiet = control.Local with { Progress = null };
            var solver = solvers.GetValueOrDefault((source, toReservoirs));
            if (solver is null && Vary(source, toReservoirs, tolerance, quiet) is var (varied, cells))
            {
                solver = new(varied, cells, point.Terminals, quiet, window) { KeepsBranch = true };
                solvers[(source, toReservoirs)] = solver;
            }

            solver?.Adopt(point);
            return solver?.Solve(bias, point.Terminals).Record.Amperes ?? double.NaN;
        }

        double SolveAgain(ErrorSource source)
        {
            try
            {
                control.Report(Stage.Current, $"Estimating the error from {source}");
                double size = Extrapolated(source, point.Amperes, CurrentWith(source, toReservoirs: false));
                if (source == ErrorSource.LeadLength && Enum.GetValues<Contact>().Any(FallsShortOfReservoir))
                {
                    // A lead that is long enough has its dips filled, which no trend of short leads foretells.
                    size = Math.Max(size, Math.Abs(CurrentWith(source, toReservoirs: true) - point.Amperes));
                }

                return size;
            }
            catch (Exception e) when (e is InvalidOperationException or InsufficientMemoryException)
            {
                failures[(int)source] = new(WarningKind.IncompleteErrorBar,
                    $"The error bar lacks {source}, which may be large: the point could not be solved with that " +
                    $"setting changed. {e.Message}", ("source", (int)source));
                return double.NaN;
            }
        }

        // No current changes faster with the potential than exp(−U/kT).
        control.For(sources.Length, i => sizes[i] = Math.Abs(point.Amperes) * sources[i] switch
        {
            ErrorSource.Energies => current.RelativeError,
            ErrorSource.SelfConsistency => point.Residuals[^1] / kT,
            ErrorSource.LeadLength when Enum.GetValues<Contact>().All(side => MoreCells(side) == 0) => 0,
            var source => Bound(source, stages.Basis!, basis),
        } ?? SolveAgain(sources[i]));
        return point with { Errors = sizes, Warnings = [.. point.Warnings, .. failures.OfType<ResultWarning>()] };
    }

    /// <summary>
    /// The way from a result to the converged one, over its change when a setting is changed as here.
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

    // A metal contact ends its lead where it is.
    private int MoreCells(Contact side) =>
        stages.Transport!.Traits.IsMetal(side) ? 0 : Math.Max(2, stages.Device.Cells / 5);

    private int CellsToReservoir(Contact side) => MoreCells(side) == 0 ? 0
        : Math.Max(MoreCells(side), UniformPart.CellsLacking(stages.Device, side));

    // Phonons fill the dips of a lead of any length, and a wire without a gap has none.
    private bool FallsShortOfReservoir(Contact side) => !stages.Transport!.Traits.Scatters
        && bases.EdgesAt(side).Gap != default && CellsToReservoir(side) > MoreCells(side);

    private (SimulationBuilder, IDeviceSource)? Vary(
        ErrorSource source, bool toReservoirs, Energy tolerance, RunControl control)
    {
        var options = stages.Options with
        {
            Tolerance = tolerance > stages.Options.Tolerance ? tolerance : stages.Options.Tolerance,
            MaxSteps = Math.Min(stages.Options.MaxSteps, MostSteps),
        };
        var loose = stages with { Options = options };
        switch (source)
        {
            case ErrorSource.ChargeGrid:
                var spacing = (options.GridSpacing.Angstroms > 2 ? 0.5 : 2) * options.GridSpacing;
                return (loose with { Options = options with { GridSpacing = spacing } }, bases);
            case ErrorSource.Mesh:
                return (stages.Poisson as IRefinable<IPoissonSolver>)?.Finer() is { } poisson
                    ? (loose with { Poisson = poisson }, bases) : null;
            case ErrorSource.LeadLength:
                Func<Contact, int> more = toReservoirs ? CellsToReservoir : MoreCells;
                var longer = stages.Device.Extended(more(Contact.Source), more(Contact.Drain));
                return (loose with { Device = longer }, new LongerBases(bases, longer, more(Contact.Source)));
            default:
                return stages.Basis!.Finer(source) is { } recipe
                    ? (loose, finer.GetOrAdd(source, _ => recipe.Compute(waves, stages.Temperature, control))) : null;
        }
    }

    private sealed class LongerBases(IDeviceSource bases, Device device, int sourceCells) : IDeviceSource
    {
        public BandEdges EdgesAt(Contact side) => bases.EdgesAt(side);

        public DeviceModel Cover(EnergyWindow window, Accuracy accuracy, RunControl control) =>
            bases.Cover(window, accuracy, control).Extended(device, sourceCells);
    }
}
