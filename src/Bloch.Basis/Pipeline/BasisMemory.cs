namespace Bloch;

/// <summary>Estimates the memory of a basis before any of it is computed.</summary>
internal static class BasisMemory
{
    // The waves at a wave vector, their residuals, their matrices and the solver's work come to so many copies of them.
    private const double CopiesForWire = 30;

    // The same for a supercell, which is solved at fewer wave vectors.
    private const double CopiesForSupercell = 20;

    // A sheet keeps fewer copies, but at each of some thirty wave vectors across it.
    private const double CopiesForSheet = 540;

    /// <summary>In bytes; 0 for a Hamiltonian that does not tell the size of its waves.</summary>
    public static double Estimate(
        ICrystalHamiltonian lead, IEnumerable<ICrystalHamiltonian> supercells, BlochBasisOptions options)
    {
        bool isSheet = SheetSlices.IsWholeSheet(lead);
        double BytesOfWaves(ICrystalHamiltonian crystal, int bands)
        {
            var slice = isSheet ? SheetSlices.At(crystal, 0.5, useMirror: false) : crystal;
            return HamiltonianWrapper.Capability<IKnownOperator>(slice)?.BytesOfWaves(bands) ?? 0;
        }

        double ofLead = BytesOfWaves(lead, BandCount.OfLead(lead, options, step: 0));
        double ofSupercells = supercells.Sum(cell => BytesOfWaves(cell, BandCount.OfSupercell(cell, doublings: 0)));
        double ofChannel = isSheet
            ? CopiesForSheet * (ofLead + ofSupercells)
            : (CopiesForWire * ofLead) + (CopiesForSupercell * ofSupercells);
        return SpinChannels.Of(supercells.Append(lead)).Length * ofChannel;
    }
}
