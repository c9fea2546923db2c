using Bloch.Mpi;

namespace Bloch.Studies;

/// <summary>Where a study keeps its work, and who takes part. No result depends on it.</summary>
public sealed record StudyOptions
{
    /// <summary>
    /// The directory for the waves and each converged point. A study that is run again takes from it whatever is still
    /// for the same inputs. By default nothing is saved.
    /// </summary>
    public string? SavedWork { get; init; }

    /// <summary>
    /// The ranks that share the work. They take whole transistors if there are enough, and hand them over through the
    /// saved work. Otherwise they share the points of each. Only rank 0 gets the results.
    /// </summary>
    public MpiSession? Mpi { get; init; }

    /// <summary>Called as work proceeds, never from two threads at once.</summary>
    public Action<StudyProgress>? Progress { get; init; }

    /// <summary>
    /// Whether it is a single calculation of the tool's. That saves its points in <see cref="SavedWork"/> itself, where
    /// other inputs are refused, and spends no time on a sheet's gap for the sake of a report.
    /// </summary>
    internal bool IsSingleCalculation { get; init; }
}

/// <summary>How far a study has come.</summary>
/// <param name="Case">The case that this is news of.</param>
/// <param name="Finished">How many calculations this process has finished.</param>
/// <param name="Total">How many it has to do.</param>
/// <param name="Report">The work that begins; null if the case itself has just begun or ended.</param>
public sealed record StudyProgress(StudyCase Case, int Finished, int Total, ProgressReport? Report);
