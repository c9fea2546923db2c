namespace Bloch;

/// <summary>What a model must get right, besides the bands in a window of energies.</summary>
/// <remarks>
/// A model is made before its potential and its contacts are known. Whoever finds that they need more asks its
/// <see cref="IDeviceSource"/> again.
/// </remarks>
public sealed record Accuracy
{
    /// <summary>The relative error of a current, unless another is asked for.</summary>
    internal const double DefaultRelativeError = 0.005;

    // The checks of a reduction resolve no smaller error.
    private const double LeastRelativeError = 1e-4;

    // With a larger one, the approximations would no longer be small.
    private const double LargestRelativeError = 0.05;

    /// <summary>Smooth potentials, between leads of the wire itself.</summary>
    public static Accuracy Default { get; } = new();

    /// <summary>The relative error that a current may have. The default is 0.5%.</summary>
    public double RelativeError { get; init => field = Checked(value, nameof(RelativeError)); } = DefaultRelativeError;

    /// <summary>
    /// If it is set, the model only steers the self-consistent loop. It then needs no current, and only the charge of
    /// the carriers in these energies, to a few percent. A source that has no such model gives its usual one.
    /// </summary>
    public EnergyWindow? CoarseFor { get; init; }

    /// <summary>Whether the potential may change abruptly from one cell to the next.</summary>
    public bool AbruptSteps { get; init; }

    /// <summary>The width that a metal contact gives the levels beneath it; zero if there is none.</summary>
    public Energy MetalBroadening { get; init; }

    /// <summary>The channels to take, if a result has needed more than the source chose by itself.</summary>
    internal IChannelGrid? Channels { get; init; }

    /// <summary>
    /// Whether the first channels need be dense only near the band edges. That suits the charge and the current, which
    /// add channels where they need them, but not a spectrum.
    /// </summary>
    internal bool GradedChannels { get; init; }

    /// <summary>Refuses a relative error that cannot be asked for.</summary>
    internal static double Checked(double relativeError, string name)
    {
        if (relativeError is not (>= LeastRelativeError and <= LargestRelativeError))
        {
            throw Guard.Bad(name,
                $"{relativeError} cannot be the relative error of a current. Give 1e-4 to 0.05, where 0.005 is 0.5%.");
        }

        return relativeError;
    }

    /// <summary>The same for any result, and also what a transport stage asks for.</summary>
    internal Accuracy With(Accuracy other) => this with
    {
        GradedChannels = false,
        AbruptSteps = AbruptSteps || other.AbruptSteps,
        MetalBroadening = MetalBroadening > other.MetalBroadening ? MetalBroadening : other.MetalBroadening,
    };
}
