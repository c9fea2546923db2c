namespace Bloch;

/// <summary>
/// A length of wire in a given potential, from z = 0, with a contact that repeats each end cell. Energies count from
/// the conduction edge of the bare source wire, so in that wire an electron's potential energy is also the local
/// conduction edge. Immutable.
/// </summary>
public sealed class DeviceHamiltonian
{
    private readonly PotentialProfile profile;

    // Each cell's potential energy, eV.
    private readonly double[] potential;
    private readonly Func<DeviceModel, RunControl, DeviceHamiltonian> projection;

    /// <param name="model">The bare device.</param>
    /// <param name="chains">The independent problems.</param>
    /// <param name="profile">The potential energy.</param>
    /// <param name="mirrors">The mirrors by which the chains are split.</param>
    /// <param name="projection">Puts the same potential on another model of the same cells.</param>
    internal DeviceHamiltonian(DeviceModel model, Chain[] chains, PotentialProfile profile, Mirrors mirrors,
        Func<DeviceModel, RunControl, DeviceHamiltonian> projection)
    {
        this.profile = profile;
        potential = profile.Means;
        this.projection = projection;
        Model = model;
        Chains = [.. chains];
        Mirrors = mirrors;
        Edge = new double[potential.Length];
        Split = new double[potential.Length];
        for (int cell = 0; cell < potential.Length; cell++)
        {
            var edges = model.Cells[cell].Wire.Edges;
            Edge[cell] = potential[cell] + (edges.Conduction.ElectronVolts - model.Zero);
            Split[cell] = potential[cell] + ((model.SplitLevel ?? edges.MidGap.ElectronVolts) - model.Zero);
        }
    }

    /// <summary>The device without its potential, refined if the potential is steep.</summary>
    public DeviceModel Model { get; }

    /// <summary>One period of the source's lead.</summary>
    public CellBasis Basis => Model.Source;

    /// <summary>The z at which each cell starts, and at which the last ends.</summary>
    public IReadOnlyList<Length> CellBoundaries => [.. Model.Planes.Select(Length.FromAngstroms)];

    /// <summary>The number of cells between the contacts.</summary>
    public int Cells => Edge.Length;

    /// <summary>
    /// The band edges in each cell. They follow the potential, averaged over the conduction-edge state. A cell
    /// that differs from the leads has those of the nearest.
    /// </summary>
    public IReadOnlyList<BandEdges> Edges => [.. Edge.Select((edge, cell) =>
        new BandEdges(Energy.FromElectronVolts(edge - Gap(cell)), Energy.FromElectronVolts(edge)))];

    /// <summary>The blocks of H and M, as an independent chain for each channel.</summary>
    public IReadOnlyList<Chain> Chains { get; }

    internal Mirrors Mirrors { get; }

    /// <summary>Whether each chain has spin up or spin down, as in a magnet.</summary>
    internal bool HasSpinChannels => Chains.All(chain => chain.Channel.Spin is Spin.Up or Spin.Down);

    /// <summary>Each cell's conduction edge, eV.</summary>
    internal double[] Edge { get; }

    /// <summary>The level in each cell that splits electrons from holes, eV: in a perfect wire, its mid-gap.</summary>
    internal double[] Split { get; }

    /// <summary>Whether the potential changes faster between cells than the basis is checked for.</summary>
    internal bool IsSteep => Step > Basis.SteepestStep + 1e-6;

    /// <summary>The largest change of the potential from one cell to the next, eV.</summary>
    private double Step => potential.Zip(potential.Skip(1), (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Max();

    /// <summary>The wire in a potential that is uniform across it.</summary>
    /// <param name="basis">The basis of every cell.</param>
    /// <param name="cells">The number of cells between the contacts.</param>
    /// <param name="potential">An electron's potential energy at z.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static DeviceHamiltonian InAxialPotential(
        CellBasis basis, int cells, Func<Length, Energy> potential, RunControl? control = null) =>
        DeviceModel.Of(basis, cells).InAxialPotential(potential, control);

    /// <summary>
    /// The wire in any potential, interpolated linearly between points 0.5 Å apart across it and about 1 Å along it.
    /// </summary>
    /// <param name="basis">The basis of every cell.</param>
    /// <param name="cells">The number of cells between the contacts.</param>
    /// <param name="potential">An electron's potential energy at a point.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static DeviceHamiltonian InPotential(
        CellBasis basis, int cells, Func<Position, Energy> potential, RunControl? control = null) =>
        DeviceModel.Of(basis, cells).InPotential(potential, control);

    /// <summary>
    /// The energies in eV between the conduction states and those below them, if one range parts them in all cells of
    /// a perfect wire. It holds no state, since a potential moves no level further than its own extremes.
    /// </summary>
    internal (double Lowest, double Highest)? CommonGap()
    {
        double halfGap = Gap(0) / 2;
        bool isOneWire = Model.Source == Model.Drain && Model.Cells.All(cell => cell.IsPerfect);
        double conduction = profile.Lowest;
        double valence = profile.Highest - (2 * halfGap);
        if (!isOneWire || Split.Max() > conduction || Split.Min() < valence)
        {
            return null;
        }

        // Below the model's window there may be ghost bands.
        double belowWindow = profile.Highest - halfGap + Model.Window.Lowest.ElectronVolts;
        return (Math.Max(valence, belowWindow), conduction);
    }

