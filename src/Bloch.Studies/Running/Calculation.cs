namespace Bloch.Studies;

/// <summary>One piece of a study's work, for one of its cases, checked and ready to run. Immutable.</summary>
public abstract class Calculation
{
    internal Calculation(StudyCase studyCase, Material material)
    {
        Case = studyCase;
        Material = material;
    }

    /// <summary>The values that it is for.</summary>
    public StudyCase Case { get; }

    /// <summary>The atoms and their potentials, for people to read.</summary>
    public string MaterialDescription => Material.ToString();

    /// <summary>What will be computed, for people to read.</summary>
    public abstract string Description { get; }

    internal Material Material { get; }

    /// <summary>A rough estimate of the memory that it needs besides its material's basis.</summary>
    internal virtual double Bytes => 0;

    /// <summary>Does the work.</summary>
    /// <param name="options">Those of the study. They name ranks only if those share this very calculation.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    /// <param name="begun">Is called once any saved work is known to be for these inputs.</param>
    internal abstract CalculationResult Run(StudyOptions options, RunControl control, Action begun);

    /// <summary>Such as "1 energy" or "5 energies".</summary>
    internal static string Count(int count, string one, string several) => $"{count} {(count == 1 ? one : several)}";
}

/// <summary>What one <see cref="Calculation"/> has found. Immutable.</summary>
public abstract class CalculationResult
{
    internal CalculationResult(Calculation calculation) => Calculation = calculation;

    /// <summary>The calculation.</summary>
    public Calculation Calculation { get; }

    /// <summary>The gap of the source's lead, if it was found.</summary>
    public abstract Energy? Gap { get; }

    /// <summary>What may make it unreliable, each with where it arose.</summary>
    public abstract IReadOnlyList<(string Where, ResultWarning Warning)> Warnings { get; }

    /// <summary>The band edges of that lead from the vacuum level, if they were found.</summary>
    internal BandEdges? Edges { get; init; }

    /// <summary>The values that it is for.</summary>
    public StudyCase Case => Calculation.Case;
}
