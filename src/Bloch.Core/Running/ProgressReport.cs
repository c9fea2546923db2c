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

    /// <summary>Integrating the current.</summary>
    Current,
}

/// <summary>Says that a piece of work begins. It lasts until the next report.</summary>
public sealed record ProgressReport
{
    internal ProgressReport(Stage stage, string message) => (Stage, Message) = (stage, message);

    /// <summary>The stage that the work belongs to.</summary>
    public Stage Stage { get; }

    /// <summary>One line for people to read. Its wording may change between releases.</summary>
    public string Message { get; }
}
