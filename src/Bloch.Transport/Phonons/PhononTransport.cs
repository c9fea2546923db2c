namespace Bloch;

/// <summary>
/// Transport in which the carriers scatter off phonons, in the self-consistent Born approximation. Each call starts
/// from the solution of the last, which changes its result only within its tolerance.
/// </summary>
public sealed class PhononTransport : ITransport, IOpenTransport, IHasSettings
{
    // The sums over every second energy may be so many times the allowed error from the whole, which is much better.
    private const double GridToleranceRatio = 4;

    // The share of a current's relative error that the Born iteration may leave.
    private const double IterationShare = 0.3;

    // For a charge, the relative tolerance of the widths is so many times that of the carriers in a cell.
    private const double WidthToleranceRatio = 10;

    // That of the inflows is far tighter. A well behind a barrier fills so slowly that one pass shows little of it.
    private const double InflowToleranceRatio = 0.3;

    // The step of the energies is halved no more often than this.
    private const int MostHalvings = 8;

    // Channels with less than this share of the carriers of the fullest do not change the scattering.
    private const double FewCarriers = 0.01;

    // The split into electrons and holes is followed for so many of its kT.
    private const double SplitTail = 9;

    // Smaller currents (A) are not followed further into the Fermi tails.
    private const double NegligibleCurrent = 1e-24;

    // In kT. The range of energies grows by no more than this at a time.
    private const double LongestTailStep = 8;

    private readonly BallisticTransport coherent;

    // The latest solution that has converged.
    private BornSpectrum? last;

    // The relative error that a current may have. Null if a solution is read in detail, cell by cell.
    private double? allowedError;

    // The relative error that the grid of energies left in the latest charge.
    private double chargeError;

    /// <summary>The stage for some phonons.</summary>
    /// <param name="phonons">At least one mode must have a deformation potential.</param>
    /// <param name="options">
    /// The contacts. The integrator gives the charge in equilibrium with each of them, and the phonons set the filling
    /// between those two.
    /// </param>
    public PhononTransport(Phonons phonons, TransportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(phonons);
        if (!phonons.Couples)
        {
            throw Guard.Bad(nameof(phonons), $"No mode has a deformation potential. Give one, or use an OpenSystem.");
        }

        if (options?.Solver is not null)
        {
            throw Guard.Bad(nameof(options),
                $"Phonons need the carriers' correlation, which a block-tridiagonal Solver does not give. " +
                $"Leave it out.");
        }

        Phonons = phonons;
        coherent = new(options);
        Traits = coherent.Traits with { Scatters = true };
    }

    /// <summary>The modes.</summary>
    public Phonons Phonons { get; }

    /// <inheritdoc/>
    public TransportTraits Traits { get; }

    /// <inheritdoc/>
    public ITransport? Sketch => coherent;

    BallisticTransport IOpenTransport.Coherent => coherent;

    Settings IHasSettings.Settings => new() { Fingerprints.Of(coherent), { "phonons", Phonons.Settings } };

    /// <inheritdoc/>
    public ITransport ForOneSweep() => Fresh();

    /// <inheritdoc/>
    public MobileCharge Charge(DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control)
    {
        coherent.Require(device, reservoirs, control);
        var system = new BornSystem(device, coherent.Solver, Phonons, reservoirs.ThermalEnergy);
        if (system.IsFaint || reservoirs.Source == reservoirs.Drain)
        {
            chargeError = 0;
            return coherent.Charge(device, reservoirs, tolerance, control);
        }

        var spectrum = new BornSpectrum(system, reservoirs, Reach(reservoirs), last);
        Guard.Positive(tolerance, "a tolerance");
        spectrum.Converge(WidthToleranceRatio * tolerance, InflowToleranceRatio * tolerance, control);
        last = spectrum;
        var charge = Carriers(spectrum, coherent.NetCarriers, tolerance, control);
        coherent.SubtractIons(charge, device, reservoirs);
        return charge;
    }

    /// <inheritdoc/>
    public DrainCurrent Current(DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control)
    {
        coherent.Require(device, reservoirs, control);
        allowedError = Guard.Positive(tolerance, "a tolerance");
        var (spectrum, lowest, highest) = Solve(device, reservoirs, [], control);
        return new(Bloch.Current.FromAmperes(spectrum.Amperes),
            Energy.FromElectronVolts(lowest), Energy.FromElectronVolts(highest))
        {
            // At a band edge the error goes as the step to the power 3/2, so that of the whole sum is a third.
            RelativeError = coherent.Options.Integrator is null or ContourIntegrator
                ? Math.Max(spectrum.GridError, chargeError / 3) + (IterationShare * tolerance)
                : double.NaN,
            SpinUp = spectrum.System.Device.SpinUpPart(spectrum.AmperesByChain()),
            Warnings = [.. coherent.OwnWarnings(device, reservoirs)],
        };
    }

