namespace Bloch;

/// <summary>Bloch waves of a crystal, joined by linear finite elements along the wire. Thread-safe.</summary>
public sealed class BlochBasis : IBlochBasis, IFingerprinted, ISharedBasis
{
    // Each step doubles the empty bands.
    private const int MostSteps = 4;

    private readonly ICrystalHamiltonian hamiltonian;
    private readonly BlochBasisOptions options;
    private readonly FullBasis first;
    private readonly List<FullBasis> ladder;
    private readonly Dictionary<EnergyWindow, CellBasis> covers = [];
    private readonly Lock gate = new();
    private readonly bool sameOnAllRanks;

    private BlochBasis(ICrystalHamiltonian hamiltonian, BlochBasisOptions options, RunControl control)
    {
        (this.hamiltonian, this.options, sameOnAllRanks) = (hamiltonian, options, control.Ranks is not null);
        if (hamiltonian.Crystal is null || hamiltonian.Electrons is not (>= 0 and < 1e8))
        {
            throw Guard.Bad(nameof(hamiltonian),
                $"{hamiltonian.GetType().Name} gives {hamiltonian.Electrons} electrons in a cell, or no crystal. Give the crystal and the electrons that its bands hold.");
        }

        FilledBands = (int)Math.Ceiling((hamiltonian.Electrons / 2) - 1e-9);
        if (options.Bands <= FilledBands)
        {
            throw Guard.Bad(nameof(options),
                $"{options.Bands} bands leave none empty, since {FilledBands} hold electrons. Give more, or leave Bands unset.");
        }

        first = Step(0, control);
        ladder = [first];
        Full = first.Whole();
    }

    /// <inheritdoc/>
    public BandEdges Edges => first.Edges;

    /// <summary>The number of bands that hold the neutral wire's electrons: half their number, rounded up.</summary>
    public int FilledBands { get; }

    /// <summary>The unreduced basis, which holds from below the lowest band up to the highest Bloch wave.</summary>
    public CellBasis Full { get; }

    string IFingerprinted.Fingerprint => BasisBuilderExtensions.Fingerprint(hamiltonian, options);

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
    public IReadOnlyList<Energy> Bands(double k) =>
        [.. first.Energies(Guard.Finite(k, "a wave vector")).Select(Energy.FromElectronVolts)];

    /// <inheritdoc/>
    /// <remarks>
    /// The result is kept, and depends on the window alone. A window above that of <see cref="Full"/> is served from
    /// more bands, whose edges, in <see cref="CellBasis.Edges"/>, may differ a little from <see cref="Edges"/>.
    /// </remarks>
    public CellBasis Cover(EnergyWindow window, RunControl? control = null)
    {
        control ??= RunControl.Default;
        if (window == default)
        {
            throw Guard.Bad(nameof(window), $"The window is empty. Give its two ends, from mid-gap.");
        }

        lock (gate)
        {
            if (!covers.TryGetValue(window, out var cell))
            {
                covers[window] = cell = Reaching(window.Highest, control).Cover(window, options.Reduce, control);
            }

            return cell;
        }
    }

    // Bases that the ranks have made apart may differ in the signs of their functions, so each must reduce its own.
    void ISharedBasis.Prepare(EnergyWindow window, RunControl control)
    {
        if (!sameOnAllRanks || window.Highest > first.Window.Highest)
        {
            return;
        }

        lock (gate)
        {
            Span<double> lacking = [covers.ContainsKey(window) ? 0 : 1];
            control.Sum(lacking);
            if (lacking[0] > 0)
            {
                covers[window] = first.Cover(window, options.Reduce, control);
            }
        }
    }

    private FullBasis Reaching(Energy highest, RunControl control)
    {
        for (int step = 0; ; step++)
        {
            if (step == ladder.Count)
            {
                ladder.Add(Step(step, control));
            }

            // Box states thicken with energy, so no step gains more than twice what its empty bands spanned before.
            Energy top = ladder[step].Window.Highest, hope = Math.Pow(2, MostSteps - step) * top;
            if (highest <= top)
            {
                return ladder[step];
            }

            if (options.Bands is not null || highest > hope)
            {
                throw Guard.Refusal(
                    $"The window reaches {highest} above mid-gap, but {BandsAt(step)} bands cover only {top}. Raise BlochBasisOptions.Bands, or lower the bias or the temperature.");
            }
        }
    }

    private int BandsAt(int step) => options.Bands ?? FilledBands + (Math.Max(12, FilledBands / 5) << step);

    private FullBasis Step(int step, RunControl control)
    {
        // The residuals and the real waves each take some five numbers for a coefficient; the matrices are dense.
        double size = 2.0 * BandsAt(step) * options.WaveVectors.Count;
        double waves = hamiltonian is PlaneWaveHamiltonian own ? own.BytesOfWaves(BandsAt(step)) : 0;
        Guard.Fits((9 * waves * options.WaveVectors.Count) + (500 * size * size),
            FormattableString.Invariant(
                $"A basis of {BandsAt(step)} bands at {options.WaveVectors.Count} wave vectors"),
            "Lower the number of bands or wave vectors, the cutoff or the vacuum.");
        return new FullBasis(hamiltonian, options, BandsAt(step), control);
    }
}
