namespace Bloch;

/// <summary>The self-consistent loop ran out of steps. Points that a sweep has already yielded stay valid.</summary>
public sealed class ConvergenceException : InvalidOperationException
{
    internal ConvergenceException(Bias bias, IReadOnlyList<Energy> residuals, Energy tolerance)
        : base($"The potential at {bias} has not converged after {residuals.Count} steps: the last would move it by " +
            $"{residuals[^1]}, and the tolerance is {tolerance}. Raise SelfConsistencyOptions.MaxSteps, approach " +
            "this bias in smaller steps, or change the leads: lengthen them, or dope them more, if nearby points " +
            "warn of their screening.")
    {
        Bias = bias;
        Residuals = residuals;
    }

    /// <summary>The point that failed.</summary>
    public Bias Bias { get; }

    /// <summary>For each step, the largest change in the potential energy that it asked for.</summary>
    public IReadOnlyList<Energy> Residuals { get; }
}
