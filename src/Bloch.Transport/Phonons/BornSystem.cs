using System.Numerics;

namespace Bloch;

/// <summary>A device with its phonons at one temperature, on an even grid of energies. Immutable.</summary>
internal sealed class BornSystem
{
    // eV. No finer step is chosen, unless the temperature asks for it.
    private const double FinestStep = 1e-3;

    // The grid has so many steps to a kT, and to the width of a band edge.
    private const int StepsPerFeature = 3;

    // A sheet's charge and current are sums over many channels, whose edges lie at different energies. The errors at
    // those edges mostly cancel, so this many steps to an edge are enough.
    private const int StepsPerEdgeOfManyChannels = 1;

    // A coupling a smooths the edge of a band of hopping t over (a²/t)^(1/3). As t is about 1 eV, that is this power.
    private const double EdgeWidthPower = 2.0 / 3;

    // eV². A coupling times a number of cells that scatters about 1% of the thermal carriers.
    private const double FaintScattering = 1e-3;

    // eV². A coupling times a number of cells that scatters about a fifth of the thermal carriers.
    private const double DiffusiveScattering = 20 * FaintScattering;

    // Each phonon's energy is a whole number of steps, to this share of itself.
    private const double PhononEnergyTolerance = 0.02;

    // A number of steps that exceeds a whole number by less than this is that number, but for rounding.
    private const double StepCountRounding = 1e-9;

    // So many steps are tried, each finer than the last, for one that divides every phonon's energy.
    private const int MostTrialSteps = 1 << 20;

    // Scattering gives a band a tail in the gap. It is followed for so many widths of the band's edge.
    private const double TailInEdgeWidths = 6;

    // eV. It is followed at least this far.
    private const double LeastTailLength = 0.08;

    private readonly (double Valence, double Conduction)?[] gaps;

    /// <param name="device">The device.</param>
    /// <param name="solver">Its contacts.</param>
    /// <param name="phonons">The modes.</param>
    /// <param name="kT">That of the lattice, eV.</param>
    /// <param name="halvings">How often the step is halved.</param>
    public BornSystem(DeviceHamiltonian device, OpenChainSolver solver, Phonons phonons, double kT, int halvings = 0)
    {
        Device = device;
        Solver = solver;
        Halvings = halvings;
        gaps = [.. device.Chains.Select(GapOf)];
        MaxPasses = phonons.MaxPasses;
        Regions = new PhononRegions(device, phonons.RegionWidth);
        Elastic = phonons.Elastic(kT);
        OpticalPhonons[] optical = [.. phonons.Inelastic];

        // Each thermal phonon of an optical mode adds both to absorption and to emission.
        double thermalCoupling =
            Elastic + optical.Sum(mode => 2 * Phonons.Strength(mode) * Bose(mode.Energy.ElectronVolts, kT));
        double mass = Math.Max(device.Model.Cells[0].Mass, device.Model.Cells[^1].Mass);
        EdgeWidth = Math.Pow(thermalCoupling / mass, EdgeWidthPower);

        double stepsPerEdge = device.Model.Accuracy.GradedChannels ? StepsPerEdgeOfManyChannels : StepsPerFeature;
        double stepForEdges = Math.Max(EdgeWidth / stepsPerEdge, FinestStep);
        double largestStep = phonons.EnergyStep?.ElectronVolts ?? Math.Min(kT / StepsPerFeature, stepForEdges);
        double unhalvedStep = StepThatDivides(optical, largestStep);
        Step = unhalvedStep / (1 << halvings);

        Modes = new (int Steps, double Strength, double Bose)[optical.Length];
        for (int i = 0; i < optical.Length; i++)
        {
            // The Bose factor is that of the rounded energy, so that detailed balance holds on the grid.
            int steps = (int)Math.Round(optical[i].Energy.ElectronVolts / unhalvedStep);
            Modes[i] = (steps << halvings, Phonons.Strength(optical[i]), Bose(steps * unhalvedStep, kT));
            Stride = (int)BigInteger.GreatestCommonDivisor(Stride, Modes[i].Steps);
        }

        // The whole coupling of a cell includes spontaneous emission.
        double cellCoupling = (thermalCoupling + optical.Sum(Phonons.Strength)) / mass;
        double deviceCoupling = cellCoupling * device.Cells;
        bool edgesStaySharp = Math.Pow(cellCoupling, EdgeWidthPower) < unhalvedStep;
        IsFaint = edgesStaySharp && deviceCoupling < FaintScattering;
        BallisticShare = 1 / (1 + Math.Pow(deviceCoupling / DiffusiveScattering, 2));
    }

