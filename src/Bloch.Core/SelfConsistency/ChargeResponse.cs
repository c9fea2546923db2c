using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The charge of frozen states in a changed potential. Each cell's electrons follow N ln(1 + exp(η − ΔU/τ)), and its
/// holes the same with +ΔU: exponential while they are few, and linear once they are degenerate, as in a Fermi gas. It
/// only steers the loop; the converged answer does not depend on it.
/// </summary>
/// <param name="Potential">The potential energy of the states on the folded grid, eV.</param>
/// <param name="Charge">Their electrons minus holes on the same nodes.</param>
/// <param name="Gases">For each cell: η and τ (eV) of the electrons, then of the holes.</param>
internal sealed record ChargeResponse(double[] Potential, double[] Charge, double[] Gases)
{
    // N per Å of wire: the effective density of states of a light band or two at room temperature.
    private const double StatesPerLength = 0.012;

    // Fewer carriers in a cell are lost in the error of the energy integrals.
    private const double Noise = 1e-6;

    // The η of holes that are not counted.
    private const double Absent = -1e4;

    // Each cell has two gases, the electrons and then the holes.
    private const int GasesPerCell = 2;

    // Each gas has two entries in Gases, η and then τ.
    private const int EntriesPerGas = 2;

    // A level that a defect binds fills far more steeply than a light band, and so do the d bands of a metal. Their τ
    // may be this many times below kT.
    private const double DefectSteepness = 100;

    // The largest τ, in units of the reservoirs' smooth energy.
    private const double WidestResponse = 8;

    // An η that is judged from the band edge's distance to the Fermi level is lowered by this much.
    private const double EdgeMargin = 2;

    // A slope dn/dμ is raised to at least this, so that it can be divided by.
    private const double LeastSlope = 1e-30;

    // Above this filling n/N, its inverse η = ln(exp(n/N) − 1) is taken to be n/N.
    private const double DegenerateFilling = 30;

    // Beyond ± this, ln(1 + eˣ) is x or 0 to rounding.
    private const double LargestExponent = 36;

    // Below this eˣ, ln(1 + eˣ) is taken to be eˣ, whose digits the sum would lose.
    private const double BoltzmannLimit = 1e-8;

    /// <summary>The response that matches each cell's carriers and their slope dn/dμ.</summary>
    public static ChargeResponse Of(
        FoldedGrid grid, double[] potential, double[] charge, MobileCharge states, DeviceHamiltonian device,
        Reservoirs reservoirs, bool holes)
    {
        double smooth = reservoirs.SmoothEnergy;
        double low = Math.Min(reservoirs.Level(Contact.Source), reservoirs.Level(Contact.Drain));
        double high = Math.Max(reservoirs.Level(Contact.Source), reservoirs.Level(Contact.Drain));
        List<double> gases = new(grid.Cells * GasesPerCell * EntriesPerGas);
        for (int cell = 0; cell < grid.Cells; cell++)
        {
            double capacity = StatesPerLength * grid.CellLength(cell);
            bool maySteepen = !device.Model.Cells[cell].IsPerfect || device.Gap(cell) == 0;
            double leastTau = reservoirs.ThermalEnergy / (maySteepen ? DefectSteepness : 1);
            double electronDepth = low - device.Edge[cell];
            var electronGas =
                Fit(states.Electrons[cell], states.ElectronSlope[cell], electronDepth, capacity, leastTau, smooth);
            (double Eta, double Tau) holeGas = (Absent, smooth);
            if (holes)
            {
                double holeDepth = device.Edge[cell] - device.Gap(cell) - high;
                holeGas = Fit(states.Holes[cell], states.HoleSlope[cell], holeDepth, capacity, leastTau, smooth);
            }

            gases.AddRange(electronGas.Eta, electronGas.Tau, holeGas.Eta, holeGas.Tau);
        }

        return new(potential, charge, [.. gases]);
    }

    /// <summary>A first guess without states: gases whose Fermi level steps from the source's to the drain's.</summary>
    public static ChargeResponse Semiclassical(
        FoldedGrid grid, GridProjector projector, double[] drainShare, Reservoirs reservoirs, bool holes)
    {
        var basis = projector.Model;
        double smooth = reservoirs.SmoothEnergy;
        double drop = reservoirs.Level(Contact.Drain) - reservoirs.Level(Contact.Source);
        double[] potential = new double[grid.Count];
        double[] charge = new double[grid.Count];
        List<double> gases = [];
        foreach (var (c, edges) in basis.Cells.Select(cell => cell.Wire.Edges).Index())
        {
            // The gases are given in the potential that puts the local mid-gap at the Fermi level.
            double eta = -edges.Gap.ElectronVolts / 2 / smooth;
            gases.AddRange([eta, smooth, holes ? eta : Absent, smooth]);
            for (int j = grid.CellStart(c); j < grid.CellStart(c) + grid.CellNodes; j++)
            {
                potential[j] = basis.Zero - edges.MidGap.ElectronVolts + (drop * drainShare[j]);
            }

            // At mid-gap the holes, if they are counted, cancel the electrons.
            double netElectrons = holes ? 0 : StatesPerLength * grid.CellLength(c) * Gas(eta).Value;
            var nodes = charge.AsSpan(grid.CellStart(c), grid.CellNodes);
            Blas.Axpy(netElectrons, projector.EdgeWeights(c), nodes);
        }

        return new(potential, charge, [.. gases]);
    }

