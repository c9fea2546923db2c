namespace Bloch;

/// <summary>
/// The models that one loop works in, each with its projector on the loop's grid. They are widened and refined as the
/// biases need it. One thread uses it at a time.
/// </summary>
internal sealed class LoopModels
{
    // The work on a node of n functions goes as (n + this)³, since small matrices are slow for their size.
    private const double SizeOverhead = 12;

    // A coarse model is used if a step in it takes less than this share of the time.
    private const double WorthwhileCost = 0.4;

    // No model that is worth it could be made of one whose nodes have no more functions than this.
    private const int SmallNode = 8;

    // The coarse model follows the carriers for so many kT beyond the Fermi levels.
    private const double CarrierTail = 5;

    // eV. Its window grows in these steps.
    private const double CarrierStep = 0.125;

    private readonly Device device;
    private readonly IDeviceSource source;
    private readonly RunControl control;
    private readonly SharedProjectors? shared;

    // Null if the channels are complete, so that no two models share a cell.
    private readonly KeptCouplings? couplings;
    private Accuracy accuracy;
    private DeviceModel model;
    private GridProjector? projector;
    private GridProjector? steering;

    // The energies that have held carriers so far, in eV from mid-gap. The coarse model is made for them.
    private (double Lowest, double Highest) carriers;
    private bool mayUseCoarse = true;

    // In the off state a current needs more energies than the charge does. This model serves those.
    private (EnergyWindow Window, Accuracy Accuracy, GridProjector Projector)? wider;

