using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The phonons' self-energy at one energy, and the states in it. Σ = −(i/2) Σ_j Γ_j M_j over the regions j with
/// overlaps M_j, and the share f_j of each Γ_j scatters in. One thread uses it at a time.
/// </summary>
/// <remarks>
/// Fillings are kept as their excess over the source's. So equilibrium is exact, and a tiny current is not lost among
/// the large flows into and out of the source.
/// </remarks>
/// <param name="system">The device.</param>
/// <param name="energy">In eV.</param>
/// <param name="source">How full the source is.</param>
/// <param name="drain">The drain's excess filling.</param>
internal sealed class BornEnergy(BornSystem system, double energy, Occupation source, double drain)
{
    /// <summary>The source's place in <see cref="Flux"/> and <see cref="Escape"/>.</summary>
    public const int AtSource = 0;

    /// <summary>The drain's place in <see cref="Flux"/> and <see cref="Escape"/>.</summary>
    public const int AtDrain = 1;

    // The matrix E M − H − Σ holds minus the self-energy, which is this factor times Γ_j M_j.
    private static readonly Complex WidthFactor = new(0, 0.5);

    // For each chain, the source and the drain. They do not depend on the phonons, and are solved at the first visit.
    private readonly (OpenEnd Source, OpenEnd Drain)?[] contacts = new (OpenEnd, OpenEnd)?[system.Device.Chains.Count];

    /// <summary>In eV.</summary>
    public double Energy => energy;

    /// <summary>How full the source is.</summary>
    public Occupation Source => source;

    /// <summary>The drain's filling less the source's.</summary>
    public double Drain => drain;

    /// <summary>Γ_j, eV.</summary>
    public double[] Width { get; } = new double[system.Regions.Count];

    /// <summary>f_j less the source's filling.</summary>
    public double[] Excess { get; } = new double[system.Regions.Count];

    /// <summary>A_j = tr(M_j i(G − G†)): 2π times the states per eV and spin.</summary>
    public double[] States { get; } = new double[system.Regions.Count];

    /// <summary>The filled part of A_j, less what the source's filling would make it.</summary>
    public double[] Surplus { get; } = new double[system.Regions.Count];

    /// <summary>The flux in from the source, and that out to the drain, in units of a transmission.</summary>
    public double[] Flux { get; } = new double[2];

    /// <summary>Each chain's part of the flux from the source.</summary>
    public double[] FluxByChain { get; } = new double[system.Device.Chains.Count];

    /// <summary>Each chain's part of the states, summed over the regions.</summary>
    public double[] StatesByChain { get; } = new double[system.Device.Chains.Count];

    /// <summary>About how many modes cross each cell, per spin.</summary>
    public double[] Modes { get; } = new double[system.Device.Cells];

    /// <summary>The flux into each contact when every state is full.</summary>
    public double[] Escape { get; } = new double[2];

    /// <summary>
    /// Whether it has been solved at all. An iteration always ends with the states of its self-energy.
    /// </summary>
    public bool HasStates { get; private set; }

    /// <summary>All the arrays that a solution consists of, for passing it between processes.</summary>
    public double[][] Parts => [Width, Excess, States, Surplus, Flux, FluxByChain, StatesByChain];

    /// <summary>The flux that scatters out of this energy in a region, less that which scatters in.</summary>
    public double Outflow(int region) => Width[region] * (Surplus[region] - (Excess[region] * States[region]));

    /// <summary>The share of a region's states that is filled.</summary>
    public double Filling(int region)
    {
        double excess = States[region] > 0 ? Surplus[region] / States[region] : 0;
        return Math.Clamp(source.Filled + excess, 0, 1);
    }

    /// <summary>Finds the states and the fluxes of the present self-energy.</summary>
    /// <param name="countModes">Whether to find <see cref="Modes"/> too.</param>
    public void Solve(bool countModes)
    {
        HasStates = true;
        Array.Clear(States);
        Array.Clear(Surplus);
        Array.Clear(Flux);
        Array.Clear(Escape);
        if (countModes)
        {
            Array.Clear(Modes);
        }

        for (int chain = 0; chain < system.Device.Chains.Count; chain++)
        {
            double fluxBefore = Flux[AtSource];
            double statesBefore = States.Sum();
            AddChain(chain, countModes);
            FluxByChain[chain] = fluxBefore - Flux[AtSource];
            StatesByChain[chain] = States.Sum() - statesBefore;
        }

        // So far these are the surpluses that flow into each contact. The drain also injects its own excess.
        Flux[AtSource] = -Flux[AtSource];
        Flux[AtDrain] -= drain * Escape[AtDrain];
    }

