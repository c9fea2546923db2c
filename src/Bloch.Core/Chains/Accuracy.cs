namespace Bloch;

/// <summary>What a model must get right, besides the bands in a window of energies.</summary>
/// <remarks>
/// A model is made before its potential and its contacts are known. Whoever finds that they need more asks its
/// <see cref="IDeviceSource"/> again.
/// </remarks>
public sealed record Accuracy
{
    /// <summary>Smooth potentials, between leads of the wire itself.</summary>
    public static Accuracy Default { get; } = new();

    /// <summary>Whether the potential may change abruptly from one cell to the next.</summary>
    public bool AbruptSteps { get; init; }

    /// <summary>The width that a metal contact gives the levels beneath it; zero if there is none.</summary>
    public Energy MetalBroadening { get; init; }

    /// <summary>The channels to take, if a result has needed more than the source chose by itself.</summary>
    internal IChannelGrid? Channels { get; init; }

    /// <summary>The same, and also what a transport stage asks for.</summary>
    internal Accuracy With(Accuracy other) => this with
    {
        AbruptSteps = AbruptSteps || other.AbruptSteps,
        MetalBroadening = MetalBroadening > other.MetalBroadening ? MetalBroadening : other.MetalBroadening,
    };
}
