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

    /// <summary>The paper's loop: one linear Newton step at a time, and DIIS over the last five.</summary>
    public static SelfConsistencyOptions AsPublished { get; } =
        new() { NonlinearResponse = false, Mixer = new DiisMixer(history: 5) };

    /// <summary>A point has converged when a step would move the potential energy by at most this, anywhere.</summary>
    public Energy Tolerance
    {
        get;
        init
        {
            if (!(value.ElectronVolts >= LeastTolerance))
            {
                throw Guard.Bad(nameof(Tolerance),
                    $"A tolerance of {value} is below the noise of the energy integrals. Give 1e-8 eV or more.");
            }

            field = value;
        }
    } = Energy.FromElectronVolts(1e-6);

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
}
