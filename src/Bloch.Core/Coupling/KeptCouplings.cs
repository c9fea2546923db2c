using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// What the projectors on one grid share if their models differ only in their channels, so that a model with more
/// channels integrates only the new ones. Thread-safe.
/// </summary>
internal sealed class KeptCouplings
{
    private readonly ConditionalWeakTable<IChargeCoupling, CouplingTensor> tensors = [];

    /// <summary>
    /// The share of the conduction-edge state on each node, for the source and the drain, once known.
    /// </summary>
    public double[][]? EdgeWeights { get; set; }

    public CouplingTensor? Find(ChainCell cell) => tensors.TryGetValue(cell.Coupling, out var tensor) ? tensor : null;

    public void Keep(ChainCell cell, CouplingTensor tensor) => tensors.TryAdd(cell.Coupling, tensor);
}
