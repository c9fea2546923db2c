namespace Bloch;

/// <summary>A Hamiltonian that knows its own form, so that the basis need not test its waves for locality.</summary>
internal interface IKnownOperator : IHasWaveForm
{
    /// <summary>What may make its potential wrong for its crystal.</summary>
    IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>How far from each node the hats must stay flat so that no projector meets two ramps, Å.</summary>
    double FlatTop { get; }

    /// <summary>The Fermi level that it has if it is a metal, if that is given and not to be found.</summary>
    Energy? FermiLevel { get; }

    /// <summary>
    /// The ions of the endless wire whose projectors reach into a range of z, Å. Hubbard orbitals count as ions.
    /// </summary>
    IEnumerable<PlacedIon> IonsReaching(double from, double to);

    /// <summary>The memory that so many waves at one k take.</summary>
    double BytesOfWaves(int bands);
}
