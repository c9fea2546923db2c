namespace Bloch;

/// <summary>The stage that turns a crystal into finite-element matrices.</summary>
public interface IBlochBasis
{
    /// <summary>The band edges of the neutral wire, from the vacuum level.</summary>
    BandEdges Edges { get; }

    /// <summary>A basis that is accurate in the whole window, and may be far smaller by erring outside it.</summary>
    CellBasis Cover(EnergyWindow window, RunControl? control = null);
}