    ISteadySolution IOpenTransport.Solve(
        DeviceHamiltonian device, Reservoirs reservoirs, double[] energies, RunControl control)
    {
        var reach = Reach(reservoirs);
        device.Require(reach.Lowest, reach.Highest);
        control.Report(Stage.Current, "Scattering the carriers off phonons");

        // Electrons lie between the split and the Fermi levels, and so do holes.
        double tail = SplitTail * NeutralWire.SplitEnergy(device, reservoirs);
        double[] wanted = [device.Split.Min() - tail, device.Split.Max() + tail, .. energies];
        var (spectrum, lowest, highest) = Fresh().Solve(device, reservoirs, wanted, control);
        device.Require(lowest, highest);
        return new BornSolution(this, spectrum);
    }

    TransmissionPoint[] IOpenTransport.Transmission(
        DeviceHamiltonian device, double[] energies, double kT, RunControl control)
    {
        if (Phonons.Inelastic.Any())
        {
            throw Guard.Bad("phonons",
                $"Optical phonons change a carrier's energy, so there is no transmission. Solve for a current.");
        }

        ElasticTransmission[] Solve(DeviceHamiltonian own)
        {
            control.Report(Stage.Current, $"Scattering waves at {energies.Length} energies");
            var system = new BornSystem(own, coherent.Solver, Phonons, kT);
            var results = new ElasticTransmission[energies.Length];
            control.For(energies.Length, i => results[i] = new(system, energies[i], control.Serial));
            return results;
        }

        var (solved, _) = ChannelRefinement.Converge(
            device, Solve, (_, results) => results.SelectMany(result => result.Unresolved()), control);
        return Array.ConvertAll(solved, result => result.Point);
    }

    /// <summary>The stage for some phonons, which is the ballistic one if none of them scatters.</summary>
    internal static IOpenTransport OrBallistic(Phonons phonons, TransportOptions? options)
    {
        ArgumentNullException.ThrowIfNull(phonons);
        return phonons.Couples ? new PhononTransport(phonons, options) : new BallisticTransport(options);
    }

    /// <summary>The same stage, before its first call.</summary>
    internal PhononTransport Fresh() => new(Phonons, coherent.Options);

    /// <summary>The carriers of a solution, to a tolerance in electrons per cell.</summary>
    internal MobileCharge Carriers(BornSpectrum spectrum, CarrierWeights carriers, double tolerance, RunControl control)
    {
        var device = spectrum.System.Device;
        var reservoirs = spectrum.Reservoirs!;
        MobileCharge Unbroadened(Reservoirs between, CarrierWeights kind) =>
            coherent.Carriers(device, between, kind, tolerance, control);

        if (spectrum.System.IsFaint || reservoirs.Source == reservoirs.Drain)
        {
            return Unbroadened(reservoirs, carriers);
        }

        var born = new BornCharge(spectrum);
        var charge = born.Count(between => Unbroadened(between, carriers), carriers, control);
        chargeError = born.GridError;
        DipFilling.Apply(charge, device, reservoirs, carriers, spectrum.System.BallisticShare, Unbroadened);
        return charge;
    }

    /// <summary>A solution that conserves the current, in a device with as many channels as it needs.</summary>
    /// <param name="device">The device.</param>
    /// <param name="reservoirs">The contacts.</param>
    /// <param name="wanted">Energies in eV that it must hold, besides those that the current needs.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    internal BornCurrent Solve(DeviceHamiltonian device, Reservoirs reservoirs, double[] wanted, RunControl control)
    {
        // Where the channels are the points of a rule, carriers scatter into a row of peaks in place of an even density
        // of states. That error shows in no one channel, so all that hold carriers are halved until the current stays.
        double? coarser = null;
        IEnumerable<int> Unresolved(DeviceHamiltonian own, BornCurrent solved)
        {
            var spectrum = solved.Spectrum;
            double noise = BornSpectrum.Noise * spectrum.Energies.Length;
            var rough = ChannelRefinement.ForCurrent(own, spectrum.FluxByChain(), noise, reservoirs.ThermalEnergy);

            // The error falls to a third or less with each halving, so it is under half of the last change.
            double allowed = (2 * own.Model.Sum.Tolerance * Math.Abs(spectrum.Amperes))
                + (Constants.ConductanceQuantum * spectrum.System.Step * noise);
            double Change() => spectrum.Amperes - (coarser ?? AmperesOfThinned(spectrum, control));
            bool stays = spectrum.System.IsFaint || Math.Abs(Change()) <= allowed;
            coarser = spectrum.Amperes;
            double[] carrying = spectrum.StatesByChain(energy => Math.Abs(energy.Flux[0]));
            return stays ? rough : rough.Union(own.Model.Sum.Occupied(own.Chains, carrying, FewCarriers));
        }

        return ChannelRefinement.Converge(
            device, own => SolveInOwnChannels(own, reservoirs, wanted, control), Unresolved, control).Result;
    }

