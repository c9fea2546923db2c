namespace Bloch;

/// <summary>Bloch waves of a crystal, joined by linear finite elements along the wire. Thread-safe.</summary>
public sealed class BlochBasis : IBlochBasis, IFingerprinted, IHasRecipe
{
    private readonly ICrystalHamiltonian hamiltonian;
    private readonly BlochBasisOptions options;
    private readonly FullBasis first;
    private readonly BandLadder<FullBasis> ladder;
    private readonly Dictionary<EnergyWindow, CellBasis> covers = [];
    private readonly Lock gate = new();

    private BlochBasis(ICrystalHamiltonian hamiltonian, BlochBasisOptions options, RunControl control)
    {
        (this.hamiltonian, this.options) = (hamiltonian, options);
        if (hamiltonian.Crystal is null || hamiltonian.Electrons is not (>= 0 and < 1e8))
        {
            throw Guard.Bad(nameof(hamiltonian),
                $"{hamiltonian.GetType().Name} gives {hamiltonian.Electrons} electrons in a cell, or no crystal. Give "
                    + $"the crystal and the electrons that its bands hold.");
        }

        if (hamiltonian.Crystal.IsSheet
            && HamiltonianWrapper.Capability<PlaneWaveHamiltonian>(hamiltonian) is not { IsWholeSheet: false })
        {
            throw Guard.Bad(nameof(hamiltonian),
                $"A sheet has a basis at each transverse wave vector. Choose one with AtTransverse, or compute a " +
                $"SheetBasis of a PlaneWaveHamiltonian.");
        }

        FilledBands = Filled(hamiltonian);
        first = Step(hamiltonian, options, 0, isLead: false, control);
        ladder = new(options, first, (step, run) => Step(hamiltonian, options, step, isLead: false, run),
            basis => basis.Window.Highest);
        Full = first.Whole();
    }

    /// <inheritdoc/>
    public BandEdges Edges => first.Edges;

    /// <summary>
    /// The number of bands that hold the neutral wire's electrons: half their number, rounded up, or with spin-orbit
    /// coupling their number.
    /// </summary>
    public int FilledBands { get; }

    /// <summary>The unreduced basis, which holds from below the lowest band up to the highest Bloch wave.</summary>
    public CellBasis Full { get; }

    string IFingerprinted.Fingerprint => BasisRecipes.Fingerprint(hamiltonian, options, isSheet: false);

    BasisRecipe IHasRecipe.Recipe(int cells) => BasisRecipes.Of(hamiltonian, cells, options);

    /// <summary>Solves for the Bloch waves and integrates the matrices of a cell.</summary>
    public static BlochBasis Compute(ICrystalHamiltonian hamiltonian, BlochBasisOptions? options = null,
        RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        return new(hamiltonian, options ?? new(), control ?? RunControl.Default);
    }

    /// <summary>
    /// The energies of <see cref="Full"/> at a wave vector in units of π/period, ascending, from the vacuum level.
    /// Those above its window are no true bands.
    /// </summary>
    public IReadOnlyList<Energy> Bands(double k)
    {
        // A chain of two copies has the bands of k and of −k.
        double[][] levels = [.. first.Energies(Guard.Finite(k, "a wave vector")).Chunk(first.Form?.Copies ?? 1)];
        return levels.Take(FilledBands + 1).All(copies => copies[^1] - copies[0] < WaveParity.Degenerate)
            ? [.. levels.Select(copies => Energy.FromElectronVolts(copies[0]))]
            : throw Guard.Refusal(
                $"The bands of this sheet differ at k = {k} and {-k}, and its basis holds both together. " +
                $"Solve its plane waves instead.");
    }

    /// <inheritdoc/>
    /// <remarks>
    /// The result is kept, and depends on the window alone. A window above that of <see cref="Full"/> is served from
    /// more bands, whose edges, in <see cref="CellBasis.Edges"/>, may differ a little from <see cref="Edges"/>.
    /// </remarks>
    public CellBasis Cover(EnergyWindow window, RunControl? control = null)
    {
        control ??= RunControl.Default;
        lock (gate)
        {
            if (!covers.TryGetValue(window, out var cell))
            {
                covers[window] = cell = ladder.Reaching(window.Highest, control).Cover(window, options, control);
            }

            return cell;
        }
    }

    /// <summary>The unreduced basis of the fewest bands.</summary>
    internal FullBasis First => first;

    internal static int Filled(ICrystalHamiltonian hamiltonian) =>
        (int)Math.Ceiling((Spins(hamiltonian) * hamiltonian.Electrons / 2) - 1e-9);

    /// <summary>The unreduced basis at a step of its <see cref="BandLadder{T}"/>.</summary>
    internal static FullBasis Step(
        ICrystalHamiltonian hamiltonian, BlochBasisOptions options, int step, bool isLead, RunControl control)
    {
        int filled = Filled(hamiltonian), bands = Bands(hamiltonian, options, step);
        if (bands <= filled)
        {
            throw Guard.Bad(nameof(options),
                $"{bands} bands leave none empty, since {filled} hold electrons. Give more, or leave Bands unset.");
        }

        // The residuals and the real waves each take some five numbers for a coefficient; the matrices are dense.
        double size = 2.0 * bands * options.WaveVectors.Count;
        double waves = HamiltonianWrapper.Capability<IKnownOperator>(hamiltonian)?.BytesOfWaves(bands) ?? 0;
        Guard.Fits((9 * waves * options.WaveVectors.Count) + (500 * size * size),
            InvariantText.Of($"A basis of {bands} bands at {options.WaveVectors.Count} wave vectors"),
            "Lower the number of bands or wave vectors, the cutoff or the vacuum.");
        return new FullBasis(hamiltonian, options, bands, isLead, control);
    }

    /// <summary>The bands that it takes at each wave vector.</summary>
    internal static int Bands(ICrystalHamiltonian hamiltonian, BlochBasisOptions options, int step)
    {
        int filled = Filled(hamiltonian);
        int empty = Math.Max(12 * Spins(hamiltonian), filled / 5) << (step + options.Doublings);
        return options.Bands ?? filled + empty;
    }

    internal static int Spins(ICrystalHamiltonian hamiltonian) =>
        HamiltonianWrapper.Capability<IKnownOperator>(hamiltonian)?.Form?.Spins ?? 1;
}
