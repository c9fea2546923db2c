namespace Bloch;

/// <summary>
/// The Bloch basis of a stretch with defects or junctions: its leads' own, joined by wide nodes whose waves are those
/// of supercells. A sheet has one at each transverse wave vector where a lead has a band in the window, or a region has
/// a level. Thread-safe.
/// </summary>
public sealed class StretchBasis
{
    private readonly BasisPipeline pipeline;

    private StretchBasis(BasisPipeline pipeline) => this.pipeline = pipeline;

    /// <summary>The band edges of the source wire, from the vacuum level.</summary>
    public BandEdges SourceEdges => pipeline.EdgesAt(Contact.Source);

    /// <summary>Those of the drain wire.</summary>
    public BandEdges DrainEdges => pipeline.EdgesAt(Contact.Drain);

    /// <summary>Solves the leads and each different supercell, and integrates the matrices of the cells.</summary>
    /// <param name="hamiltonian">The stretch.</param>
    /// <param name="options">Those of the leads. They must keep the residual and the wave vector 0.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static StretchBasis Compute(
        StretchHamiltonian hamiltonian, BlochBasisOptions? options = null, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        return new(new BasisPipeline(hamiltonian.Plan, Checked(options), source: null, control ?? RunControl.Default));
    }

    /// <summary>
    /// A model that is accurate in a window about the source's mid-gap, which is widened to hold the band edges of both
    /// leads. Each region is checked against its full basis. The result is kept.
    /// </summary>
    public DeviceModel Cover(EnergyWindow window, RunControl? control = null) =>
        pipeline.Cover(window, Accuracy.Default, control ?? RunControl.Default);

    internal static BlochBasisOptions Checked(BlochBasisOptions? options)
    {
        options ??= new();
        if (!options.Residual || options.WaveVectors[0] != 0 || options.Scissor != default)
        {
            throw Guard.Bad(nameof(options),
                $"Defects and junctions need the residual and the wave vector 0, and take no scissor shift, which " +
                $"leaves a defect's levels undefined. Take the defaults.");
        }

        return options;
    }
}
