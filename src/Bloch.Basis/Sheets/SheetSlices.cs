namespace Bloch;

/// <summary>Takes the Hamiltonian of a sheet at one wave vector across it.</summary>
internal static class SheetSlices
{
    /// <summary>Whether a Hamiltonian is that of a whole sheet, and not of a wire or of one such wave vector.</summary>
    public static bool IsWholeSheet(ICrystalHamiltonian hamiltonian) =>
        hamiltonian.Crystal.IsSheet && WaveForm.Of(hamiltonian).Across is null;

    /// <summary>One term of a whole sheet's sum over its transverse wave vectors.</summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="waveVector">From 0 to 1, in units of π/width.</param>
    /// <param name="useMirror">Whether a mirror x → −x that it has may make its chain real.</param>
    public static ICrystalHamiltonian At(ICrystalHamiltonian sheet, double waveVector, bool useMirror) => sheet switch
    {
        HamiltonianWrapper wrapper => wrapper.Around(At(wrapper.Inner, waveVector, useMirror)),
        PlaneWaveHamiltonian planeWaves => planeWaves.InSum(waveVector, useMirror),
        ISheetHamiltonian own => new OwnSlice(own, own.AtTransverse(waveVector), waveVector),
        _ => throw Guard.Bad(nameof(sheet),
            $"{sheet.GetType().Name} is for a sheet, whose waves also have a wave vector across the current. " +
            $"Implement ISheetHamiltonian."),
    };

    /// <summary>A user's sheet at one wave vector. No mirror is assumed of it.</summary>
    private sealed class OwnSlice(ISheetHamiltonian sheet, ICrystalHamiltonian slice, double waveVector)
        : HamiltonianWrapper(slice), IHasWaveForm
    {
        public WaveForm Form => WaveForm.With(spins: 1, waveVector, hasMirrorAcross: false);

        public override Settings Settings =>
            new() { Fingerprints.Of(sheet), { "transverse_wave_vector", Math.Round(waveVector, 12) } };

        public override HamiltonianWrapper Around(ICrystalHamiltonian other) => new OwnSlice(sheet, other, waveVector);

        public override BlochWaves Solve(double k, int bands, RunControl? control = null) =>
            Inner.Solve(k, bands, control);
    }
}
