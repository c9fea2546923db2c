namespace Bloch;

/// <summary>
/// The Bloch bases of a sheet at its transverse wave vectors, of which only those are solved that have a band in the
/// window. They start evenly spaced, and each current, charge and transmission adds those that it needs. Thread-safe.
/// </summary>
public sealed class SheetBasis : IBlochBasis, IHasSettings, IHasRecipe
{
    private readonly ICrystalHamiltonian sheet;
    private readonly BlochBasisOptions options;
    private readonly BasisPipeline pipeline;

    private SheetBasis(ICrystalHamiltonian sheet, BlochBasisOptions options, RunControl control)
    {
        this.sheet = sheet;
        this.options = options;
        pipeline = BasisPipeline.Of(sheet, cells: 1, options, control);
    }

    /// <inheritdoc/>
    public BandEdges Edges => pipeline.EdgesAt(Contact.Source);

    /// <summary>The step of the even grid of transverse wave vectors, in units of π/width.</summary>
    public double Step => 1.0 / pipeline.Steps;

    Settings IHasSettings.Settings => BasisRecipes.SettingsOf([sheet], options, isSheet: true);

    /// <summary>Finds the sheet's band edges, and the step that its valleys need.</summary>
    /// <param name="sheet">A <see cref="PlaneWaveHamiltonian"/>, or your own <see cref="ISheetHamiltonian"/>.</param>
    /// <param name="options">Those of the basis at each wave vector, and of their sum.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static SheetBasis Compute(
        ICrystalHamiltonian sheet, BlochBasisOptions? options = null, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(sheet);
        if (sheet.Crystal is null || !SheetSlices.IsWholeSheet(sheet))
        {
            throw Guard.Bad(nameof(sheet), $"This is a wire, or a sheet at one wave vector. Compute a BlochBasis.");
        }

        return new(sheet, options ?? new(), control ?? RunControl.Default);
    }

    /// <inheritdoc/>
    /// <remarks>The window is widened to hold the band edges. The result is kept.</remarks>
    public CellBasis Cover(EnergyWindow window, RunControl? control = null) =>
        pipeline.Cover(window, Accuracy.Default, control ?? RunControl.Default).Source;

    BasisRecipe IHasRecipe.Recipe(int cells) => BasisRecipes.Of(sheet, cells, options);
}
