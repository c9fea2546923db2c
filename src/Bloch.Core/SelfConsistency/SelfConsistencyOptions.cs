namespace Bloch;

/// <summary>Settings of the self-consistent loop.</summary>
public sealed record SelfConsistencyOptions
{
    // eV. Changes of the potential below this are lost in the noise of the energy integrals.
    private const double LeastTolerance = 1e-8;

    // Å. The finest grid that suits atomic orbitals.
    private const double LeastSpacing = 0.1;

    // Å. The coarsest grid that suits them.
    private const double LargestSpacing = 4;

    // No current changes faster with the potential than exp(−U/kT). So a tolerance of this many eV, for each kelvin and
    // each unit of relative error, keeps even the last residual within that error.
    private const double TolerancePerKelvin = 1.0 / 15_000;

    // K. In colder devices the width of the levels limits that steepness, and not kT.
    private const double SteepestTemperature = 3;

    private readonly Energy? tolerance;

    /// <summary>The paper's loop: one linear Newton step at a time, and DIIS over the last five, to 1e-6 eV.</summary>
    public static SelfConsistencyOptions AsPublished { get; } = new()
    {
        NonlinearResponse = false,
        Mixer = new DiisMixer(history: 5),
        Tolerance = Energy.FromElectronVolts(1e-6),
    };

    /// <summary>
    /// A point has converged when a step would move the potential energy by at most this, anywhere. Unless it is set,
    /// it follows from the simulation's accuracy and temperature: by default it is 1e-4 eV.
    /// </summary>
    public Energy Tolerance
    {
        get => tolerance ?? ToleranceFor(Accuracy.DefaultRelativeError, Reservoirs.RoomTemperature);
        init
        {
            if (!(value.ElectronVolts >= LeastTolerance))
            {
                throw Guard.Bad(nameof(Tolerance),
                    $"A tolerance of {value} is below the noise of the energy integrals. Give 1e-8 eV or more.");
            }

            tolerance = value;
        }
    }

    /// <summary>The most steps for one point, those at intermediate biases and temperatures included.</summary>
    public int MaxSteps { get; init => field = Guard.AtLeast(value, 1, "the number of steps"); } = 600;

    /// <summary>The stage that chooses the next potential. The default, null, is a <see cref="DiisMixer"/>.</summary>
    public IMixer? Mixer { get; init; }

    /// <summary>
    /// Whether each step solves the whole semiclassical Poisson problem, with the charge rising as a Fermi gas would.
    /// False takes only its first, linear, Newton step.
    /// </summary>
    public bool NonlinearResponse { get; init; } = true;

    /// <summary>The distance across the wire between the nodes that carry charge. Along it, it is double.</summary>
    public Length GridSpacing
    {
        get;
        init
        {
            if (value.Angstroms is not (>= LeastSpacing and <= LargestSpacing))
            {
                throw Guard.Bad(nameof(GridSpacing),
                    $"A grid spacing of {value} does not suit atomic orbitals. Give 0.1 Å to 4 Å.");
            }

            field = value;
        }
    } = Length.FromAngstroms(FoldedGrid.DefaultSpacing);

    /// <summary>The same, with the tolerance that suits a relative error of the current unless one is set.</summary>
    internal SelfConsistencyOptions For(double relativeError, Temperature temperature) =>
        this with { Tolerance = tolerance ?? ToleranceFor(relativeError, temperature.Kelvins) };

    // Rounding keeps the last bits out of the settings by which saved work is recognised.
    private static Energy ToleranceFor(double relativeError, double kelvins) => Energy.FromElectronVolts(
        Math.Round(relativeError * TolerancePerKelvin * Math.Max(kelvins, SteepestTemperature), 14));
}
