namespace Bloch;

/// <summary>How the source and the drain of a field-effect transistor are doped.</summary>
public enum FetType
{
    /// <summary>Both have donors. Electrons carry the current, and positive voltages turn it on.</summary>
    N,

    /// <summary>Both have acceptors. Holes carry the current, and negative voltages turn it on.</summary>
    P,

    /// <summary>An n-type tunnel FET: the source has acceptors, and the drain has donors.</summary>
    Pin,

    /// <summary>A p-type tunnel FET: the source has donors, and the drain has acceptors.</summary>
    Nip,
}

/// <summary>Where the gate of a field-effect transistor lies.</summary>
public enum GateShape
{
    /// <summary>A plate above the body, which lies on a substrate.</summary>
    SingleGate,

    /// <summary>A plate above the body and one below it.</summary>
    DoubleGate,

    /// <summary>A box around a wire.</summary>
    AllRound,

    /// <summary>A tube around a wire, whose body is then round too.</summary>
    Cylindrical,
}

/// <summary>The metal in which both ends of a field-effect transistor lie. The wire goes on beneath it.</summary>
/// <param name="SchottkyBarrier">
/// The barrier for the carriers of each end: from the metal's Fermi level up to the conduction edge at an n-type end,
/// and down to the valence edge at a p-type one.
/// </param>
/// <param name="Broadening">The width Γ that the metal gives the levels of the wire; by default 0.3 eV.</param>
public sealed record MetalContacts(Energy SchottkyBarrier, Energy? Broadening = null);