    /// <summary>Visits the cells of a chain in the present self-energy.</summary>
    /// <param name="chainIndex">The chain.</param>
    /// <param name="visitGreen">Receives each cell's G.</param>
    /// <param name="visitSurplus">
    /// Receives each cell's surplus of the electrons' correlation, N = G Σ_in G†, and the share with which it counts. A
    /// chain that stands for the opposite wave vector too has a second one, which follows from the advanced G.
    /// </param>
    public void Visit(
        int chainIndex,
        Action<int, CellGreensFunction> visitGreen,
        Action<int, CellGreensFunction, double> visitSurplus)
    {
        var chain = system.Device.Chains[chainIndex];
        if (chain.Channel.Weight == 0 || system.IsInGap(chainIndex, energy))
        {
            return;
        }

        var blocks = chain.Blocks;
        var (sourceEnd, drainEnd) = ContactsOf(chainIndex);
        bool isSymmetric = sourceEnd.IsSymmetric && drainEnd.IsSymmetric;
        var ballistic = new OpenChainMatrix(blocks, energy, sourceEnd.SelfEnergy, drainEnd.SelfEnergy, isSymmetric);
        var matrix = new ScatteredMatrix(ballistic, blocks, chainIndex, system.Regions, Width, WidthFactor);

        // Σ_in, in excess of the source's filling: what the drain injects, and what the phonons scatter in.
        var fromDrain = new LastNodeMatrix(blocks, drain, drainEnd.Broadening);
        var inScattering = new ScatteredMatrix(fromDrain, blocks, chainIndex, system.Regions, Inflows(), factor: 1);

        double share = chain.OppositeDiffers ? 0.5 : 1;
        var onGreen = CellGreensFunction.OnCells(blocks, visitGreen);
        var onSurplus = CellGreensFunction.OnCells(blocks, (cell, surplus) => visitSurplus(cell, surplus, share));
        BlockSweep.Correlate(matrix, inScattering, onGreen, onSurplus);
        if (chain.OppositeDiffers)
        {
            BlockSweep.Correlate(new AdjointMatrix(matrix), inScattering, (_, _, _, _, _) => { }, onSurplus);
        }
    }

    /// <summary>Γ_j times the excess of f_j, eV.</summary>
    private double[] Inflows()
    {
        double[] inflows = new double[Width.Length];
        for (int region = 0; region < inflows.Length; region++)
        {
            inflows[region] = Width[region] * Excess[region];
        }

        return inflows;
    }

    private (OpenEnd Source, OpenEnd Drain) ContactsOf(int chainIndex) =>
        contacts[chainIndex] ??= OpenBothEnds(system.Device.Chains[chainIndex]);

    private (OpenEnd Source, OpenEnd Drain) OpenBothEnds(Chain chain) =>
        (Open(chain, Contact.Source), Open(chain, Contact.Drain));

    private OpenEnd Open(Chain chain, Contact side)
    {
        var (selfEnergy, isSymmetric) = system.Solver.SelfEnergy(chain, side, energy);
        var broadening = Blas.Clone(selfEnergy, Op.Adjoint);
        Blas.Combine(Complex.ImaginaryOne, selfEnergy, -Complex.ImaginaryOne, broadening, broadening);
        return new OpenEnd(selfEnergy, broadening, isSymmetric);
    }

    private void AddChain(int chainIndex, bool countModes)
    {
        var chain = system.Device.Chains[chainIndex];
        double weight = chain.Channel.WeightPerSpin;

        void AddStates(int cell, CellGreensFunction green)
        {
            // The spectral function i (G − G†) has the trace −2 Im tr G.
            AddTraces(chainIndex, cell, green, weight * -2, trace => trace.Imaginary, States, Escape);
            if (countModes)
            {
                Modes[cell] += weight * KuboConductance.OfLink(chain.Blocks, cell, energy, green);
            }
        }

        void AddSurplus(int cell, CellGreensFunction surplus, double share) =>
            AddTraces(chainIndex, cell, surplus, share * weight, trace => trace.Real, Surplus, Flux);

        Visit(chainIndex, AddStates, AddSurplus);
    }

    /// <summary>Adds the traces of a cell's G or N with each region's overlap, and with each contact's Γ.</summary>
    /// <param name="chainIndex">The chain.</param>
    /// <param name="cell">The cell.</param>
    /// <param name="function">G or N.</param>
    /// <param name="factor">What each trace is multiplied by.</param>
    /// <param name="part">Takes the real or the imaginary part of a trace.</param>
    /// <param name="byRegion">The sums for the regions.</param>
    /// <param name="byContact">The sums for the source and the drain.</param>
    private void AddTraces(
        int chainIndex, int cell, CellGreensFunction function, double factor, Func<Complex, double> part,
        double[] byRegion, double[] byContact)
    {
        var regions = system.Regions;
        for (int region = regions.Start(cell); region < regions.Start(cell + 1); region++)
        {
            if (regions.Scatters(region, chainIndex))
            {
                byRegion[region] += factor * part(function.Trace(regions.Overlap(region, chainIndex)));
            }
        }

        if (cell == 0)
        {
            var trace = Blas.Dot(ContactsOf(chainIndex).Source.Broadening, function.Left);
            byContact[AtSource] += factor * part(trace);
        }

        if (cell == system.Device.Cells - 1)
        {
            var trace = Blas.Dot(ContactsOf(chainIndex).Drain.Broadening, function.Right);
            byContact[AtDrain] += factor * part(trace);
        }
    }

    /// <summary>A contact at this energy: its Σ, and Γ = i (Σ − Σ†).</summary>
    private sealed record OpenEnd(Dense SelfEnergy, Dense Broadening, bool IsSymmetric);
}
