namespace Bloch;

/// <summary>What a device asks of its basis, besides a window of energies.</summary>
/// <remarks>
/// A basis is made before its potential and its contacts are known. Whoever finds that they need more raises these
/// demands, and gets a basis that meets them from <see cref="DeviceModel.Meeting"/>.
/// </remarks>
internal sealed record Accuracy
{
    public static Accuracy None { get; } = new();

    /// <summary>What the reduction must get right.</summary>
    public ReductionTrials Trials { get; init; }

    /// <summary>The wave vectors across a sheet; null for the even grid that its valleys need.</summary>
    public TransverseGrid? Grid { get; init; }

    public Accuracy WithAbruptSteps() => this with { Trials = Trials with { AbruptSteps = true } };

    /// <summary>The same, and a metal contact of this broadening in eV.</summary>
    public Accuracy WithMetal(double broadening) =>
        this with { Trials = Trials with { Broadening = Math.Max(Trials.Broadening, broadening) } };
}

/// <summary>The devices that a reduced basis is tried on, besides smooth barriers.</summary>
/// <param name="AbruptSteps">Whether rectangular barriers are among them.</param>
/// <param name="Broadening">That of a metal contact, eV; zero without one.</param>
internal readonly record struct ReductionTrials(bool AbruptSteps, double Broadening);