    /// <summary>The same with the channels that the device has.</summary>
    internal BornCurrent SolveInOwnChannels(
        DeviceHamiltonian device, Reservoirs reservoirs, double[] wanted, RunControl control)
    {
        var (lowest, highest) = Reach(reservoirs);
        int halvings = 0;
        while (true)
        {
            var system = new BornSystem(device, coherent.Solver, Phonons, reservoirs.ThermalEnergy, halvings);
            var range = (wanted.Append(lowest).Min(), wanted.Append(highest).Max());
            var spectrum = new BornSpectrum(system, reservoirs, range, last);
            ConvergeCurrent(spectrum, control);
            last = spectrum;

            lowest -= MissingTail(spectrum, lowest);
            highest += MissingTail(spectrum, highest);
            bool missesBelow = lowest < spectrum.Energies[0].Energy - system.Step;
            bool missesAbove = highest > spectrum.Energies[^1].Energy + system.Step;
            if (missesBelow || missesAbove)
            {
                continue;
            }

            if (spectrum.GridError <= GridToleranceRatio * (allowedError ?? Accuracy.DefaultRelativeError))
            {
                return new(spectrum, lowest, highest);
            }

            halvings++;
            if (halvings > MostHalvings)
            {
                throw Guard.Refusal(
                    $"The current with phonons is still uncertain by {spectrum.GridError:P0} with steps of " +
                    $"{system.Step:G2} eV: it flows through resonances that scattering hardly broadens. Give a " +
                    $"smaller Phonons.EnergyStep, or leave out phonons this weak.");
            }
        }
    }

    /// <summary>How far beyond an energy an open channel would still matter to a current, eV.</summary>
    /// <remarks>
    /// In the off state the current flows far out in a tail. The Fermi function falls by e in each kT, and the least
    /// current that is followed bounds the number of rounds.
    /// </remarks>
    private static double MissingTail(BornSpectrum spectrum, double energy)
    {
        double kT = spectrum.Reservoirs!.ThermalEnergy;
        double least = Math.Max(1e-3 * Math.Abs(spectrum.Amperes), NegligibleCurrent) / Constants.ConductanceQuantum;
        double tooLarge = Math.Max(Math.Abs(spectrum.Reservoirs.Imbalance(energy)) * kT / least, 1);
        return kT * Math.Min(Math.Ceiling(Math.Log(tooLarge)), LongestTailStep);
    }

    private void ConvergeCurrent(BornSpectrum spectrum, RunControl control)
    {
        if (allowedError is { } error)
        {
            spectrum.SettleCurrent(IterationShare * error, control);
        }
        else
        {
            spectrum.ConserveCurrent(control);
        }
    }

    /// <summary>
    /// The amperes of the same device with every second channel, which cost a quarter as much as those with twice the
    /// channels. They are infinite if the channels cannot be thinned.
    /// </summary>
    private double AmperesOfThinned(BornSpectrum spectrum, RunControl control)
    {
        var system = spectrum.System;
        var reservoirs = spectrum.Reservoirs!;
        if (system.Device.Model.Sum.Thinned(system.Device.Chains) is not { } factors)
        {
            return double.PositiveInfinity;
        }

        var thinnedSystem = new BornSystem(
            system.Device.Faded(factors), coherent.Solver, Phonons, reservoirs.ThermalEnergy, system.Halvings);
        var range = (spectrum.Energies[0].Energy, spectrum.Energies[^1].Energy);
        var thinned = new BornSpectrum(thinnedSystem, reservoirs, range, spectrum);
        ConvergeCurrent(thinned, control);
        return thinned.Amperes;
    }

    /// <summary>The energies at which the fillings differ, and those that a phonon reaches from them.</summary>
    private (double Lowest, double Highest) Reach(Reservoirs reservoirs)
    {
        double quantum = Phonons.Inelastic.Select(mode => mode.Energy.ElectronVolts).DefaultIfEmpty().Max();
        double more = Math.Max(0, quantum - (Reservoirs.Tail * reservoirs.ThermalEnergy / 2));
        return (reservoirs.Lowest - more, reservoirs.Highest + more);
    }
}

/// <summary>A Born solution, and the range of energies in eV that its current needed.</summary>
internal sealed record BornCurrent(BornSpectrum Spectrum, double Lowest, double Highest);
