namespace Bloch;

/// <summary>The symmetry that makes the chain of some waves real, if there is one.</summary>
internal enum Reality
{
    /// <summary>None: the chain is complex Hermitian, and needs waves at both signs of k along the current.</summary>
    None,

    /// <summary>Time reversal, which makes the functions themselves real. Along x they are cosines and sines.</summary>
    TimeReversal,

    /// <summary>
    /// Time reversal times the mirror x → −x, which keeps a sheet's wave vector across and the spin along y. The
    /// functions are complex, but have real coefficients on exponentials along x.
    /// </summary>
    MirrorAcross,
}

/// <summary>What kind of waves a Hamiltonian has.</summary>
/// <param name="Reality">What makes their chain real.</param>
/// <param name="Spins">The components of a wave: 2 for a spinor.</param>
/// <param name="Across">In a sheet, the wave vector along x in units of π/width.</param>
internal sealed record WaveForm(Reality Reality, int Spins, double? Across)
{
    /// <summary>The form of a wire without spin-orbit coupling.</summary>
    public static WaveForm Plain { get; } = new(Reality.TimeReversal, 1, null);

    /// <summary>Up or down if the waves are those of one spin of a magnet, else both.</summary>
    public Spin Spin { get; init; }

    /// <summary>Whether they are real functions of a wire.</summary>
    public bool IsPlain => this with { Spin = Spin.Both } == Plain;

    /// <summary>Whether the matrices are complex.</summary>
    public bool IsComplex => Reality == Reality.None;

    /// <summary>Whether the functions are made of exponentials along x.</summary>
    public bool HasExponentials => Reality != Reality.TimeReversal;

    /// <summary>The channel of all its states. A sheet's wave vector stands for its opposite too.</summary>
    public Channel Channel => new()
    {
        WaveVector = Across,
        Spin = Spins == 1 ? Spin : Spin.Mixed,
        IncludesOpposite = Across is not (null or 0),
    };

    /// <summary>The form with the best symmetry that some waves have.</summary>
    public static WaveForm With(int spins, double? across, bool hasMirrorAcross)
    {
        if (hasMirrorAcross)
        {
            return new(Reality.MirrorAcross, spins, across);
        }

        bool hasRealFunctions = spins == 1 && across is (null or 0);
        return new(hasRealFunctions ? Reality.TimeReversal : Reality.None, spins, across);
    }

    /// <summary>The form of a Hamiltonian, which is plain unless it says otherwise.</summary>
    public static WaveForm Of(ICrystalHamiltonian hamiltonian) =>
        HamiltonianWrapper.Capability<IHasWaveForm>(hamiltonian)?.Form ?? Plain;

    /// <summary>
    /// The parity in space of one component of a sector. The mirror in y gives spin down the other sign.
    /// </summary>
    public static Mirrors Parity(int spin, Mirrors mirrors, Mirrors odd) =>
        spin == 0 ? odd : odd ^ (mirrors & Mirrors.Y);
}

/// <summary>A Hamiltonian whose waves need not be plain.</summary>
internal interface IHasWaveForm
{
    WaveForm Form { get; }
}
