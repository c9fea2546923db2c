namespace Bloch;

/// <summary>
/// The Bloch basis of one material, for any number of simulations whose devices differ in their lengths, gates and
/// doping. Its waves, matrices and reductions are computed once, when the first point needs them. Thread-safe.
/// </summary>
public sealed class SharedBasis
{
    private readonly ICrystalHamiltonian lead;
    private readonly StretchHamiltonian? stretch;
    private readonly BlochBasisOptions options;

    // That of the shortest device.
    private readonly BasisRecipe recipe;

    // The source of that recipe and of each finer one, for each temperature and accuracy.
    private readonly Dictionary<(ErrorSource? Finer, BasisDemands Demands), IDeviceSource> sources = [];
    private readonly Lock gate = new();

    /// <summary>For devices of a perfect wire or sheet.</summary>
    public SharedBasis(ICrystalHamiltonian hamiltonian, BlochBasisOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        this.options = options ?? new();
        lead = hamiltonian;
        recipe = BasisRecipes.Of(hamiltonian, cells: 1, this.options);
    }

    /// <summary>For devices on a stretch with defects or junctions, whose leads may have any lengths.</summary>
    public SharedBasis(StretchHamiltonian hamiltonian, BlochBasisOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        this.options = options ?? new();
        lead = hamiltonian.Source;
        if (hamiltonian.Stretch.DifferingPart is null)
        {
            recipe = BasisRecipes.Of(lead, cells: 1, this.options);
            return;
        }

        var spare = hamiltonian.Stretch.SpareCells;
        stretch = hamiltonian.Extended(-spare.Source, -spare.Drain);
        recipe = BasisRecipes.Of(stretch, stretch.Plan, options);
    }

    /// <summary>A rough estimate of the memory that it will take, from the size of its waves.</summary>
    public double EstimatedBytes => BasisMemory.Estimate(lead, stretch?.Plan.Supercells ?? [], options);

    internal BasisRecipe RecipeFor(Device device)
    {
        if (stretch is null)
        {
            device.RequireCrystal(lead.Crystal, "Hamiltonian");
        }

        int sourceCells = stretch?.CellsAddedAtSource(device) ?? 0;
        BasisRecipe Lengthened(BasisRecipe shortest, ErrorSource? finer) => shortest with
        {
            Compute = (waves, demands, control) =>
                new LongerLeads(Source(shortest, finer, waves, demands, control), device, sourceCells),
            Finer = part => shortest.Finer(part) is { } better ? Lengthened(better, part) : null,
        };
        return Lengthened(recipe, finer: null);
    }

    private IDeviceSource Source(
        BasisRecipe shortest, ErrorSource? finer, WaveSource waves, BasisDemands demands, RunControl control)
    {
        // Processes that compute a basis together must all start from nothing, and each has kept other windows.
        if (control.Sharing is not null)
        {
            return shortest.Compute(waves, demands, control);
        }

        using (Numerics.Scheduler.Enter(gate))
        {
            if (!sources.TryGetValue((finer, demands), out var source))
            {
                source = shortest.Compute(waves, demands, control);
                sources[(finer, demands)] = source;
            }

            return source;
        }
    }
}
