namespace Bloch;

/// <summary>Takes the Hamiltonian of a magnet for one spin at a time.</summary>
internal static class SpinChannels
{
    /// <summary>Up and down if any of some crystals is a magnet. Otherwise one channel holds both spins.</summary>
    public static Spin[] Of(params IEnumerable<ICrystalHamiltonian> crystals)
    {
        static bool IsMagnet(ICrystalHamiltonian crystal) =>
            HamiltonianWrapper.Capability<PlaneWaveHamiltonian>(crystal)?.IsMagnetic == true;
        return crystals.Any(IsMagnet) ? [Spin.Up, Spin.Down] : [Spin.Both];
    }

    /// <summary>A crystal in one of those channels.</summary>
    public static ICrystalHamiltonian At(ICrystalHamiltonian crystal, Spin spin) => crystal switch
    {
        _ when spin == Spin.Both => crystal,
        HamiltonianWrapper wrapper => wrapper.Around(At(wrapper.Inner, spin)),
        _ => ((PlaneWaveHamiltonian)crystal).InChannel(spin),
    };
}
