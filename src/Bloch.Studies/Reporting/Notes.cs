namespace Bloch.Studies;

/// <summary>What a reader must know of a result before publishing it.</summary>
internal static class Notes
{
    /// <summary>Any failure, and then one note for each kind of warning, each with its case.</summary>
    public static IEnumerable<string> Of(CalculationResult result)
    {
        string label = result.Case.Scanned.Count > 0 ? $"{result.Case}: " : "";
        if (result is TransistorResult { Failure: { } failure })
        {
            yield return label + Wording.ForStudy(failure);
        }

        foreach (var alike in result.Warnings.GroupBy(each => each.Warning.Kind))
        {
            // The last point is the one that is furthest on, where most warnings are at their worst.
            var (where, warning) = alike.Last();
            int others = alike.DistinctBy(each => each.Where).Count() - 1;
            string more = others > 0
                ? $", and likewise at {Calculation.Count(others, "other point", "other points")}"
                : "";
            string place = where == "" ? "" : $" (At {where}{more}.)";
            yield return $"{label}{Wording.ForStudy(warning.Message)}{place}";
        }
    }
}
