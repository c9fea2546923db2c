using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A length of wire in a given potential, from z = 0, with a contact that repeats each end cell. Energies count from
/// the conduction edge of the bare wire, so an electron's potential energy is also the local conduction edge. Immutable.
/// </summary>
public sealed class DeviceHamiltonian
{
    /// <param name="coupling">The basis and its shape functions.</param>
    /// <param name="potential">A row of node values for each cell, eV.</param>
    /// <param name="control">The threads.</param>
    internal DeviceHamiltonian(Coupling coupling, Dense potential, RunControl control)
    {
        (Basis, Sectors, Cells) = (coupling.Basis, coupling.Sectors, potential.Rows);
        Chains = coupling.Chains(potential, control);
        Edge = [.. Enumerable.Range(0, Cells).Select(c => Blas.Dot(potential.Row(c), coupling.EdgeWeights))];
        MidGap = [.. Edge.Select(e => e - (Basis.Edges.Gap.ElectronVolts / 2))];
    }

    /// <summary>The basis of every cell.</summary>
    public CellBasis Basis { get; }

    /// <summary>The number of cells between the contacts.</summary>
    public int Cells { get; }

    /// <summary>
    /// The band edges in each cell. They follow the potential, averaged over the conduction-edge state.
    /// </summary>
    public IReadOnlyList<BandEdges> Edges =>
        [.. Edge.Select(Energy.FromElectronVolts).Select(e => new BandEdges(e - Basis.Edges.Gap, e))];

    internal Sector[] Sectors { get; }

    internal DeviceChain[] Chains { get; }

    /// <summary>Each cell's conduction edge, eV.</summary>
    internal double[] Edge { get; }

    /// <summary>Each cell's mid-gap, eV.</summary>
    internal double[] MidGap { get; }

    /// <summary>The wire in a potential that is uniform across it.</summary>
    /// <param name="basis">The basis of every cell.</param>
    /// <param name="cells">The number of cells between the contacts.</param>
    /// <param name="potential">An electron's potential energy at z.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static DeviceHamiltonian InAxialPotential(
        CellBasis basis, int cells, Func<Length, Energy> potential, RunControl? control = null)
    {
        Check(basis, cells, potential);
        control ??= RunControl.Default;
        var coupling = Coupling.OnPlanes(basis, control, out double[] z);
        var values = Dense.Real(cells, z.Length);
        for (int c = 0; c < cells; c++)
        {
            for (int q = 0; q < z.Length; q++)
            {
                values[c, q] = potential((c * basis.Crystal.Period) + Length.FromAngstroms(z[q])).ElectronVolts;
            }
        }

        return new DeviceHamiltonian(coupling, values, control);
    }

    /// <summary>
    /// The wire in any potential, interpolated linearly between points 0.5 Å apart across it and about 1 Å along it.
    /// </summary>
    /// <param name="basis">The basis of every cell.</param>
    /// <param name="cells">The number of cells between the contacts.</param>
    /// <param name="potential">An electron's potential energy at a point.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static DeviceHamiltonian InPotential(
        CellBasis basis, int cells, Func<Position, Energy> potential, RunControl? control = null)
    {
        Check(basis, cells, potential);
        control ??= RunControl.Default;
        FoldedGrid Grid(Mirrors mirrors) => new(basis.Crystal, cells, FoldedGrid.DefaultSpacing, mirrors);
        var points = Grid(Mirrors.None).Unfolded(basis);
        double[] full = [.. Enumerable.Range(0, points.Count).Select(node => potential(points[node]).ElectronVolts)];
        int nx = points.X.Count, ny = points.Y.Count;
        Mirrors IfEven(Mirrors mirror, Func<int, int> image) =>
            Enumerable.Range(0, full.Length)
                .All(j => Math.Abs(full[j] - full[image(j)]) < 1e-12) ? mirror : Mirrors.None;
        var grid = Grid(basis.Mirrors & (
            IfEven(Mirrors.X, j => j + ((nx - 1 - (2 * (j / ny % nx))) * ny)) | IfEven(Mirrors.Y,
                j => j + ny - 1 - (2 * (j % ny)))));
        return OnGrid(Coupling.OnGrid(basis, grid, control), grid, grid.Average(full, control), control);
    }

    internal static DeviceHamiltonian OnGrid(Coupling coupling, FoldedGrid grid, double[] potential, RunControl control)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(potential.Length, grid.Count);

        // A row for each cell. The rows overlap, as neighbouring cells share a plane.
        var rows = new Dense(potential, 0, -1, grid.Cells, grid.CellNodes, grid.CellStart(1));
        return new DeviceHamiltonian(coupling, rows, control);
    }

    /// <summary>The window that holds these energies (eV) as seen from every cell's mid-gap.</summary>
    internal EnergyWindow WindowFor(double lowest, double highest) =>
        new(Energy.FromElectronVolts(lowest - MidGap.Max() - 1e-12),
            Energy.FromElectronVolts(highest - MidGap.Min() + 1e-12));

    /// <summary>Refuses energies at which the basis cannot be trusted.</summary>
    internal void Require(double lowest, double highest)
    {
        var needed = WindowFor(lowest, highest);
        if (!Basis.Window.Contains(needed))
        {
            throw Guard.Refusal(
                $"Energies from {lowest:G4} to {highest:G4} eV lie {needed.Lowest} to {needed.Highest} from the local mid-gap, but the basis covers only {Basis.Window.Lowest} to {Basis.Window.Highest}. Ask the Bloch basis to cover a wider window.");
        }
    }

    /// <summary>What may make results unreliable at energies up to <paramref name="highest"/> (eV).</summary>
    internal IReadOnlyList<string> Warnings(double highest)
    {
        List<string> warnings = [.. Basis.Warnings];
        double above = highest - Edge.Min() + Basis.Edges.Conduction.ElectronVolts;
        if (above >= 0)
        {
            warnings.Add(FormattableString.Invariant(
                $"Energies reach {above:F2} eV above the local vacuum level. States there belong to the plane-wave box, not to the wire. Lower the bias or the energy."));
        }

        double step = Edge.Zip(Edge.Skip(1), (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Max();
        if (step > Basis.SteepestStep + 1e-9)
        {
            warnings.Add(FormattableString.Invariant(
                $"The potential changes by {step:F2} eV from one cell to the next, but the basis is checked only up to {Basis.SteepestStep} eV. Deep tunnelling may be tens of percent off. Smooth the potential, or compare with an unreduced basis of more wave vectors."));
        }

        return warnings;
    }

    private static void Check(CellBasis basis, int cells, Delegate potential)
    {
        ArgumentNullException.ThrowIfNull(basis);
        ArgumentNullException.ThrowIfNull(potential);
        Guard.AtLeast(cells, 1, "the number of cells");

        // Two real blocks a cell, the packed potential, and a complex block for each thread's sweep.
        double squares = basis.Odd.GroupBy(odd => odd).Sum(sector => Math.Pow(sector.Count(), 2));
        Guard.Fits(8.0 * cells * squares * 8, $"A device of {cells} cells with {basis.Size} functions a node",
            "Use fewer cells, or reduce the basis to a narrower window.");
    }
}
