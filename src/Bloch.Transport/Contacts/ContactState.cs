using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A contact at one real energy, in scratch memory. Its open channels carry unit flux. The first
/// <see cref="Channels"/> columns (or rows) of each matrix are meaningful.
/// </summary>
internal struct ContactState(Scratch scratch, int size)
{
    public int Channels { get; set; }

    /// <summary>−Σ, which the end node's block of E M − H gains.</summary>
    public Dense Boundary { get; } = scratch.Complex(size, size);

    /// <summary>Columns: the right-hand side on the end node that injects each channel.</summary>
    public Dense Source { get; } = scratch.Complex(size, size);

    /// <summary>Rows: they turn an outgoing wave on the end node into the amplitude of each channel.</summary>
    public Dense Readout { get; } = scratch.Complex(size, size);

    /// <summary>What <see cref="Readout"/> gives for the incoming waves themselves.</summary>
    public Dense Direct { get; } = scratch.Complex(size, size);

    /// <summary>Columns: each outgoing mode on the end node. Only the mode solver fills it.</summary>
    public Dense Modes { get; } = scratch.Complex(size, size);

    /// <summary>Each outgoing mode's phase step k in radians per cell (row 0), and its dE/dk in eV (row 1).</summary>
    public Dense Dispersion { get; } = scratch.Real(2, size);
}
