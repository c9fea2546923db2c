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
        double capacity = StatesPerLength * grid.Period, smooth = reservoirs.SmoothEnergy,
            gap = device.Basis.Edges.Gap.ElectronVolts;
        double low = Math.Min(reservoirs.Level(Contact.Source), reservoirs.Level(Contact.Drain));
        double high = Math.Max(reservoirs.Level(Contact.Source), reservoirs.Level(Contact.Drain));
        double[] Fit(double count, double slope, double depth)
        {
            // Where too few are seen, the band edge's distance from the Fermi level says when they will come.
            double least = Math.Min((depth / smooth) - 2, 0), x = Math.Max(count, Noise) / capacity;
            double eta = x > 30 ? x : Math.Log(Math.Exp(x) - 1);
            return count < Noise || eta < least
                ? [least, smooth]
                : [eta, Math.Clamp(capacity * Gas(eta).Slope / Math.Max(slope, 1e-30), reservoirs.ThermalEnergy,
                    8 * smooth)];
        }

        return new(potential, charge, [.. Enumerable.Range(0, grid.Cells).SelectMany(c => (double[])
        [
            .. Fit(states.Electrons[c], states.ElectronSlope[c], low - device.Edge[c]),
            .. holes ? Fit(states.Holes[c], states.HoleSlope[c], device.Edge[c] - gap - high) : [Absent, smooth],
        ])]);
    }

    /// <summary>
    /// A first guess that needs no states: gases whose Fermi level steps from the source's to the drain's.
    /// </summary>
    public static ChargeResponse Semiclassical(
        FoldedGrid grid, double[] weights, double[] drainShare, double gap, Reservoirs reservoirs, bool holes)
    {
        double smooth = reservoirs.SmoothEnergy, eta = -gap / 2 / smooth;
        double drop = reservoirs.Level(Contact.Drain) - reservoirs.Level(Contact.Source);
        double[] potential = [.. drainShare.Select(share => (gap / 2) + (drop * share))];
        double[] charge = new double[grid.Count];
        for (int c = 0; c < grid.Cells && !holes; c++)
        {
            Numerics.Blas.Axpy(StatesPerLength * grid.Period * Gas(eta).Value, weights,
                charge.AsSpan(grid.CellStart(c), weights.Length));
        }

        return new(potential, charge, [.. Enumerable.Range(0,
            grid.Cells).SelectMany(_ => (double[])[eta, smooth, holes ? eta : Absent, smooth])]);
    }

    /// <summary>
    /// The same states after the drain's Fermi level, and the carriers near it, have moved by this much (eV).
    /// </summary>
    public ChargeResponse WithDrainMoved(double[] drainShare, double shift) =>
        shift == 0 ? this : this with { Potential = [.. Potential.Select((u, j) => u + (shift * drainShare[j]))] };

    /// <summary>The electrons on each node in a potential, and how many it loses per eV there.</summary>
    public void Evaluate(FoldedGrid grid, double[] weights, double[] potential, double[] electrons, double[] screening,
        RunControl control)
    {
        Charge.CopyTo(electrons, 0);
        Array.Clear(screening);

        // Neighbouring cells share a plane of nodes, so even and odd cells take turns.
        for (int parity = 0; parity < 2; parity++)
        {
            control.For((grid.Cells + 1 - parity) / 2, i =>
            {
                int c = (2 * i) + parity, start = grid.CellStart(c);
                for (int sign = -1, at = 4 * c; sign <= 1; sign += 2, at += 2)
                {
                    double eta = Gases[at], tau = Gases[at + 1];
                    var frozen = Gas(eta);
                    for (int j = 0; j < weights.Length; j++)
                    {
                        double x = sign * (potential[start + j] - Potential[start + j]) / tau;
                        var (value, slope) = x == 0 ? frozen : Gas(eta + x);
                        double states = StatesPerLength * grid.Period * weights[j];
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
