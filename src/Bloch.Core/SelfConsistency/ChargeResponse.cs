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

    /// <summary>The response that matches each cell's carriers and their slope dn/dμ.</summary>
    public static ChargeResponse Of(
        FoldedGrid grid, double[] potential, double[] charge, MobileCharge states, DeviceHamiltonian device,
        Reservoirs reservoirs, bool holes)
    {
        double smooth = reservoirs.SmoothEnergy;
        double low = Math.Min(reservoirs.Level(Contact.Source), reservoirs.Level(Contact.Drain));
        double high = Math.Max(reservoirs.Level(Contact.Source), reservoirs.Level(Contact.Drain));
        double[] Fit(int cell, double count, double slope, double depth)
        {
            // A level that a defect binds fills far more steeply than a band.
            double capacity = StatesPerLength * grid.CellLength(cell);
            double steepest = reservoirs.ThermalEnergy / (device.Model.Cells[cell].IsPerfect ? 1 : 100);

            // Where too few are seen, the band edge's distance from the Fermi level says when they will come.
            double least = Math.Min((depth / smooth) - 2, 0), x = Math.Max(count, Noise) / capacity;
            double eta = x > 30 ? x : Math.Log(Math.Exp(x) - 1);
            return count < Noise || eta < least
                ? [least, smooth]
                : [eta, Math.Clamp(capacity * Gas(eta).Slope / Math.Max(slope, 1e-30), steepest, 8 * smooth)];
        }

        return new(potential, charge, [.. Enumerable.Range(0, grid.Cells).SelectMany(c => (double[])
        [
            .. Fit(c, states.Electrons[c], states.ElectronSlope[c], low - device.Edge[c]),
            .. holes ? Fit(c, states.Holes[c], states.HoleSlope[c], device.Edge[c] - device.Gap(c) - high)
                : [Absent, smooth],
        ])]);
    }

    /// <summary>A first guess without states: gases whose Fermi level steps from the source's to the drain's.</summary>
    public static ChargeResponse Semiclassical(
        FoldedGrid grid, GridProjector projector, double[] drainShare, Reservoirs reservoirs, bool holes)
    {
        var basis = projector.Model;
        double smooth = reservoirs.SmoothEnergy;
        double drop = reservoirs.Level(Contact.Drain) - reservoirs.Level(Contact.Source);
        double[] potential = new double[grid.Count], charge = new double[grid.Count];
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

            Numerics.Blas.Axpy(holes ? 0 : StatesPerLength * grid.CellLength(c) * Gas(eta).Value,
                projector.EdgeWeights(c), charge.AsSpan(grid.CellStart(c), grid.CellNodes));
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
            control.For((grid.Cells + 1 - parity) / 2, i =>
            {
                int c = (2 * i) + parity, start = grid.CellStart(c);
                double[] weights = projector.EdgeWeights(c);
                double capacity = StatesPerLength * grid.CellLength(c);
                for (int sign = -1, at = 4 * c; sign <= 1; sign += 2, at += 2)
                {
                    double eta = Gases[at], tau = Gases[at + 1];
                    var frozen = Gas(eta);
                    for (int j = 0; j < weights.Length; j++)
                    {
                        double x = sign * (potential[start + j] - Potential[start + j]) / tau;
                        var (value, slope) = x == 0 ? frozen : Gas(eta + x);
                        double states = capacity * weights[j];
                        electrons[start + j] -= sign * states * (value - frozen.Value);
                        screening[start + j] += states * slope / tau;
                    }
                }
            });
        }
    }

    /// <summary>ln(1 + eˣ) and its derivative.</summary>
    private static (double Value, double Slope) Gas(double x)
    {
        if (Math.Abs(x) > 36)
        {
            return x > 0 ? (x, 1) : (0, 0);
        }

        double e = Math.Exp(x);
        return e < 1e-8 ? (e, e) : (Math.Log(1 + e), e / (1 + e));
    }
}
