namespace Bloch;

/// <summary>Adds the transport stage to a simulation.</summary>
public static class TransportBuilderExtensions
{
    /// <summary>
    /// Transport by the quantum transmitting boundary method, unless the options say otherwise. It is ballistic unless
    /// the simulation has phonons.
    /// </summary>
    public static SimulationBuilder UseTransport(this SimulationBuilder builder, TransportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        var phonons = (builder.Transport as PhononTransport)?.Phonons ?? new Phonons();
        return builder.UseTransportStage(PhononTransport.OrBallistic(phonons, options));
    }

    /// <summary>Transport in which the carriers scatter off phonons. It keeps any options of UseTransport.</summary>
    public static SimulationBuilder UsePhonons(this SimulationBuilder builder, Phonons phonons)
    {
        ArgumentNullException.ThrowIfNull(builder);
        var options = (builder.Transport as IOpenTransport)?.Coherent.Options;
        return builder.UseTransportStage(PhononTransport.OrBallistic(phonons, options));
    }
}
