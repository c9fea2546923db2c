namespace Bloch;

/// <summary>The stages of a calculation. Later releases may add more.</summary>
public enum Stage
{
    /// <summary>Solving for the Bloch waves in plane waves.</summary>
    PlaneWaves,

    /// <summary>Integrating the finite-element matrices of the Bloch basis.</summary>
    Basis,

    /// <summary>Reducing the basis to the energy window.</summary>
    Reduction,

    /// <summary>Moving charge and potential between the basis and the grid.</summary>
    Coupling,

    /// <summary>Meshing and solving the electrostatics.</summary>
    Poisson,

    /// <summary>Integrating the charge of the open device.</summary>
    Charge,

    /// <summary>Integrating the current, and estimating its error.</summary>
    Current,
}

/// <summary>Says that a piece of work begins. It lasts until the next report.</summary>
public sealed record ProgressReport
{
    internal ProgressReport(Stage stage, string message)
    {
        Stage = stage;
        Message = message;
    }

    /// <summary>The stage that the work belongs to.</summary>
    public Stage Stage { get; }

    /// <summary>One line for people to read. Its wording may change between releases.</summary>
    public string Message { get; }

    /// <summary>The point of a sweep that is being solved; null before the first, and outside sweeps.</summary>
    public Bias? Bias { get; internal init; }

    /// <summary>The self-consistent step at that point, from 1; 0 before the first.</summary>
    public int Step { get; internal init; }

    /// <summary>The largest change in the potential energy that the step before asked for, if there was one.</summary>
    public Energy? Residual { get; internal init; }

    /// <summary>
    /// A point that has just converged. Under MPI, where a sweep yields its points only at the end, the first rank is
    /// told of every point in this way.
    /// </summary>
    public BiasPoint? Converged { get; internal init; }
}
