namespace Bloch;

/// <summary>Adds the transport stage to a simulation.</summary>
public static class TransportBuilderExtensions
{
    /// <summary>
    /// Transport by the quantum transmitting boundary method, unless the options say otherwise. It is ballistic unless
    /// the simulation has phonons. A device whose layout has metal contacts gets those.
    /// </summary>
    public static SimulationBuilder UseTransport(this SimulationBuilder builder, TransportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        var phonons = (builder.Transport as PhononTransport)?.Phonons ?? new Phonons();
        return builder.UseTransportStage(PhononTransport.OrBallistic(phonons, ContactsOf(builder.Device, options)));
    }

    /// <summary>Transport in which the carriers scatter off phonons. It keeps any options of UseTransport.</summary>
    public static SimulationBuilder UsePhonons(this SimulationBuilder builder, Phonons phonons)
    {
        ArgumentNullException.ThrowIfNull(builder);
        var options = (builder.Transport as IOpenTransport)?.Coherent.Options;
        return builder.UseTransportStage(PhononTransport.OrBallistic(phonons, ContactsOf(builder.Device, options)));
    }

    /// <summary>The options, in which the metal of a device's layout takes the place of the default contacts.</summary>
    private static TransportOptions? ContactsOf(Device device, TransportOptions? options)
    {
        bool hasOwnContacts = options is not (null or { SelfEnergy: ModeSelfEnergy, DrainSelfEnergy: null });
        if (device.Layout is not { Metal: { } metal } layout || hasOwnContacts)
        {
            return options;
        }

        WideBandContact At(Contact side) =>
            new(metal.SchottkyBarrier, metal.Broadening) { IsForHoles = layout.HasHolesAt(side) };
        return (options ?? new()) with { SelfEnergy = At(Contact.Source), DrainSelfEnergy = At(Contact.Drain) };
    }
}
