using Bloch.Numerics;

namespace Bloch;

/// <summary>I = (2e/h) ∫ flux(E) (f_s − f_d) dE, for each element of a vector of fluxes from the source.</summary>
/// <param name="Amperes">The current of each flux.</param>
/// <param name="ByChain">Each chain's part of the first current.</param>
/// <param name="Lowest">The lowest energy that the integral needed, eV.</param>
/// <param name="Highest">The highest energy that it needed, eV.</param>
/// <param name="Device">The device with as many channels as it needed.</param>
internal sealed record LandauerCurrent(
    double[] Amperes, double[] ByChain, double Lowest, double Highest, DeviceHamiltonian Device)
{
    /// <summary>The relative error of a panel, unless the sum over the channels has a far larger one.</summary>
    public const double Tolerance = 1e-5;

    // Smaller currents (A) are not followed further into the Fermi tails.
    private const double NegligibleCurrent = 1e-24;

    // The channels are not refined for a smaller current (A), which is too near the negligible one.
    private const double UnresolvedCurrent = 100 * NegligibleCurrent;

    // Where the sum over the channels has an error, the integral over energy is so many times more accurate.
    private const double MarginOverChannelSum = 100;

    // The energies beyond the range may carry so many times the error that one panel is allowed.
    private const double TailErrorInPanels = 10;

    // In kT. The range of energies grows by this much at a time.
    private const double TailStep = 4;

    /// <summary>The currents of a device.</summary>
    /// <param name="device">The device.</param>
    /// <param name="reservoirs">The contacts.</param>
    /// <param name="solver">Solves for its states.</param>
    /// <param name="length">The number of fluxes.</param>
    /// <param name="flux">Gives the fluxes of the states of a chain, per spin and with its weight.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static LandauerCurrent Of(DeviceHamiltonian device, Reservoirs reservoirs, OpenChainSolver solver,
        int length, Func<Chain, ScatteringStates, double[]> flux, RunControl control)
    {
        LandauerCurrent Solve(DeviceHamiltonian trial) =>
            SumOverChains(trial, reservoirs, solver, length, flux, control);

        IEnumerable<int> Unresolved(DeviceHamiltonian trial, LandauerCurrent current) =>
            ChannelRefinement.ForCurrent(trial, current.ByChain, UnresolvedCurrent, reservoirs.ThermalEnergy);

        return ChannelRefinement.Converge(device, Solve, Unresolved, control).Result;
    }

    private static LandauerCurrent SumOverChains(DeviceHamiltonian device, Reservoirs reservoirs,
        OpenChainSolver solver, int length, Func<Chain, ScatteringStates, double[]> flux, RunControl control)
    {
        var model = device.Model;
        double tolerance = model.HasAllChannels ? Tolerance : model.Sum.Tolerance / MarginOverChannelSum;
        RealAxisIntegral IntegralOver(bool[] isChainKept)
        {
            var keptChains = device.Faded(isChainKept.Select(isKept => isKept ? 1.0 : 0.0));
            return new RealAxisIntegral(keptChains, solver, length, flux, reservoirs.Imbalance)
            {
                Tolerance = largest => Math.Max(tolerance * largest, NegligibleCurrent),
                IsCharge = false,
            };
        }

        var allCarriers = new CarrierWeights(Electrons: 1, Holes: 1, Complex: false);
        double[] shares = EmptyValleys.Shares(device, reservoirs, allCarriers, solver);
        bool[] hasCarriers = Array.ConvertAll(shares, share => share > 0);
        var integral = IntegralOver(hasCarriers);
        var (lowest, highest) = AddAllThatMatters(integral, reservoirs, tolerance, control);
        double[] total = integral.Total;
        double[] byChain = integral.ByChain;
        if (shares.Contains(0))
        {
            // A channel without carriers may still be the one that tunnels most.
            double[] roughCurrents = new double[shares.Length];
            control.ForOwn(roughCurrents.Length, chain =>
            {
                if (!hasCarriers[chain])
                {
                    roughCurrents[chain] =
                        EmptyValleys.RoughCurrent(device.Chains[chain], solver, reservoirs, lowest, highest);
                }
            });
            control.Sum(roughCurrents);

            double allowedError = tolerance * total.Max(Math.Abs);
            var tunnelling = IntegralOver(Array.ConvertAll(roughCurrents, current => current > allowedError));
            tunnelling.Add(Contact.Source, lowest, highest, reservoirs, control);
            Blas.Axpy(1, tunnelling.Total, total);
            Blas.Axpy(1, tunnelling.ByChain, byChain);
        }

        return new LandauerCurrent(InAmperes(total), InAmperes(byChain), lowest, highest, device);
    }

    /// <summary>
    /// Adds the energies at which the fillings differ, and returns their range. In the off state the current flows far
    /// out in a tail, so the range grows until an open channel beyond it would not matter.
    /// </summary>
    private static (double Lowest, double Highest) AddAllThatMatters(
        RealAxisIntegral integral, Reservoirs reservoirs, double tolerance, RunControl control)
    {
        double kT = reservoirs.ThermalEnergy;
        bool TailMatters(double energy)
        {
            // Beyond this energy f_s − f_d decays over kT, so one open channel would add kT times its value here.
            double ofOpenChannel = Math.Abs(reservoirs.Imbalance(energy)) * kT;
            double allowedError = TailErrorInPanels * tolerance * integral.Total.Max(Math.Abs);
            return ofOpenChannel > Math.Max(allowedError, NegligibleCurrent / Constants.ConductanceQuantum);
        }

        double step = TailStep * kT;
        double lowest = reservoirs.Lowest;
        double highest = reservoirs.Highest;
        integral.Add(Contact.Source, lowest, highest, reservoirs, control);
        while (TailMatters(highest))
        {
            integral.Add(Contact.Source, highest, highest + step, reservoirs, control);
            highest += step;
        }

        while (TailMatters(lowest))
        {
            integral.Add(Contact.Source, lowest - step, lowest, reservoirs, control);
            lowest -= step;
        }

        return (lowest, highest);
    }

    private static double[] InAmperes(double[] fluxes) =>
        Array.ConvertAll(fluxes, flux => Constants.ConductanceQuantum * flux);
}
