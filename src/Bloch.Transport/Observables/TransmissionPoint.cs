namespace Bloch;

/// <summary>What becomes of the waves that the source injects at one energy, per spin.</summary>
public sealed class TransmissionPoint
{
    internal TransmissionPoint(Energy energy, double transmission, double reflection, int modes, IReadOnlyList<string> warnings) =>
        (Energy, Transmission, Reflection, Modes, Warnings) = (energy, transmission, reflection, modes, warnings);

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
