namespace Bloch.Studies;

/// <summary>Picks the built-in potentials of a material, with cures that a study can follow.</summary>
internal static class PotentialChoice
{
    private static readonly Dictionary<PotentialSet, PseudopotentialSet> Sets = new()
    {
        [PotentialSet.Kurokawa] = PseudopotentialSet.Kurokawa,
        [PotentialSet.Mayer] = PseudopotentialSet.Mayer,
        [PotentialSet.Zunger] = PseudopotentialSet.Zunger,
    };

    /// <param name="section">The material.</param>
    /// <param name="sourceKey">The key that its atoms come from.</param>
    /// <param name="crystal">A period of its source.</param>
    /// <param name="stretch">All its atoms, if it has defects or junctions.</param>
    public static (string Name, PseudopotentialSet Set) For(
        MaterialSection section, string sourceKey, Crystal crystal, WireStretch? stretch)
    {
        var atoms = stretch?.Atoms ?? crystal.Atoms;
        string[] elements = [.. atoms.Select(atom => atom.Element).Distinct().Order(StringComparer.Ordinal)];
        if (!Sets.Values.Any(set => elements.All(set.Potentials.ContainsKey)))
        {
            var held = Sets.Select(set => $"{NameOf(set.Key)} has {string.Join(" and ", set.Value.Potentials.Keys)}");
            var best = Sets.Values.MaxBy(set => atoms.Count(atom => set.Potentials.ContainsKey(atom.Element)))!;
            var odd = atoms.First(atom => !best.Potentials.ContainsKey(atom.Element));
            throw new StudyException(sourceKey,
                $"no set has all of {string.Join(", ", elements)}: {string.Join(", ", held)}. The first atom that " +
                $"does not fit is {odd.Element} at {odd.Position}. Give atoms of one set's elements, or a " +
                $"Quantum ESPRESSO run of them as material.espresso.");
        }

        var suitedSet = stretch is null ? PseudopotentialSet.For(crystal) : PseudopotentialSet.For(stretch);
        var suited = Sets.Single(set => set.Value == suitedSet).Key;
        var chosen = section.Potentials ?? suited;
        if (elements.FirstOrDefault(element => !Sets[chosen].Potentials.ContainsKey(element)) is { } missing)
        {
            throw new StudyException(
                "material.potentials", $"an atom is {missing}, which this set lacks. Give {NameOf(suited)}.");
        }

        return (NameOf(chosen), Sets[chosen]);
    }

    private static string NameOf(PotentialSet set) => set.ToString().ToLowerInvariant();
}
