namespace Bloch.IO;

/// <summary>
/// The numbers that were saved of a <see cref="BiasPoint"/>. Energies count from the source's Fermi level. Immutable.
/// </summary>
public sealed class SavedPoint
{
    private readonly Lazy<IReadOnlyList<Energy>> potential;

    internal SavedPoint(Bias bias, PointRecord record, Length? sheetWidth)
    {
        (Bias, Current, Elapsed) = (bias, Current.FromAmperes(record.Amperes), TimeSpan.FromSeconds(record.Seconds));
        CurrentPerMicrometre = sheetWidth is { } width ? Crystal.CellsInMicrometre(width) * Current : null;
        SpinUpCurrent = record.SpinUpCurrent;
        GateCharges = record.GateCharges?.AsReadOnly();
        Error = record.Budget;
        (Residuals, Edges, Warnings) =
            ([.. record.Residuals.Select(Energy.FromElectronVolts)], record.Edges, record.Warnings);
        (Temperature, Grid) =
            (Temperature.FromKelvins(record.Terminals.Kelvins), new(record.Grid.X, record.Grid.Y, record.Grid.Z));
        potential = new(() => [.. new MirrorFold(record.Grid).Unfold(record.Response.Potential, amount: false)
            .Select(Energy.FromElectronVolts)]);
    }

    /// <summary>The voltages.</summary>
    public Bias Bias { get; }

    /// <summary>The temperature of the contacts.</summary>
    public Temperature Temperature { get; }

    /// <summary>The current into the drain: positive at a positive drain voltage.</summary>
    public Current Current { get; }

    /// <inheritdoc cref="BiasPoint.CurrentPerMicrometre"/>
    public Current? CurrentPerMicrometre { get; }

    /// <inheritdoc cref="BiasPoint.SpinUpCurrent"/>
    public Current? SpinUpCurrent { get; }

    /// <summary>The charge on each gate, in elementary charges; null in a point from before version 0.3.</summary>
    public IReadOnlyList<double>? GateCharges { get; }

    /// <summary>The error budget of <see cref="Current"/>, if one was asked for.</summary>
    public ErrorBudget? Error { get; }

    /// <summary>The band edges in each cell.</summary>
    public IReadOnlyList<BandEdges> Edges { get; }

    /// <summary>The number of self-consistent steps.</summary>
    public int Steps => Residuals.Count;

    /// <summary>For each step, the largest change in the potential energy that it asked for.</summary>
    public IReadOnlyList<Energy> Residuals { get; }

    /// <summary>The time that the steps and the current took.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>The grid around the wire on which charge and potential met.</summary>
    public ChargeGrid Grid { get; }

    /// <summary>An electron's potential energy at the nodes of <see cref="Grid"/>.</summary>
    public IReadOnlyList<Energy> Potential => potential.Value;
}
