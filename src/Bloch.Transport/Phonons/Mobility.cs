namespace Bloch;

/// <summary>How a long, uniform wire or sheet conducts in a weak field, when phonons scatter. Immutable.</summary>
public sealed class Mobility
{
    private const int FirstCells = 16, MostCells = 4096;

    // The resistance is taken to be linear in length beyond this many mean free paths.
    private const double Diffusive = 2;

    private Mobility(double mobility, Length path, double carriers, IReadOnlyList<ResultWarning> warnings) =>
        (SquareCentimetresPerVoltSecond, MeanFreePath, CarriersPerCell, Warnings) =
        (mobility, path, carriers, warnings);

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
        control ??= RunControl.Default;
        var half = Energy.FromElectronVolts(0.01 * Constants.Boltzmann * temperature.Kelvins);
        var reservoirs = new Reservoirs(fermiLevel + half, fermiLevel - half, temperature);
        double volts = 2 * half.ElectronVolts;
        DeviceHamiltonian Flat(CellBasis own, int cells) =>
            DeviceHamiltonian.InAxialPotential(own, cells, _ => default, control);
        var clean = new OpenSystem(Flat(basis, 1));
        double ballistic = volts / clean.Current(reservoirs, control).Amperes;
        double carriers = clean.Electrons(reservoirs, control).PerCell[0] + clean.Holes(reservoirs, control).PerCell[0];
        (double Ohms, DeviceHamiltonian Device) Resistance(CellBasis own, double cells, bool refine)
        {
            control.Report(Stage.Current, $"Finding the resistance of {cells} cells");
            var transport = new PhononTransport(phonons);
            var device = Flat(own, (int)cells);
            var (spectrum, lowest, highest) = refine ? transport.Solve(device, reservoirs, [], control)
                : transport.SolveInOwnChannels(device, reservoirs, [], control);
            device.Require(lowest, highest);
            return (volts / spectrum.Amperes, spectrum.System.Device);
        }

        // The length is scaled by what each trial has shown of the mean free path.
        double cells = FirstCells, near = Resistance(basis, cells, refine: false).Ohms;
        while (near < (1 + Diffusive) * ballistic)
        {
            cells = Math.Ceiling(cells * Math.Min(1.3 * Diffusive / Math.Max((near / ballistic) - 1, 1e-9), 16));
            if (cells > MostCells)
            {
                throw Guard.Refusal(
                    $"The mean free path is over {MostCells / 3} cells. Raise the deformation potentials by a " +
                    $"factor, and multiply the result by its square.");
            }

            near = Resistance(basis, cells, refine: false).Ohms;
        }

        // Both lengths take the same channels, so that the errors of their sums cancel in the difference.
        if (!clean.Hamiltonian.Model.HasAllChannels)
        {
            (near, var refined) = Resistance(basis, cells, refine: true);
            basis = refined.Basis;
        }

        double perCell = (Resistance(basis, 2 * cells, refine: false).Ohms - near) / cells;
        double period = 1e-8 * basis.Crystal.Period.Angstroms;
        return new(period * period / (perCell * Constants.ElementaryCharge * carriers),
            ballistic / perCell * basis.Crystal.Period, carriers, clean.Warnings(reservoirs));
    }
}
