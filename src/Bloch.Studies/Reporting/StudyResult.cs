using System.Text;
using Bloch.IO;

namespace Bloch.Studies;

/// <summary>What a study has found, as objects, tables and pictures. Immutable.</summary>
public sealed class StudyResult
{
    internal StudyResult(StudyPlan plan, IReadOnlyList<CalculationResult> results)
    {
        Study = plan.Study;
        Results = results;
    }

    /// <summary>The study.</summary>
    public Study Study { get; }

    /// <summary>The result of each calculation, in the order of the plan.</summary>
    public IReadOnlyList<CalculationResult> Results { get; }

    /// <summary>Those of the transistors.</summary>
    public IReadOnlyList<TransistorResult> Transistors => [.. Results.OfType<TransistorResult>()];

    /// <summary>The tables that have something to show, such as "figures" and "curves".</summary>
    public IReadOnlyList<StudyTable> Tables => field ??= StudyTables.Of(Results);

    /// <summary>The pictures: those that compare the cases, and then those of each.</summary>
    public IReadOnlyList<StudyPicture> Pictures => field ??= [.. StudyPictures.Of(Results)];

    /// <summary>
    /// Writes the tables, the pictures and the report into a folder. Each file is replaced in one step.
    /// </summary>
    public void Write(string folder)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        foreach (var table in Tables)
        {
            table.Write(folder);
        }

        var drawn = Pictures.Select(picture => (picture, picture.Write(folder)));
        byte[] page = Encoding.UTF8.GetBytes(new Report(this, [.. drawn]).ToString());
        AtomicFile.Write(Path.Combine(folder, "report.html"), stream => stream.Write(page));
    }
}
