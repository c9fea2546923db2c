namespace Bloch;

/// <summary>Adds the transport stage to a simulation.</summary>
public static class TransportBuilderExtensions
{
    /// <summary>
    /// Ballistic transport, by the quantum transmitting boundary method unless the options say otherwise.
    /// </summary>
    public static SimulationBuilder UseTransport(this SimulationBuilder builder, TransportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder with { Transport = new BallisticTransport(options ?? new TransportOptions()) };
    }
}
