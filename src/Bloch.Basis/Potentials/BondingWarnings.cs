namespace Bloch;

/// <summary>Finds dangling bonds, and atoms whose bonding a built-in potential was not fitted to.</summary>
internal static class BondingWarnings
{
    // Degrees by which the mean bond angle of a curved sheet is below 120°: 0.43 in the (13,0) tube, which is 1 nm
    // wide. Kurokawa's gap is a fifth below Mayer's there, a fifth of it in the (10,0) tube, and zero in the (7,0).
    private const double MostBending = 0.4;

    /// <param name="bonding">The atoms.</param>
    /// <param name="set">Their potentials.</param>
    /// <param name="differing">Those to judge, if they are not a period but the differing part of a stretch.</param>
    public static IEnumerable<ResultWarning> Of(Bonding bonding, PseudopotentialSet set, int[]? differing = null)
    {
        var atoms = bonding.Atoms;
        int[] all = differing ?? [.. Enumerable.Range(0, atoms.Count)];
        string where = differing is null ? "in a period" : "in the stretch";
        string Name(int i) => atoms[i].Name(i);

        int[] unsaturated = [.. all.Where(i => bonding.DanglingBonds(i) > 0)];
        if (unsaturated.Length > 0)
        {
            int missing = unsaturated.Sum(bonding.DanglingBonds);
            yield return new(WarningKind.DanglingBonds,
                $"There are dangling bonds, {missing} {where}, the first on {Name(unsaturated[0])}. Their states "
                + $"may lie in the gap or close it. Saturate them with hydrogen.",
                ("bonds", missing), ("atoms", unsaturated.Length));
        }

        foreach (var misfits in all.GroupBy(i => Misfit(bonding, set, i)).Where(group => group.Key is not null))
        {
            yield return new(WarningKind.OutsideFit,
                $"The potential does not suit {misfits.Count()} of {all.Length} atoms, the first being "
                + $"{Name(misfits.First())}. {misfits.Key}",
                ("atoms", misfits.Count()));
        }

        int[] sheet = [.. all.Where(i => IsGraphitic(bonding, i) && Uses(set, PseudopotentialSet.Kurokawa, "C"))];
        if (sheet.Length > 0 && sheet.Average(bonding.MeanAngle) < 120 - MostBending)
        {
            yield return new(WarningKind.OutsideFit,
                $"The sp2 carbon is curved, with a mean bond angle of {sheet.Average(bonding.MeanAngle):F1}°. "
                + $"Kurokawa's set narrows or closes the gap of such a sheet. For a bare tube, take Mayer's.",
                ("atoms", sheet.Length));
        }
    }

    /// <summary>Whether an atom is an sp² carbon with three bonds, as in graphite.</summary>
    public static bool IsGraphitic(Bonding bonding, int atom) =>
        bonding.HybridOf(atom) == Hybrid.Sp2 && bonding.Neighbours(atom).Count == 3;

    // Why the atom's potential does not suit it, with the cure; null if it does, or if it is the user's own.
    private static string? Misfit(Bonding bonding, PseudopotentialSet set, int atom)
    {
        string element = bonding.Atoms[atom].Element;
        bool BondsOnlyTo(params string[] partners) =>
            bonding.Neighbours(atom).All(n => partners.Contains(bonding.Atoms[n.Index].Element));

        // Hydrogen is fitted on an atom of the host, and the host among its own kind and hydrogen.
        bool BondsAsIn(string host) => element == "H" ? BondsOnlyTo(host) : BondsOnlyTo(host, "H");

        if (Uses(set, PseudopotentialSet.Mayer, element) && !(IsGraphitic(bonding, atom) && BondsOnlyTo("C")))
        {
            return "Mayer's carbon has only the π electron of an sp2 atom between three others, so σ bands are "
                + "missing. Take Kurokawa's set.";
        }

        if (Uses(set, PseudopotentialSet.Kurokawa, element) && (bonding.HybridOf(atom) == Hybrid.Sp || !BondsAsIn("C")))
        {
            return "Kurokawa's set is for sp2 and sp3 carbon and the hydrogen on it, not for straight chains or bonds "
                + "to other elements. Check the bands against another method.";
        }

        if (Uses(set, PseudopotentialSet.Zunger, element) && (bonding.Neighbours(atom).Count > 4 || !BondsAsIn("Si")))
        {
            return "Zunger's set is for silicon with four bonds and the hydrogen on it, not for more bonds or bonds "
                + "to other elements. Check the bands against another method.";
        }

        return null;
    }

    private static bool Uses(PseudopotentialSet set, PseudopotentialSet builtIn, string element) =>
        builtIn.Potentials.TryGetValue(element, out var potential) && set.Potentials[element] == potential;
}