    /// <summary>An energy in eV as the bare source's bands see it, from the vacuum level.</summary>
    internal double InSource(double energy) => energy - potential[0] + Model.Zero;

    /// <summary>Spin up's part of a current, from each chain's amperes; null unless each chain has one spin.</summary>
    internal Current? SpinUpPart(IEnumerable<double> amperesByChain)
    {
        var ofSpinUp = Chains.Zip(amperesByChain).Where(own => own.First.Channel.Spin == Spin.Up);
        return HasSpinChannels ? Current.FromAmperes(ofSpinUp.Sum(own => own.Second)) : null;
    }

    /// <summary>The gap of the wire that a cell belongs to, eV.</summary>
    internal double Gap(int cell) => Model.Cells[cell].Wire.Edges.Gap.ElectronVolts;

    /// <summary>The same device, with its chains split by no mirrors but these.</summary>
    internal DeviceHamiltonian SplitOnlyBy(Mirrors allowed)
    {
        var kept = Mirrors & allowed;
        if (kept == Mirrors)
        {
            return this;
        }

        var groups = ChainGroups.Under(Chains, kept);
        Chain[] joined = [.. groups.Select(parts => ChainGroups.Join(parts, kept, zero: 0).InPotentialOf(parts))];
        return new(Model, joined, profile, kept, projection);
    }

    /// <summary>The same device in a model of another accuracy.</summary>
    internal DeviceHamiltonian Meeting(Accuracy accuracy, RunControl control)
    {
        var model = Model.Meeting(accuracy, control);
        return model == Model ? this : projection(model, control).SplitOnlyBy(Mirrors);
    }

    /// <summary>The same device in a basis that suits the steepest step of its potential.</summary>
    internal DeviceHamiltonian RefinedIfSteep(RunControl control) =>
        IsSteep ? Meeting(Model.Accuracy with { AbruptSteps = true }, control) : this;

    /// <summary>The same device with a share of each chain's weight.</summary>
    internal DeviceHamiltonian Faded(IEnumerable<double> shares) =>
        new(Model, [.. Chains.Zip(shares, (chain, share) => chain.Faded(share))], profile, Mirrors, projection);

    /// <summary>The window that holds these energies (eV) in every cell's potential.</summary>
    internal EnergyWindow WindowFor(double lowest, double highest)
    {
        const double Rounding = 1e-12;
        double highestMidGap = potential.Max() - (Gap(0) / 2);
        double lowestMidGap = potential.Min() - (Gap(0) / 2);
        return new(
            Energy.FromElectronVolts(lowest - highestMidGap - Rounding),
            Energy.FromElectronVolts(highest - lowestMidGap + Rounding));
    }

    /// <summary>Some energies in eV, each of which the model must cover.</summary>
    internal double[] Covered(IEnumerable<Energy> energies)
    {
        ArgumentNullException.ThrowIfNull(energies);
        double[] values = [.. energies.Select(energy => energy.ElectronVolts)];
        foreach (double energy in values)
        {
            Require(energy, energy);
        }

        return values;
    }

    /// <summary>Refuses energies at which the basis cannot be trusted.</summary>
    internal void Require(double lowest, double highest)
    {
        var needed = WindowFor(lowest, highest);
        if (!Model.Window.Contains(needed))
        {
            throw Guard.Refusal(
                $"Energies from {lowest:G4} to {highest:G4} eV lie {needed.Lowest} to {needed.Highest} from the local "
                    + $"mid-gap, but the basis covers only {Model.Window.Lowest} to {Model.Window.Highest}. Ask the "
                    + $"Bloch basis to cover a wider window.");
        }
    }

    /// <summary>What may make results unreliable at energies up to <paramref name="highest"/> (eV).</summary>
    internal IReadOnlyList<ResultWarning> Warnings(double highest)
    {
        List<ResultWarning> warnings = [.. Model.Warnings];
        double above = highest - potential.Min() + Model.Zero;
        if (above >= 0 && Model.CountsFromVacuum)
        {
            warnings.Add(new(WarningKind.AboveVacuumLevel,
                $"Energies reach {above:F2} eV above the local vacuum level. States there belong to the plane-wave " +
                $"box, not to the wire. Lower the bias or the energy.", ("above_eV", above)));
        }

        if (IsSteep)
        {
            warnings.Add(new(WarningKind.SteepPotential,
                $"The potential changes by {Step:F2} eV from one cell to the next. Beyond {Basis.SteepestStep} eV " +
                $"such a field distorts the atoms themselves, whose waves the basis is made of, so deep tunnelling " +
                $"may be tens of percent off. Spread the step over more cells.",
                ("step_eV", Step), ("checked_eV", Basis.SteepestStep)));
        }

        return warnings;
    }
}
