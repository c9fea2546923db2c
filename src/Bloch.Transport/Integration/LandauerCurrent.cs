using Bloch.Numerics;

namespace Bloch;

/// <summary>I = (2e/h) ∫ flux(E) (f_s − f_d) dE, for each element of a vector of fluxes from the source.</summary>
/// <param name="Amperes">The current of each flux.</param>
/// <param name="ByChain">Each chain's part of the first.</param>
/// <param name="Lowest">The lowest energy that they needed, eV.</param>
/// <param name="Highest">The highest.</param>
/// <param name="Device">The device with as many channels as they needed.</param>
internal sealed record LandauerCurrent(
    double[] Amperes, double[] ByChain, double Lowest, double Highest, DeviceHamiltonian Device)
{
    /// <summary>The relative error of a panel, unless the sum over the channels has a far larger one.</summary>
    public const double Tolerance = 1e-5;

    // Smaller currents (A) are not followed further into the Fermi tails.
    private const double Negligible = 1e-24;

    // In kT. The range of energies grows by this much at a time.
    private const double TailStep = 4;

    /// <summary>The currents of a device.</summary>
    /// <param name="device">The device.</param>
    /// <param name="reservoirs">The contacts.</param>
    /// <param name="solver">Its states.</param>
    /// <param name="length">The number of fluxes.</param>
    /// <param name="flux">Gives them for the states of a chain, per spin and with its weight.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static LandauerCurrent Of(DeviceHamiltonian device, Reservoirs reservoirs, OpenChainSolver solver,
        int length, Func<Chain, ScatteringStates, double[]> flux, RunControl control) => ChannelRefinement.Converge(
        device,
        own => SumOverChains(own, reservoirs, solver, length, flux, control),
        (own, current) => ChannelRefinement.ForCurrent(own, current.ByChain, 100 * Negligible, reservoirs.ThermalEnergy),
        control).Result;

    private static LandauerCurrent SumOverChains(DeviceHamiltonian device, Reservoirs reservoirs,
        OpenChainSolver solver, int length, Func<Chain, ScatteringStates, double[]> flux, RunControl control)
    {
        double tolerance = device.Model.HasAllChannels ? Tolerance : device.Model.Sum.Tolerance / 100;
        RealAxisIntegral Over(IEnumerable<bool> chains) =>
            new(device.Faded(chains.Select(kept => kept ? 1.0 : 0)), solver, length, flux, reservoirs.Imbalance)
            {
                Tolerance = total => Math.Max(tolerance * total, Negligible),
                IsCharge = false,
            };

        double[] shares = EmptyValleys.Shares(device, reservoirs, new(1, 1, Complex: false), solver);
        var integral = Over(shares.Select(share => share > 0));
        var (lowest, highest) = AddAllThatMatters(integral, reservoirs, tolerance, control);
        double[] total = integral.Total;
        double[] byChain = integral.ByChain;
        if (shares.Contains(0))
        {
            // A channel without carriers may still be the one that tunnels most.
            double[] rough = new double[shares.Length];
            control.ForOwn(rough.Length, s => rough[s] =
                shares[s] > 0 ? 0 : EmptyValleys.Probe(device.Chains[s], solver, reservoirs, lowest, highest));
            control.Sum(rough);
            var rest = Over(rough.Select(current => current > tolerance * total.Max(Math.Abs)));
            rest.Add(Contact.Source, lowest, highest, reservoirs, control);
            Blas.Axpy(1, rest.Total, total);
            Blas.Axpy(1, rest.ByChain, byChain);
        }

        return new(InAmperes(total), InAmperes(byChain), lowest, highest, device);
    }

    /// <summary>
    /// Adds the energies at which the fillings differ, and returns their range. In the off state the current flows far
    /// out in a tail, so the range grows until an open channel beyond it would not matter.
    /// </summary>
    private static (double Lowest, double Highest) AddAllThatMatters(
        RealAxisIntegral integral, Reservoirs reservoirs, double tolerance, RunControl control)
    {
        double kT = reservoirs.ThermalEnergy;
        bool Matters(double energy) => Math.Abs(reservoirs.Imbalance(energy)) * kT > Math.Max(
            10 * tolerance * integral.Total.Max(Math.Abs), Negligible / Constants.ConductanceQuantum);

        double lowest = reservoirs.Lowest;
        double highest = reservoirs.Highest;
        integral.Add(Contact.Source, lowest, highest, reservoirs, control);
        while (Matters(highest))
        {
            integral.Add(Contact.Source, highest, highest + (TailStep * kT), reservoirs, control);
            highest += TailStep * kT;
        }

        while (Matters(lowest))
        {
            integral.Add(Contact.Source, lowest - (TailStep * kT), lowest, reservoirs, control);
            lowest -= TailStep * kT;
        }

        return (lowest, highest);
    }

    private static double[] InAmperes(double[] fluxes) =>
        Array.ConvertAll(fluxes, flux => Constants.ConductanceQuantum * flux);
}
