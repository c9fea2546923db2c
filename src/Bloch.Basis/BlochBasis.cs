namespace Bloch;

/// <summary>Bloch waves of a crystal, joined by linear finite elements along the wire. Thread-safe.</summary>
public sealed class BlochBasis : IBlochBasis, IHasSettings, IHasRecipe
{
    private readonly ICrystalHamiltonian hamiltonian;
    private readonly BlochBasisOptions options;
    private readonly BasisPipeline pipeline;
    private readonly Slice slice;

    private BlochBasis(ICrystalHamiltonian hamiltonian, BlochBasisOptions options, RunControl control)
    {
        if (hamiltonian.Crystal is not null && SheetSlices.IsWholeSheet(hamiltonian))
        {
            throw Guard.Bad(nameof(hamiltonian),
                $"A sheet has a basis at each transverse wave vector. Compute a SheetBasis, or choose one wave " +
                $"vector of a PlaneWaveHamiltonian with AtTransverse.");
        }

        this.hamiltonian = hamiltonian;
        this.options = options;
        pipeline = BasisPipeline.Of(hamiltonian, cells: 1, options, control);
        slice = pipeline.AtEdge(sign: 1);
        FullBasis[] bySpin = slice.Leads(Contact.Source);
        FilledBands = bySpin.Length == 1 ? BandCount.Filled(hamiltonian) : (int)Math.Ceiling(hamiltonian.Electrons);
        Chain[] chains = [.. bySpin.SelectMany(basis => basis.Chains(basis.Sectors, basis.Form.Channel))];
        Full = new(hamiltonian.Crystal!, chains, Edges, FullBasis.WindowOf(bySpin, Edges.MidGap))
        {
            Mirrors = bySpin.Aggregate(Mirrors.Both, (kept, basis) => kept & basis.Mirrors),
            SteepestStep = BarrierTrial.HighestStep,
            Warnings = bySpin.MinBy(basis => basis.Edges.Conduction)!.Warnings,
        };
    }

    /// <inheritdoc/>
    public BandEdges Edges => slice.EdgesAt(Contact.Source);

    /// <summary>
    /// The number of bands that hold the neutral wire's electrons: half their number, rounded up, or with spin-orbit
    /// coupling or magnetism their number.
    /// </summary>
    public int FilledBands { get; }

    /// <summary>The unreduced basis, which holds from below the lowest band up to the highest Bloch wave.</summary>
    public CellBasis Full { get; }

    Settings IHasSettings.Settings => BasisRecipes.SettingsOf([hamiltonian], options, isSheet: false);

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
    /// Those above its window are no true bands. A magnet has those of both spins in one list.
    /// </summary>
    public IReadOnlyList<Energy> Bands(double k) =>
        Array.ConvertAll(slice.Energies(Contact.Source, Guard.Finite(k, "a wave vector")), Energy.FromElectronVolts);

    /// <summary>The same for spin up or for spin down alone. Without magnetism the two are alike.</summary>
    /// <exception cref="InvalidOperationException">The waves are spinors, or those of the other spin.</exception>
    public IReadOnlyList<Energy> Bands(double k, Spin spin)
    {
        var basis = Array.Find(slice.Leads(Contact.Source), own => own.Form.Channel.ShareOf(spin) > 0)
            ?? throw Guard.Refusal($"This basis has only the other spin. Compute that of the whole magnet.");
        return Array.ConvertAll(basis.Energies(Guard.Finite(k, "a wave vector")), Energy.FromElectronVolts);
    }

    /// <inheritdoc/>
    /// <remarks>
    /// The result is kept, and depends on the window alone. A window above that of <see cref="Full"/> is served from
    /// more bands, whose edges, in <see cref="CellBasis.Edges"/>, may differ a little from <see cref="Edges"/>.
    /// </remarks>
    public CellBasis Cover(EnergyWindow window, RunControl? control = null) =>
        pipeline.Cover(window, Accuracy.Default, control ?? RunControl.Default).Source;
}