    public DeviceHamiltonian Device { get; }

    public OpenChainSolver Solver { get; }

    public PhononRegions Regions { get; }

    public int MaxPasses { get; }

    /// <summary>The acoustic coupling for a mass of one dalton, eV².</summary>
    public double Elastic { get; }

    /// <summary>
    /// Each inelastic mode's energy in steps, its coupling for a mass of one dalton in eV², and its number of phonons.
    /// </summary>
    public (int Steps, double Strength, double Bose)[] Modes { get; }

    /// <summary>About how far scattering smooths a band edge, eV.</summary>
    public double EdgeWidth { get; }

    /// <summary>Whether hardly a carrier scatters, so that the band edges stay too sharp for the grid.</summary>
    public bool IsFaint { get; }

    /// <summary>
    /// How far the device still acts as a ballistic one, from 1 to 0. There, <see cref="DipFilling"/> must make its
    /// leads act as reservoirs. With more scattering they have a resistance, and a Fermi level that falls along them.
    /// </summary>
    public double BallisticShare { get; }

    /// <summary>The step of the grid, eV.</summary>
    public double Step { get; }

    /// <summary>How often that step has been halved.</summary>
    public int Halvings { get; }

    /// <summary>Only energies that are a multiple of so many steps apart exchange carriers; 0 if none do.</summary>
    public int Stride { get; }

    /// <summary>
    /// Whether an energy lies so deep in a chain's gap, in every cell, that the chain has no states there.
    /// </summary>
    public bool IsInGap(int chain, double energy)
    {
        if (gaps[chain] is not var (valence, conduction))
        {
            return false;
        }

        double margin = Math.Max(LeastTailLength, TailInEdgeWidths * EdgeWidth);
        return energy > valence + margin && energy < conduction - margin;
    }

    /// <summary>The energies in eV that a chain's gap holds in every cell, if the model knows that gap.</summary>
    private (double Valence, double Conduction)? GapOf(Chain chain)
    {
        if (!Solver.HasOwnLeads || Device.Model.Sum.EdgesOf(chain.Channel) is not { } bare)
        {
            return null;
        }

        double zero = Device.Model.Zero;
        double highestValence = bare.Valence.ElectronVolts - zero + Device.Edge.Max();
        double lowestConduction = bare.Conduction.ElectronVolts - zero + Device.Edge.Min();
        return (highestValence, lowestConduction);
    }

    /// <summary>The number of phonons of an energy, in equilibrium.</summary>
    private static double Bose(double energy, double kT) => 1 / (Math.Exp(energy / kT) - 1);

    /// <summary>
    /// The largest step, up to a bound, that divides the energy of the strongest mode exactly and the others nearly.
    /// </summary>
    private static double StepThatDivides(OpticalPhonons[] modes, double largestStep)
    {
        if (modes.Length == 0)
        {
            return largestStep;
        }

        double strongest = modes.MaxBy(Phonons.Strength)!.Energy.ElectronVolts;
        int fewestSteps = (int)Math.Ceiling((strongest / largestStep) - StepCountRounding);
        var trialSteps = Enumerable.Range(fewestSteps, MostTrialSteps).Select(steps => strongest / steps);
        return trialSteps.First(step => modes.All(mode => NearlyDivides(step, mode.Energy.ElectronVolts)));
    }

    private static bool NearlyDivides(double step, double energy) =>
        Math.Abs(Math.IEEERemainder(energy, step)) <= PhononEnergyTolerance * energy;
}
