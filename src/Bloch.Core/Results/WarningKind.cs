namespace Bloch;

/// <summary>The reasons to distrust a result, with the names of their figures. Later releases may add more.</summary>
public enum WarningKind
{
    /// <summary>A warning from a saved file that gives no kind, or one that this release does not know.</summary>
    Other,

    /// <summary>The wire is near its image in the next plane-wave box: vacuum_angstrom.</summary>
    ThinVacuum,

    /// <summary>An atom is near or beyond the side of the plane-wave box: outside_angstrom.</summary>
    OffCentre,

    /// <summary>The basis has bands that the crystal has not: error_eV.</summary>
    GhostStates,

    /// <summary>Energies reach above the vacuum level: above_eV.</summary>
    AboveVacuumLevel,

    /// <summary>The potential changes faster than the basis is checked for: step_eV, checked_eV.</summary>
    SteepPotential,

    /// <summary>The band edge is not flat at a contact: contact (0 source, 1 drain), variation_eV.</summary>
    UnscreenedLead,

    /// <summary>A lead's end has no carriers: contact, depth_eV.</summary>
    DepletedLead,

    /// <summary>
    /// Only in points saved before version 0.3: a lead's well was left empty. contact, depth_eV, distance_nm.
    /// </summary>
    WellInLead,

    /// <summary>Transmission and reflection do not add up to the number of modes: error.</summary>
    FluxImbalance,

    /// <summary>The temperature moves the neutral Fermi level, which is held fixed: electrons_per_nm.</summary>
    NeutralLevelDrift,

    /// <summary>A saved point used a mirror that one of the stages does not declare.</summary>
    AssumedSymmetry,

    /// <summary>The conduction edge is a state of the plane-wave box: edge_eV, from the vacuum level.</summary>
    BoxState,

    /// <summary>Atoms lack bonds: bonds and atoms, in a period.</summary>
    DanglingBonds,

    /// <summary>A built-in potential is used for bonding that it does not suit: atoms, in a period.</summary>
    OutsideFit,

    /// <summary>A condensed scattering region differs from its full basis: z_nm, transmission, levels.</summary>
    InexactRegion,

    /// <summary>An imported supercell's potential is not that of its leads where it meets them: mismatch_eV.</summary>
    ShortSupercell,

    /// <summary>The bands near the gap are not shifted rigidly: error_eV.</summary>
    InexactScissor,

    /// <summary>Only in points that version 0.2 saved: a sheet's wave vectors were too few. error, relative.</summary>
    CoarseWaveVectors,

    /// <summary>Only in points that version 0.2 saved: the phonons' energies were too few. error, relative.</summary>
    CoarseEnergies,

    /// <summary>Only in points that version 0.2 saved: phonons left a defect's charge uncertain. electrons.</summary>
    BroadenedLevels,

    /// <summary>A part of the error budget could not be estimated: source, an <see cref="ErrorSource"/>.</summary>
    IncompleteErrorBar,

    /// <summary>The files of an imported run do not show whether its potential is converged.</summary>
    UnknownConvergence,

    /// <summary>The domain wall between antiparallel leads is imposed, and not that of a run.</summary>
    ImposedDomainWall,
}
