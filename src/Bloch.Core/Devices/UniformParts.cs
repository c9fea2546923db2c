namespace Bloch;

/// <summary>The uniform parts of a device. Those that it lacks have no strength.</summary>
internal readonly record struct UniformParts(UniformPart Source, UniformPart Channel, UniformPart Drain)
{
    public bool Any => Source.Strength + Channel.Strength + Drain.Strength > 0;

    /// <summary>Those of a device. A metal contact has no lead.</summary>
    public static UniformParts Of(Device device, Func<Contact, bool> isMetal) => new(
        isMetal(Contact.Source) ? default : UniformPart.Lead(device, Contact.Source),
        UniformPart.Channel(device),
        isMetal(Contact.Drain) ? default : UniformPart.Lead(device, Contact.Drain));

    /// <summary>Those that a contact's carriers stream through: its own lead, and the channel.</summary>
    public UniformPart[] FedBy(Contact side) => [side == Contact.Source ? Source : Drain, Channel];
}
