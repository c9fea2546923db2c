namespace Bloch;

/// <summary>An approximation that moves a result off the exact one of its model. Releases may add more.</summary>
public enum ErrorSource
{
    /// <summary>The cutoff and the box of the plane waves.</summary>
    PlaneWaves,

    /// <summary>The wave vectors and bands of the Bloch basis.</summary>
    BlochBasis,

    /// <summary>Its reduction to a window.</summary>
    Reduction,

    /// <summary>The condensation of defects and junctions.</summary>
    ScatteringRegions,

    /// <summary>The sum over a sheet's transverse wave vectors.</summary>
    WaveVectors,

    /// <summary>The grid that carries the charge.</summary>
    ChargeGrid,

    /// <summary>The mesh of Poisson's equation.</summary>
    Mesh,

    /// <summary>The ends of the leads, which should be endless.</summary>
    LeadLength,

    /// <summary>The integrals over energy.</summary>
    Energies,

    /// <summary>The tolerance of the self-consistent loop.</summary>
    SelfConsistency,
}
