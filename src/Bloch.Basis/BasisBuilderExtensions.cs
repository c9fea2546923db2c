namespace Bloch;

/// <summary>Adds the basis stage to a simulation.</summary>
public static class BasisBuilderExtensions
{
    /// <summary>
    /// A Bloch basis from plane waves in these pseudopotentials, for a wire, a sheet or a stretch with defects. It is
    /// computed when the first point needs it.
    /// </summary>
    public static SimulationBuilder UseBlochBasis(
        this SimulationBuilder builder, PseudopotentialSet potentials, PlaneWaveOptions? planeWaves = null,
        BlochBasisOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        if (builder.Device.Stretch is { DifferingPart: not null } stretch)
        {
            return builder.UseStretchBasisOf(new StretchHamiltonian(stretch, potentials, planeWaves), options);
        }

        var hamiltonian = new PlaneWaveHamiltonian(builder.Device.Crystal, potentials, planeWaves);
        return builder.UseBlochBasisOf(hamiltonian, options);
    }

    /// <summary>
    /// A basis that other simulations of the same material use too, so that it is computed only once.
    /// </summary>
    public static SimulationBuilder UseSharedBasis(this SimulationBuilder builder, SharedBasis basis)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(basis);
        return builder with { Basis = basis.RecipeFor(builder.Device) };
    }

    /// <summary>The basis of the device's stretch. It is computed when the first point needs it.</summary>
    public static SimulationBuilder UseStretchBasisOf(
        this SimulationBuilder builder, StretchHamiltonian hamiltonian, BlochBasisOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(hamiltonian);
        return builder with { Basis = BasisRecipes.Of(hamiltonian, hamiltonian.PlanFor(builder.Device), options) };
    }

    /// <summary>
    /// A Bloch basis from the waves of any Hamiltonian of the device's crystal. It is computed when the first point
    /// needs it.
    /// </summary>
    public static SimulationBuilder UseBlochBasisOf(
        this SimulationBuilder builder, ICrystalHamiltonian hamiltonian, BlochBasisOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(hamiltonian);
        builder.Device.RequireCrystal(hamiltonian.Crystal, "Hamiltonian");
        return builder with { Basis = BasisRecipes.Of(hamiltonian, builder.Device.Cells, options ?? new()) };
    }
}
