using Bloch.Plotting;

namespace Bloch.Studies;

/// <summary>What a study has found of one transistor.</summary>
public sealed class TransistorResult : CalculationResult
{
    internal TransistorResult(
        TransistorCalculation calculation, Device device, FiguresOfMerit? figures, IReadOnlyList<BiasPoint> curves,
        InvalidOperationException? failure)
        : base(calculation)
    {
        Micrometres = calculation.Micrometres;
        Device = device;
        Figures = figures;
        Curves = curves;
        Failure = failure;
    }

    /// <summary>The device, with the leads that it ended up with.</summary>
    public Device Device { get; }

    /// <summary>The figures of merit, if they were asked for and found.</summary>
    public FiguresOfMerit? Figures { get; }

    /// <summary>The points of the curves that were asked for.</summary>
    public IReadOnlyList<BiasPoint> Curves { get; }

    /// <summary>
    /// Why something is missing: an <see cref="UnreachableCurrentException"/> or a <see cref="ConvergenceException"/>.
    /// </summary>
    public InvalidOperationException? Failure { get; }

    /// <inheritdoc/>
    public override Energy? Gap => Points.FirstOrDefault()?.Edges[0].Gap;

    /// <inheritdoc/>
    public override IReadOnlyList<(string Where, ResultWarning Warning)> Warnings =>
        [.. UsedPoints.SelectMany(point => point.Warnings, (point, warning) => ($"{point.Bias}", warning))];

    /// <summary>Every point that was solved, by drain voltage and then by gate voltage.</summary>
    internal IEnumerable<BiasPoint> Points
    {
        get
        {
            var ofSearch = Figures?.Points ?? (Failure as UnreachableCurrentException)?.Points ?? [];
            return Curves.Concat(ofSearch).DistinctBy(point => (point.Bias.Gate, point.Bias.Drain))
                .OrderBy(point => point.Bias.Drain).ThenBy(point => point.Bias.Gate);
        }
    }

    /// <inheritdoc cref="TransistorCalculation.Micrometres"/>
    internal double? Micrometres { get; }

    /// <summary>The pictures of the off and the on state by energy, if they were asked for.</summary>
    internal IReadOnlyList<(string State, Figure Figure)> Spectra { get; set; } = [];

    internal bool HasShortLeads =>
        Warnings.Any(each => each.Warning.Kind is WarningKind.UnscreenedLead or WarningKind.DepletedLead);

    /// <summary>
    /// The points that some result is taken from. Where a search has failed, they are all that it tried.
    /// </summary>
    private IEnumerable<BiasPoint> UsedPoints => Figures is null
        ? Points
        : Curves.Concat(Figures.UsedPoints.OrderBy(point => Math.Abs(point.Current.Amperes)));
}
