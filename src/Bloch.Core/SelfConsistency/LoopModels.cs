namespace Bloch;

/// <summary>
/// The models that one loop works in, each with its projector on the loop's grid. They are widened and refined as the
/// biases need it. One thread uses it at a time.
/// </summary>
internal sealed class LoopModels
{
    private readonly Device device;
    private readonly IDeviceSource source;
    private readonly RunControl control;
    private Accuracy accuracy;
    private DeviceModel model;
    private GridProjector? projector;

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
        this.source = source;
        this.control = control;
        accuracy = stages.Transport!.Traits.Accuracy;
        Window = window;
        model = Cover(window);
        Grid = device.ChargeGrid(stages.Options.GridSpacing.Angstroms, model.Mirrors & mirrors);
        Nodes = Grid.Unfolded(model);
    }

    public FoldedGrid Grid { get; }

    /// <summary>The same grid, unfolded.</summary>
    public ChargeGrid Nodes { get; }

    /// <summary>The window that was last asked for the charge.</summary>
    public EnergyWindow Window { get; private set; }

    /// <summary>That of the model in which the charge is found.</summary>
    public GridProjector Projector => projector ??= GridProjector.OnGrid(model, Grid, control);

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

    /// <summary>Makes the model suit a potential's steepest step and its charge. Returns false if it does.</summary>
    public bool Refine(DeviceHamiltonian hamiltonian, CellDensities density, double kT)
    {
        IEnumerable<int> Unresolved() => ChannelRefinement.ForCharge(hamiltonian, density, kT);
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
            wider = (window, accuracy, GridProjector.OnGrid(Cover(window), Grid, control));
        }

        return wider.Value.Projector;
    }

    private static EnergyWindow Joined(EnergyWindow a, EnergyWindow b) => BiasConditions.Rounded(
        Math.Min(a.Lowest.ElectronVolts, b.Lowest.ElectronVolts),
        Math.Max(a.Highest.ElectronVolts, b.Highest.ElectronVolts));

    /// <summary>Asks the source again. Returns false if it has nothing better.</summary>
    private bool Renew()
    {
        var before = model;
        model = Cover(Window);
        if (model.Source == before.Source)
        {
            return false;
        }

        projector = null;
        return true;
    }

    private DeviceModel Cover(EnergyWindow window)
    {
        var covering = source.Cover(window, accuracy, control.Local);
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
