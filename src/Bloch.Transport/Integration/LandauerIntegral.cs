using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Integrates the fluxes of the chains in one potential over energy. It keeps the result of each channel, so that the
/// same device with more channels solves only the new ones. One thread uses it at a time.
/// </summary>
/// <param name="reservoirs">The contacts.</param>
/// <param name="solver">Solves for the states.</param>
/// <param name="length">The number of fluxes.</param>
/// <param name="flux">Gives the fluxes of the states of a chain, per spin and with its weight.</param>
/// <param name="tolerance">The relative error of a panel.</param>
internal sealed class LandauerIntegral(
    Reservoirs reservoirs, OpenChainSolver solver, int length, Func<Chain, ScatteringStates, double[]> flux,
    double tolerance)
{
    /// <summary>Smaller currents (A) are not followed further into the Fermi tails.</summary>
    public const double NegligibleCurrent = 1e-24;

    // The same in the unit of the integral, eV.
    private const double NegligibleIntegral = NegligibleCurrent / Constants.ConductanceQuantum;

    // From this relative tolerance on, a short rule needs fewer energies than a long one.
    private const double LooseTolerance = 5e-5;

    // The energies beyond the range may carry so many times the error that one panel is allowed.
    private const double TailErrorInPanels = 10;

    // In kT. The range of energies grows by no more than this at a time, which one panel can integrate.
    private const double LongestTailStep = 12;

    // eV. A field across a lead moves its band edges by less than this from where its mean potential puts them.
    private const double GapMargin = 0.15;

    // For the cell that each chain's source repeats: the chain's integral for a weight of 1.
    private readonly Dictionary<IChargeCoupling, double[]> known = [];

    // The energies that matter, eV. They are found with the first channels.
    private (double Lowest, double Highest)? range;

    /// <summary>The largest of the fluxes that one open channel would have at an energy in eV.</summary>
    public Func<double, double> FluxOfOpenChannel { get; init; } = _ => 1;

    public double ThermalEnergy => reservoirs.ThermalEnergy;

    /// <summary>The currents of the channels that a device has.</summary>
    public LandauerCurrent Over(DeviceHamiltonian device, RunControl control)
    {
        double[][] byChain = [.. device.Chains.Select(chain => Known(chain) ?? new double[length])];
        bool[] isNew = [.. device.Chains.Select(chain => Known(chain) is null)];
        var allCarriers = new CarrierWeights(Electrons: 1, Holes: 1, Complex: false);
        double[] shares = EmptyValleys.Shares(device, reservoirs, allCarriers, solver);
        Add(device, chain => isNew[chain] && shares[chain] > 0, byChain, control);

        // A channel without carriers may still be the one that tunnels most.
        var (lowest, highest) = range!.Value;
        double[] roughCurrents = new double[shares.Length];
        control.ForOwn(roughCurrents.Length, chain =>
        {
            if (isNew[chain] && shares[chain] == 0)
            {
                roughCurrents[chain] =
                    EmptyValleys.RoughCurrent(device.Chains[chain], solver, reservoirs, lowest, highest);
            }
        });
        control.Sum(roughCurrents);
        double allowedError = tolerance * Largest(byChain);
        Add(device, chain => roughCurrents[chain] > allowedError, byChain, control);

        foreach (var (chain, integral) in device.Chains.Zip(byChain))
        {
            known[KeyOf(chain)] = Scaled(integral, 1 / chain.Channel.Weight);
        }

        double[] amperes = Scaled(Densities.Sum(byChain), Constants.ConductanceQuantum);
        double[] firstByChain = Array.ConvertAll(byChain, integral => Constants.ConductanceQuantum * integral[0]);
        return new(amperes, firstByChain, lowest, highest, device);
    }

    private static IChargeCoupling KeyOf(Chain chain) => chain.Cells[0].Coupling;

    private static double[] Scaled(double[] values, double factor) => Array.ConvertAll(values, value => factor * value);

    private static double Largest(double[][] byChain) => Densities.Sum(byChain).Max(Math.Abs);

    private double[]? Known(Chain chain) =>
        known.TryGetValue(KeyOf(chain), out double[]? integral) ? Scaled(integral, chain.Channel.Weight) : null;

    /// <summary>Adds the integrals of some chains to those that are there.</summary>
    private void Add(DeviceHamiltonian device, Func<int, bool> isWanted, double[][] byChain, RunControl control)
    {
        double before = Largest(byChain);
        var wanted = device.Faded(byChain.Select((_, chain) => isWanted(chain) ? 1.0 : 0.0));
        var integral = new RealAxisIntegral(wanted, solver, length, flux, reservoirs.Imbalance)
        {
            Tolerance = largest => Math.Max(tolerance * (before + largest), NegligibleIntegral),
            RelativeTolerance = tolerance,
            Rule = FirstPanels.RuleFor(device, isLoose: tolerance >= LooseTolerance),
            IsCharge = false,
        };
        if (range is var (lowest, highest))
        {
            integral.Add(Contact.Source, lowest, highest, reservoirs, control);
        }
        else
        {
            range = AddAllThatMatters(device, integral, control);
        }

        foreach (var (sum, part) in byChain.Zip(integral.ByChain))
        {
            Blas.Axpy(1, part, sum);
        }
    }

    /// <summary>
    /// Adds the energies at which the fillings differ, and returns their range. In the off state the current flows far
    /// out in a tail, so the range grows until an open channel beyond it would not matter.
    /// </summary>
    private (double Lowest, double Highest) AddAllThatMatters(
        DeviceHamiltonian device, RealAxisIntegral integral, RunControl control)
    {
        double kT = ThermalEnergy;

        // The last energy at which an open channel would matter to the current so far, from one up (1) or down (−1).
        double EndOfTail(double energy, int direction)
        {
            // Beyond this energy f_s − f_d decays over kT, so one open channel would add kT times its value here.
            double ofOpenChannel = FluxOfOpenChannel(energy) * Math.Abs(reservoirs.Imbalance(energy)) * kT;
            double allowedError = TailErrorInPanels * tolerance * integral.Total.Max(Math.Abs);
            double excess = ofOpenChannel / Math.Max(allowedError, NegligibleIntegral);
            double end = energy + (direction * kT * Math.Ceiling(Math.Log(Math.Max(excess, 1))));
            return IsClosedBetween(device, energy, end) ? energy : end;
        }

        double Extend(double reached, int direction)
        {
            while (Math.Abs(EndOfTail(reached, direction) - reached) is > 0 and var missing)
            {
                double next = reached + (direction * Math.Min(missing, LongestTailStep * kT));
                var (from, to) = direction > 0 ? (reached, next) : (next, reached);
                integral.AddRoughly(Contact.Source, from, to, reservoirs, control);
                reached = next;
            }

            return reached;
        }

        // A current that flows between the Fermi levels needs no longer tails than these.
        double unneeded = kT * Math.Max(0, Reservoirs.Tail + Math.Log(tolerance));
        (double Lowest, double Highest) first = (reservoirs.Lowest + unneeded, reservoirs.Highest - unneeded);
        integral.AddRoughly(Contact.Source, first.Lowest, first.Highest, reservoirs, control);

        // Panels are refined only once the tails are in, since most of the current may flow there.
        var covered = first;
        (double Lowest, double Highest) Extended()
        {
            double highest = Extend(covered.Highest, direction: 1);
            return (Extend(covered.Lowest, direction: -1), highest);
        }

        var wider = Extended();
        do
        {
            covered = wider;
            integral.Refine(control);
            wider = Extended();
        }
        while (wider != covered);

        // The current has grown on the way, so the last step may have gone further than it needs.
        double lowestNeeded = Math.Max(EndOfTail(first.Lowest, direction: -1), covered.Lowest);
        return (lowestNeeded, Math.Min(EndOfTail(first.Highest, direction: 1), covered.Highest));
    }

    /// <summary>
    /// Whether two energies lie well inside the gap of one lead, so that no current flows between them.
    /// </summary>
    private bool IsClosedBetween(DeviceHamiltonian device, double first, double second)
    {
        bool LieInGapOf(int cell) =>
            Math.Max(first, second) < device.Edge[cell] - GapMargin
            && Math.Min(first, second) > device.Edge[cell] - device.Gap(cell) + GapMargin;
        return solver.HasOwnLeads && (LieInGapOf(0) || LieInGapOf(device.Cells - 1));
    }
}
