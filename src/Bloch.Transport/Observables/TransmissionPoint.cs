namespace Bloch;

/// <summary>What becomes of the waves that the source injects at one energy, per spin.</summary>
public sealed class TransmissionPoint
{
    internal TransmissionPoint(Energy energy, InjectedStates[] states, IReadOnlyList<string> warnings)
    {
        (Energy, Modes, Warnings) = (energy, states.Sum(s => s.Channels), FluxBalance.Warn(warnings, states));

        // Rounding must not lift a fully open wire above its number of modes.
        Transmission = Math.Min(states.Sum(s => s.Transmission), Modes);
        Reflection = Math.Min(states.Sum(s => s.Reflection), Modes);
    }

    /// <summary>The energy.</summary>
    public Energy Energy { get; }

    /// <summary>The flux that reaches the drain, summed over the modes.</summary>
    public double Transmission { get; }

    /// <summary>The flux that returns to the source, summed over the modes.</summary>
    public double Reflection { get; }

    /// <summary>The number of modes that the source injects.</summary>
    public int Modes { get; }

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
