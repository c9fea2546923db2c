namespace Bloch;

/// <summary>The uniform parts of a device. Those that it lacks have no strength.</summary>
internal readonly record struct UniformParts(UniformPart Source, UniformPart Channel, UniformPart Drain)
{
    public bool Any => Source.Strength + Channel.Strength + Drain.Strength > 0;

    /// <summary>Those of a device. A metal contact has no lead.</summary>
    /// <param name="device">The device.</param>
    /// <param name="isMetal">Whether a contact is a metal.</param>
    /// <param name="wavelength">The thermal wavelength of a contact's carriers in Å, if it is known.</param>
    public static UniformParts Of(Device device, Func<Contact, bool> isMetal, Func<Contact, double>? wavelength = null)
    {
        double Shortest(Contact side) => Math.Min(UniformPart.Short, wavelength?.Invoke(side) ?? UniformPart.Short);
        UniformPart Lead(Contact side) =>
            isMetal(side) ? default : UniformPart.Lead(device, side, Shortest(side) < UniformPart.Short);

        var channel = UniformPart.Channel(device, Enum.GetValues<Contact>().Min(Shortest));
        return new(Lead(Contact.Source), channel, Lead(Contact.Drain));
    }

    /// <summary>Those that a contact's carriers stream through: its own lead, and the channel.</summary>
    public UniformPart[] FedBy(Contact side) => [side == Contact.Source ? Source : Drain, Channel];
}
