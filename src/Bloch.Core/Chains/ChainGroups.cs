namespace Bloch;

/// <summary>Joins the chains of parities that a device does not conserve, though its crystal does.</summary>
internal static class ChainGroups
{
    /// <summary>The chains that belong together if only some mirrors are kept.</summary>
    public static Chain[][] Under(IReadOnlyList<Chain> chains, Mirrors kept)
    {
        if (chains.All(chain => kept.HasFlag(chain.Channel.Odd)))
        {
            return [.. chains.Select(chain => new[] { chain })];
        }

        return [.. chains.GroupBy(chain => Masked(chain.Channel, kept)).Select(group => group.ToArray())];
    }

    /// <summary>One bare chain for such a group, with its energies counted from a zero in eV.</summary>
    public static Chain Join(Chain[] parts, Mirrors kept, double zero)
    {
        // Equal cells stay one object, by which their integrals and their products are shared.
        var joined = new Dictionary<ChainCell[], ChainCell>(SequenceComparer<ChainCell>.Instance);
        var cells = new ChainCell[parts[0].Cells.Count];
        for (int c = 0; c < cells.Length; c++)
        {
            ChainCell[] own = Array.ConvertAll(parts, part => part.Cells[c]);
            if (!joined.TryGetValue(own, out var cell))
            {
                cell = ChainCell.Join(own).CountedFrom(zero);
                joined[own] = cell;
            }

            cells[c] = cell;
        }

        return new(cells, Masked(parts[0].Channel, kept), potential: null);
    }

    private static Channel Masked(Channel channel, Mirrors kept) => channel with { Odd = channel.Odd & kept };
}
