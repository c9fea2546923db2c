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
    private readonly int count = system.Regions.Count;
    
    // For each chain, the source and the drain.
    private OpenEnd[][]? contacts;

    public double Energy => energy;

    public Occupation Source => source;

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

    /// <summary>Everything that a solution consists of.</summary>
    public double[][] Parts => [Width, Excess, States, Surplus, Flux, FluxByChain, StatesByChain];

    /// <summary>The flux that leaves this energy in a region.</summary>
    public double Outflow(int j) => Width[j] * (Surplus[j] - (Excess[j] * States[j]));

    /// <summary>The share of a region's states that is filled.</summary>
    public double Filling(int j) => Math.Clamp(source.Filled + (States[j] > 0 ? Surplus[j] / States[j] : 0), 0, 1);

    /// <summary>Finds the states and the fluxes of the present self-energy.</summary>
    /// <param name="countModes">Whether to find <see cref="Modes"/> too.</param>
    public void Solve(bool countModes)
    {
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
            double fluxBefore = Flux[0];
            double statesBefore = States.Sum();
            AddChain(chain, countModes);
            FluxByChain[chain] = fluxBefore - Flux[0];
            StatesByChain[chain] = States.Sum() - statesBefore;
        }

        // So far these are the surpluses that flow into each contact. The drain also injects its own excess.
        Flux[0] = -Flux[0];
        Flux[1] -= drain * Escape[1];
    }

    /// <summary>Visits the cells of a chain in the present self-energy.</summary>
    /// <param name="index">The chain.</param>
    /// <param name="green">Gets G.</param>
    /// <param name="surplus">
    /// Gets the surplus of the electrons' correlation, and its share. A chain that stands for the opposite wave vector
    /// too has a second one, which follows from the advanced G.
    /// </param>
    public void Visit(int index, Action<int, CellGreensFunction> green, Action<int, CellGreensFunction, double> surplus)
    {
        contacts ??= [.. system.Device.Chains.Select(own => new[] { Open(own, Contact.Source), Open(own, Contact.Drain) })];
        var chain = system.Device.Chains[index];
        var blocks = chain.Blocks;
        var first = contacts[index][0];
        var last = contacts[index][1];
        var open = new OpenChainMatrix(
            blocks, energy, first.SelfEnergy, last.SelfEnergy, first.IsSymmetric && last.IsSymmetric);
        var matrix = new ScatteredMatrix(open, blocks, index, system.Regions, Width, new(0, 0.5));
        double[] inflow = [.. Enumerable.Range(0, count).Select(j => Width[j] * Excess[j])];
        var fromDrain = new LastNodeMatrix(blocks, drain, last.Broadening);
        var sources = new ScatteredMatrix(fromDrain, blocks, index, system.Regions, inflow, 1);

        double share = chain.OppositeDiffers ? 0.5 : 1;
        var correlation = CellGreensFunction.OnCells(blocks, (cell, block) => surplus(cell, block, share));
        BlockSweep.Correlate(matrix, sources, CellGreensFunction.OnCells(blocks, green), correlation);
        if (chain.OppositeDiffers)
        {
            BlockSweep.Correlate(new AdjointMatrix(matrix), sources, (_, _, _, _, _) => { }, correlation);
        }
    }

    private OpenEnd Open(Chain chain, Contact side)
    {
        var (selfEnergy, isSymmetric) = system.Solver.SelfEnergy(chain, side, energy);
        var broadening = Blas.Clone(selfEnergy, Op.Adjoint);
        Blas.Combine(Complex.ImaginaryOne, selfEnergy, -Complex.ImaginaryOne, broadening, broadening);
        return new(selfEnergy, broadening, isSymmetric);
    }

    private void AddChain(int index, bool countModes)
    {
        var chain = system.Device.Chains[index];
        double weight = chain.Channel.WeightPerSpin;

        // Adds a part of the traces of a block with each region's overlap, and with each contact's broadening.
        void Add(int cell, CellGreensFunction block, Func<Complex, double> part, double[] regions, double[] ends)
        {
            for (int j = system.Regions.Start(cell); j < system.Regions.Start(cell + 1); j++)
            {
                regions[j] += part(block.Trace(system.Regions.Overlap(j, index)));
            }

            if (cell == 0)
            {
                ends[0] += part(Blas.Dot(contacts![index][0].Broadening, block.Left));
            }

            if (cell == chain.Cells.Count - 1)
            {
                ends[1] += part(Blas.Dot(contacts![index][1].Broadening, block.Right));
            }
        }

        void AddStates(int cell, CellGreensFunction green)
        {
            Add(cell, green, trace => weight * -2 * trace.Imaginary, States, Escape);
            if (countModes)
            {
                Modes[cell] += weight * Crossing(chain.Blocks, cell, green);
            }
        }

        Visit(index, AddStates, (cell, block, share) => Add(cell, block, trace => share * weight * trace.Real, Surplus, Flux));
    }

    /// <summary>
    /// Kubo's conductance of the link that follows a cell: tr(A H A' H†) − Re tr(B H† B H†), with the spectral
    /// function's blocks A and A' on the nodes and B between them, and the link's H − E M.
    /// </summary>
    private double Crossing(BlockChain chain, int cell, CellGreensFunction green)
    {
        using var scratch = Scratch.Open();
        int node = chain.LeftNode(cell), size = chain.Size(node), next = chain.Size(node + 1);
        var link = chain.Cells[chain.FirstCell(node + 1) - 1];
        Dense Take(int rows, int columns, Scratch from) => from.Take(rows, columns, green.Lower is not null);
        Dense hop = Take(size, next, scratch), left = Take(size, next, scratch), right = Take(size, next, scratch);
        Dense spectral = Take(size + next, size + next, scratch);
        Dense between = Take(size, size, scratch), turned = Take(size, size, scratch);
        Blas.Clear(spectral);
        (green with { Cell = link }).AddSpectralPart(-2, spectral);
        Blas.Combine(1, chain.Hopping(node), -energy, chain.HoppingOverlap(node), hop);
        Blas.Multiply(link.Left(spectral), hop, left);
        Blas.Multiply(hop, link.Right(spectral), right);
        Blas.Multiply(link.Between(spectral), hop, between, opB: Op.Adjoint);
        Blas.Copy(between, turned, Op.Adjoint);
        return (Blas.Dot(right, left) - Blas.Dot(turned, between)).Real;
    }

    /// <summary>A contact at this energy: its Σ, and Γ = i (Σ − Σ†).</summary>
    private sealed record OpenEnd(Dense SelfEnergy, Dense Broadening, bool IsSymmetric);
}