    /// <summary>The same states after the drain's Fermi level and its carriers have moved by this much (eV).</summary>
    public ChargeResponse WithDrainMoved(double[] drainShare, double shift) =>
        shift == 0 ? this : this with { Potential = [.. Potential.Select((u, j) => u + (shift * drainShare[j]))] };

    /// <summary>The electrons on each node in a potential, and how many it loses per eV there.</summary>
    public void Evaluate(FoldedGrid grid, GridProjector projector, double[] potential, double[] electrons,
        double[] screening, RunControl control)
    {
        Charge.CopyTo(electrons, 0);
        Array.Clear(screening);

        // Neighbouring cells share a plane of nodes, so even and odd cells take turns.
        for (int parity = 0; parity < 2; parity++)
        {
            int cells = (grid.Cells + 1 - parity) / 2;
            control.For(cells, i => AddResponse((2 * i) + parity, grid, projector, potential, electrons, screening));
        }
    }

    /// <summary>The gas that has a cell's number of carriers and their slope.</summary>
    /// <param name="count">The carriers.</param>
    /// <param name="slope">Their change with the Fermi level, 1/eV.</param>
    /// <param name="depth">How far the Fermi level lies inside their band, eV.</param>
    /// <param name="capacity">The cell's N.</param>
    /// <param name="leastTau">The steepest response allowed, eV.</param>
    /// <param name="smooth">kT, but no less than at room temperature.</param>
    private static (double Eta, double Tau) Fit(
        double count, double slope, double depth, double capacity, double leastTau, double smooth)
    {
        // Where too few carriers are seen, the band edge's distance from the Fermi level says when they will come.
        double leastEta = Math.Min((depth / smooth) - EdgeMargin, 0);
        double filling = Math.Max(count, Noise) / capacity;
        double eta = filling > DegenerateFilling ? filling : Math.Log(Math.Exp(filling) - 1);
        if (count < Noise || eta < leastEta)
        {
            return (leastEta, smooth);
        }

        double tau = capacity * Gas(eta).Slope / Math.Max(slope, LeastSlope);
        return (eta, Math.Clamp(tau, leastTau, WidestResponse * smooth));
    }

    /// <summary>Adds the change in the charge of one cell's gases, and their screening, to its nodes.</summary>
    private void AddResponse(
        int cell, FoldedGrid grid, GridProjector projector, double[] potential, double[] electrons, double[] screening)
    {
        int start = grid.CellStart(cell);
        double[] weights = projector.EdgeWeights(cell);
        double capacity = StatesPerLength * grid.CellLength(cell);
        for (int gas = 0; gas < GasesPerCell; gas++)
        {
            // The sign of the carriers' charge.
            int sign = gas == 0 ? -1 : 1;
            int entry = ((cell * GasesPerCell) + gas) * EntriesPerGas;
            double eta = Gases[entry];
            double tau = Gases[entry + 1];
            var frozen = Gas(new Vector<double>(eta));
            for (int j = 0; j < weights.Length; j += Vector<double>.Count)
            {
                int lanes = Math.Min(Vector<double>.Count, weights.Length - j);
                int node = start + j;
                var change = Lanes.Load(potential, node, lanes) - Lanes.Load(Potential, node, lanes);
                var shift = change * (sign / tau);
                var (value, slope) = shift == Vector<double>.Zero ? frozen : Gas(new Vector<double>(eta) + shift);
                var states = capacity * Lanes.Load(weights, j, lanes);
                Lanes.Add(-sign * states * (value - frozen.Value), electrons, node, lanes);
                Lanes.Add(states * slope * (1 / tau), screening, node, lanes);
            }
        }
    }

    /// <summary>ln(1 + eˣ) and its derivative.</summary>
    private static (double Value, double Slope) Gas(double x)
    {
        var (value, slope) = Gas(new Vector<double>(x));
        return (value[0], slope[0]);
    }

    /// <summary>The same in each lane.</summary>
    private static (Vector<double> Value, Vector<double> Slope) Gas(Vector<double> x)
    {
        var largest = new Vector<double>(LargestExponent);
        if (Vector.LessThanAll(x, -largest))
        {
            return default;
        }

        var e = Vector.Exp(Vector.ClampNative(x, -largest, largest));
        var sum = Vector<double>.One + e;
        var isDilute = Vector.LessThan(e, new Vector<double>(BoltzmannLimit));
        var value = Vector.ConditionalSelect(isDilute, e, Vector.Log(sum));
        return (Vector.ConditionalSelect(Vector.GreaterThan(x, largest), x, value), e / sum);
    }
}
