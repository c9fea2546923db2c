namespace Bloch;

/// <summary>How a long, uniform wire or sheet conducts in a weak field, when phonons scatter. Immutable.</summary>
public sealed class Mobility
{
    // The first trial has so many cells.
    private const int FirstCells = 16;

    // A mean free path that needs a longer trial than so many cells is refused.
    private const int MostCells = 4096;

    // The resistance is taken to be linear in length beyond this many mean free paths.
    private const double DiffusivePaths = 2;

    // A trial aims at this factor times that length, so that it seldom falls short.
    private const double LengthMargin = 1.3;

    // A trial aims at 2.6 mean free paths, which this rounds up for the message of a refusal.
    private const int PathsInLongestTrial = 3;

    // A trial is at most so many times as long as the one before.
    private const double MostGrowth = 16;

    // A trial counts as at least so many mean free paths long, even if rounding hides its scattering.
    private const double FewestPaths = 1e-9;

    // Each contact's level lies so many kT from the Fermi level, which keeps the response linear.
    private const double HalfBiasInKT = 0.01;

    // A mobility is given per cm².
    private const double CentimetresPerAngstrom = 1e-8;

    private Mobility(double mobility, Length meanFreePath, double carriers, IReadOnlyList<ResultWarning> warnings)
    {
        SquareCentimetresPerVoltSecond = mobility;
        MeanFreePath = meanFreePath;
        CarriersPerCell = carriers;
        Warnings = warnings;
    }

    /// <summary>The conductivity over the carriers' charge, cm²/V s.</summary>
    public double SquareCentimetresPerVoltSecond { get; }

    /// <summary>The length whose resistance equals that of the ballistic wire.</summary>
    public Length MeanFreePath { get; }

    /// <summary>The electrons and holes in one cell.</summary>
    public double CarriersPerCell { get; }

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>From the resistances of two lengths, of which the shorter is two mean free paths or more.</summary>
    /// <param name="basis">The wire or the sheet.</param>
    /// <param name="phonons">What scatters.</param>
    /// <param name="fermiLevel">From the conduction edge.</param>
    /// <param name="temperature">That of the carriers and the lattice.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static Mobility Of(CellBasis basis, Phonons phonons, Energy fermiLevel, Temperature temperature,
        RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(phonons);
        control ??= RunControl.Default;
        var halfBias = Energy.FromElectronVolts(HalfBiasInKT * Constants.Boltzmann * temperature.Kelvins);
        var reservoirs = new Reservoirs(fermiLevel + halfBias, fermiLevel - halfBias, temperature);
        double volts = 2 * halfBias.ElectronVolts;
        var trials = new Trials(phonons, reservoirs, volts, control);

        var ballistic = new OpenSystem(Flat(basis, cells: 1, control));
        double ballisticOhms = volts / ballistic.Current(reservoirs, control).Amperes;
        double electrons = ballistic.Electrons(reservoirs, control).PerCell[0];
        double holes = ballistic.Holes(reservoirs, control).PerCell[0];
        double carriers = electrons + holes;

        var (cells, shorterOhms) = FindDiffusiveLength(trials, basis, ballisticOhms);

        // Both lengths take the same channels, so that the errors of their sums cancel in the difference.
        if (!ballistic.Hamiltonian.Model.HasAllChannels)
        {
            var refined = trials.Solve(basis, cells, refineChannels: true);
            shorterOhms = refined.Ohms;
            basis = refined.Device.Basis;
        }

        double longerOhms = trials.Solve(basis, 2 * cells, refineChannels: false).Ohms;
        double ohmsPerCell = (longerOhms - shorterOhms) / cells;

        // A cell of length a, resistance R and N carriers has the mobility a² / (R e N).
        double period = CentimetresPerAngstrom * basis.Crystal.Period.Angstroms;
        double mobility = period * period / (ohmsPerCell * Constants.ElementaryCharge * carriers);
        var meanFreePath = ballisticOhms / ohmsPerCell * basis.Crystal.Period;
        return new Mobility(mobility, meanFreePath, carriers, ballistic.Warnings(reservoirs));
    }

    /// <summary>A number of cells that is long enough for the resistance to be linear, and that resistance.</summary>
    private static (int Cells, double Ohms) FindDiffusiveLength(Trials trials, CellBasis basis, double ballisticOhms)
    {
        // With the mean free path λ, R(L) = R(0) (1 + L/λ). So each trial shows how far to scale the length.
        int cells = FirstCells;
        double ohms = trials.Solve(basis, cells, refineChannels: false).Ohms;
        while (ohms < (1 + DiffusivePaths) * ballisticOhms)
        {
            double paths = Math.Max((ohms / ballisticOhms) - 1, FewestPaths);
            double growth = Math.Min(LengthMargin * DiffusivePaths / paths, MostGrowth);
            cells = (int)Math.Ceiling(cells * growth);
            if (cells > MostCells)
            {
                throw Guard.Refusal(
                    $"The mean free path is over {MostCells / PathsInLongestTrial} cells. Raise the deformation " +
                    $"potentials by a factor, and multiply the result by its square.");
            }

            ohms = trials.Solve(basis, cells, refineChannels: false).Ohms;
        }

        return (cells, ohms);
    }

    private static DeviceHamiltonian Flat(CellBasis basis, int cells, RunControl control) =>
        DeviceHamiltonian.InAxialPotential(basis, cells, _ => default, control);

    /// <summary>Finds the resistance of any length in a flat potential, between the same two contacts.</summary>
    private sealed class Trials(Phonons phonons, Reservoirs reservoirs, double volts, RunControl control)
    {
        /// <summary>The resistance, and the device with the channels that gave it.</summary>
        public (double Ohms, DeviceHamiltonian Device) Solve(CellBasis basis, int cells, bool refineChannels)
        {
            control.Report(Stage.Current, $"Finding the resistance of {cells} cells");
            var transport = new PhononTransport(phonons);
            var device = Flat(basis, cells, control);
            var (spectrum, lowest, highest) = refineChannels
                ? transport.Solve(device, reservoirs, [], control)
                : transport.SolveInOwnChannels(device, reservoirs, [], control);
            device.Require(lowest, highest);
            return (volts / spectrum.Amperes, spectrum.System.Device);
        }
    }
}
