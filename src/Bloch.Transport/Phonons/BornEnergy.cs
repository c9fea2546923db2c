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
    private (Dense SelfEnergy, Dense Broadening, bool IsSymmetric)[][]? contacts;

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
        Array.ForEach([States, Surplus, Flux, Escape, countModes ? Modes : []], part => Array.Clear(part));
        var regions = system.Regions;
        foreach (var (s, chain) in system.Device.Chains.Index())
        {
            double share = Densities.PerSpin(chain), fluxBefore = Flux[0], statesBefore = States.Sum();
            Visit(s, (cell, block, isGreen) =>
            {
                double Part(Complex trace) => share * (isGreen ? -2 * trace.Imaginary : trace.Real);
                for (int j = regions.Start(cell); j < regions.Start(cell + 1); j++)
                {
                    (isGreen ? States : Surplus)[j] += Part(block.Trace(regions.Overlap(j, s)));
                }

                Modes[cell] += countModes && isGreen ? share * Crossing(chain.Blocks, cell, block) : 0;
                (isGreen ? Escape : Flux)[0] += cell > 0 ? 0 : Part(Blas.Dot(contacts![s][0].Broadening, block.Left));
                (isGreen ? Escape : Flux)[1] += cell + 1 < chain.Cells.Length ? 0
                    : Part(Blas.Dot(contacts![s][1].Broadening, block.Right));
            });
            FluxByChain[s] = fluxBefore - Flux[0];
            StatesByChain[s] = States.Sum() - statesBefore;
        }

        (Flux[0], Flux[1]) = (-Flux[0], Flux[1] - (drain * Escape[1]));
    }

    /// <summary>Visits, on each cell of a chain, G (true) and the surplus of the electrons' correlation.</summary>
    public void Visit(int s, Action<int, CellGreensFunction, bool> visit)
    {
        contacts ??= [.. system.Device.Chains.Select(own => Array.ConvertAll(Enum.GetValues<Contact>(), side =>
        {
            var (sigma, symmetric) = system.Solver.SelfEnergy(own, side, energy);
            var broadening = Blas.Clone(sigma, Op.Adjoint);
            Blas.Combine(Complex.ImaginaryOne, sigma, -Complex.ImaginaryOne, broadening, broadening);
            return (sigma, broadening, symmetric);
        }))];
        var (chain, first, last) = (system.Device.Chains[s].Blocks, contacts[s][0], contacts[s][1]);
        var open = new OpenChainMatrix(
            chain, energy, first.SelfEnergy, last.SelfEnergy, first.IsSymmetric && last.IsSymmetric);
        double[] inflow = [.. Enumerable.Range(0, count).Select(j => Width[j] * Excess[j])];
        BlockSweep.InverseVisitor OnCells(bool isGreen) => (node, left, upper, lower, right) =>
        {
            for (int cell = chain.FirstCell(node); cell < chain.FirstCell(node + 1); cell++)
            {
                visit(cell, new(chain.Cells[cell], left, upper, lower, right), isGreen);
            }
        };
        BlockSweep.Correlate(new ScatteredMatrix(open, chain, s, system.Regions, Width, new(0, 0.5)),
            new ScatteredMatrix(new LastNodeMatrix(chain, drain, last.Broadening), chain, s, system.Regions, inflow, 1),
            OnCells(true), OnCells(false));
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
}
