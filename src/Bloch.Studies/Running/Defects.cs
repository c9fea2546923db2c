namespace Bloch.Studies;

/// <summary>Puts the defects of a study into a perfect wire or sheet.</summary>
internal static class Defects
{
    // Å. So much perfect wire lies beyond the outermost defect, so that no edit needs to lengthen the stretch.
    private const double Margin = 40;

    /// <summary>
    /// The stretch, and how far its z = 0 of the defects lies from its centre. Null if nothing changed.
    /// </summary>
    public static (WireStretch? Stretch, Length Origin) In(Crystal crystal, DefectsSection defects)
    {
        if ((defects.Roughness is null) != (defects.RoughLengthNm is null))
        {
            throw new StudyException("defects", "rough edges need both roughness and rough_length_nm. Give both.");
        }

        var vacancies = defects.VacanciesAngstrom ?? [];
        var turnedBonds = defects.StoneWalesAngstrom ?? [];
        var halfRough = Length.FromNanometres(defects.RoughLengthNm ?? 0) / 2;
        double reach = vacancies.Concat(turnedBonds).Select(at => Math.Abs(at[2])).Append(halfRough.Angstroms).Max();
        int halfCells = (int)Math.Ceiling((reach + Margin) / crystal.Period.Angstroms) + 2;
        var origin = halfCells * crystal.Period;
        Position Placed(IReadOnlyList<double> at) => Position.FromAngstroms(at[0], at[1], at[2] + origin.Angstroms);

        var stretch = WireStretch.Of(crystal, 2 * halfCells);
        if (defects.Roughness is { } chance)
        {
            stretch = stretch.WithRoughEdges(origin - halfRough, origin + halfRough, chance, defects.Seed ?? 0);
        }

        foreach (var at in turnedBonds)
        {
            stretch = stretch.WithStoneWales(Placed(at));
        }

        if (vacancies.Count > 0)
        {
            // All are found first, so that a place does not pick the hydrogen that caps another's bonds.
            int[] atoms = [.. vacancies.Select(at => stretch.AtomNear(Placed(at))).Distinct()];
            stretch = stretch.Without(atoms, defects.Passivate ?? false);
        }

        return stretch.DifferingPart is null ? default : (stretch, origin - stretch.Centre);
    }
}