    /// <param name="stages">The simulation.</param>
    /// <param name="source">Makes the models.</param>
    /// <param name="window">The first window to ask for.</param>
    /// <param name="mirrors">Those that the electrostatics and all stages keep.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public LoopModels(
        SimulationBuilder stages, IDeviceSource source, EnergyWindow window, Mirrors mirrors, RunControl control)
    {
        device = stages.Device;
        shared = stages.Projectors;
        this.source = source;
        this.control = control;
        accuracy = stages.Accuracy;
        Window = window;
        model = Cover(window, accuracy);
        couplings = model.HasAllChannels ? null : new();
        Grid = device.ChargeGrid(stages.Options.GridSpacing.Angstroms, model.Mirrors & mirrors);
        Nodes = Grid.Unfolded(model);
    }

    public FoldedGrid Grid { get; }

    /// <summary>The same grid, unfolded.</summary>
    public ChargeGrid Nodes { get; }

    /// <summary>The window that was last asked for the charge.</summary>
    public EnergyWindow Window { get; private set; }

    /// <summary>That of the fine model, whose charge defines the solution.</summary>
    public GridProjector Projector => projector ??= ProjectorOf(model);

    /// <summary>That of the model in which most steps are taken: a coarse one if that is much cheaper.</summary>
    public GridProjector Steering => steering ??= CoarseProjector() ?? Projector;

    public bool HasCoarse => Steering != Projector;

    /// <summary>Makes the model cover a window. Returns false if it already does.</summary>
    public bool Widen(EnergyWindow needed)
    {
        if (model.Window.Contains(needed))
        {
            return false;
        }

        Window = Joined(needed, Window);
        return Renew();
    }

    /// <summary>Makes the coarse model suit the carriers of a potential. Returns false if it already does.</summary>
    /// <param name="potential">In eV on the grid.</param>
    /// <param name="reservoirs">The contacts.</param>
    public bool Follow(double[] potential, Reservoirs reservoirs)
    {
        double[] edges = Projector.Means(Grid.ByCell(potential));
        double halfGap = model.Source.Edges.Gap.ElectronVolts / 2;
        double tail = CarrierTail * reservoirs.SmoothEnergy;
        double[] levels = [reservoirs.Level(Contact.Source), reservoirs.Level(Contact.Drain)];
        double lowest = levels.Min() - tail - (edges.Max() - halfGap);
        double highest = levels.Max() + tail - (edges.Min() - halfGap);

        // An end that lies in the gap is put at mid-gap, so that it does not change with the bias.
        lowest = lowest > -halfGap ? 0 : CarrierStep * Math.Floor(lowest / CarrierStep);
        highest = highest < halfGap ? 0 : CarrierStep * Math.Ceiling(highest / CarrierStep);
        if (!mayUseCoarse || (lowest >= carriers.Lowest && highest <= carriers.Highest))
        {
            return false;
        }

        bool hadCoarse = HasCoarse;
        carriers = (Math.Min(lowest, carriers.Lowest), Math.Max(highest, carriers.Highest));
        steering = null;
        return hadCoarse || HasCoarse;
    }

    /// <summary>Takes all further steps in the fine model, since the coarse one has proved too different.</summary>
    public void DropCoarse()
    {
        mayUseCoarse = false;
        steering = null;
    }

    /// <summary>Makes the model suit a potential's steepest step and its charge. Returns false if it does.</summary>
    /// <param name="hamiltonian">The fine model in that potential.</param>
    /// <param name="charge">The charge, as a sum of parts that each have a factor.</param>
    /// <param name="reservoirs">The contacts.</param>
    public bool Refine(DeviceHamiltonian hamiltonian, (CellDensities, double)[] charge, Reservoirs reservoirs)
    {
        IEnumerable<int> Unresolved() => ChannelRefinement.ForCharge(model.Sum, charge, reservoirs.ThermalEnergy);
        var forCharge = ChannelRefinement.Needed(hamiltonian, Unresolved);
        var needed = accuracy with
        {
            AbruptSteps = accuracy.AbruptSteps || hamiltonian.IsSteep,
            Channels = forCharge.Channels,
        };
        if (needed == accuracy)
        {
            return false;
        }

        accuracy = needed;
        return Renew();
    }

    /// <summary>A window that holds another, and the widest so far.</summary>
    public EnergyWindow Holding(EnergyWindow needed) => Joined(needed, wider?.Window ?? Window);

    /// <summary>The projector of the model for a window, which need not be that of the charge.</summary>
    public GridProjector For(EnergyWindow window)
    {
        if (window == Window)
        {
            return Projector;
        }

        if (window != wider?.Window || accuracy != wider?.Accuracy)
        {
            wider = (window, accuracy, ProjectorOf(Cover(window, accuracy)));
        }

        return wider.Value.Projector;
    }

    /// <summary>The least window of whole steps that holds two others.</summary>
    public static EnergyWindow Joined(EnergyWindow a, EnergyWindow b) => BiasConditions.Rounded(
        Math.Min(a.Lowest.ElectronVolts, b.Lowest.ElectronVolts),
        Math.Max(a.Highest.ElectronVolts, b.Highest.ElectronVolts));

    /// <summary>Asks the source again. Returns false if it has nothing better.</summary>
    private bool Renew()
    {
        var before = model;
        model = Cover(Window, accuracy);
        if (model.Source == before.Source)
        {
            return false;
        }

        projector = null;
        steering = null;
        return true;
    }

    private GridProjector ProjectorOf(DeviceModel fine)
    {
        // Where channels are added, each loop keeps what its own projectors have in common.
        GridProjector Make() => GridProjector.OnGrid(fine, Grid, control, couplings);
        return couplings is null && shared is not null ? shared.Of(fine, Make) : Make();
    }

    /// <summary>The projector of the coarse model; null if that would save too little.</summary>
    private GridProjector? CoarseProjector()
    {
        double Cost(DeviceModel of) => of.ChainsUnder(Grid.Mirrors)
            .SelectMany(chain => chain.Cells)
            .Sum(cell => Math.Pow(cell.LeftSize + SizeOverhead, 3));

        bool isSmall = model.ChainsUnder(Grid.Mirrors).All(chain => chain.Cells[0].LeftSize <= SmallNode);
        if (!mayUseCoarse || carriers == default || isSmall)
        {
            return null;
        }

        var held = new EnergyWindow(
            Energy.FromElectronVolts(carriers.Lowest), Energy.FromElectronVolts(carriers.Highest));
        var coarse = Cover(Window, accuracy with { CoarseFor = held });
        bool isWorthwhile = Cost(coarse) < WorthwhileCost * Cost(model);
        return isWorthwhile ? Projector.Like(coarse, control) : null;
    }

    private DeviceModel Cover(EnergyWindow window, Accuracy wanted)
    {
        var covering = source.Cover(window, wanted, control.Local);
        device.Require(covering);
        if (!covering.Window.Contains(window))
        {
            throw Guard.Refusal(
                $"This bias needs energies from {window.Lowest} to {window.Highest} about mid-gap, but the basis " +
                $"covers only {covering.Window.Lowest} to {covering.Window.Highest}. Give a wider basis, or lower " +
                $"the bias or the temperature.");
        }

        return covering;
    }
}
