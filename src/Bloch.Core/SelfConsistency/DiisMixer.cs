namespace Bloch;

/// <summary>The default mixer: Pulay's DIIS, with a trust radius, and kept off unstable solutions. Immutable.</summary>
/// <param name="history">How many earlier steps it combines. Zero takes each output as it is.</param>
public sealed class DiisMixer(int history = 20) : IMixer, IHasSettings
{
    private readonly int history = Guard.AtLeast(history, 0, "the DIIS history");

    Settings IHasSettings.Settings => new() { { "diis_history", history } };

    /// <inheritdoc/>
    public IMixerHistory Start(RunControl control) =>
        new GuardedDiis(history, control ?? throw new ArgumentNullException(nameof(control)));

    /// <summary>The length of the history.</summary>
    public override string ToString() => $"DIIS history {history}";
}
