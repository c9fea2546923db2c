using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The part Σ |β⟩ q ⟨β| of the overlap that falls to one cell. Each atom's whole augmentation charge counts in the cell
/// that holds the atom.
/// </summary>
internal static class CellAugmentation
{
    // A picture of a density spreads an atom's charge as a Gaussian, as wide as this share of its projectors' reach.
    private const double WidthOverReach = 0.3;

    /// <summary>The ultrasoft and PAW ions that add to the overlap of a cell, with z counted from its start.</summary>
    /// <param name="element">Its hats.</param>
    /// <param name="nodes">
    /// The crystal of each of its nodes, where that crystal's z = 0 lies in the cell, and whether it is a supercell.
    /// </param>
    public static PlacedIon[] IonsOf(
        Element element, params (IKnownOperator? Crystal, double Origin, bool IsWide)[] nodes)
    {
        IEnumerable<PlacedIon> Reaching(int node, double from, double to)
        {
            var (crystal, origin, _) = nodes[node];
            var ions = crystal?.IonsReaching(from - origin, to - origin) ?? [];
            return ions.Where(ion => ion.Ion.Projectors.Charges is not null).Select(ion => ion.Moved(origin));
        }

        // Where a supercell meets a lead their atoms differ a little. Only one set gives an overlap that is positive.
        int own = Math.Max(0, Array.FindIndex(nodes, node => !node.IsWide));
        List<PlacedIon> all = [.. Reaching(own, 0, element.Length).Where(ion => NodeBeyond(ion, element) is null)];

        // An atom of the next cell may reach onto the ramp, and then its own cell has not all of its term.
        for (int node = 0; node < nodes.Length && element.HasRamp; node++)
        {
            var reaching = Reaching(node, element.RampStart, element.RampEnd);
            all.AddRange(reaching.Where(ion => NodeBeyond(ion, element) == node));
        }

        return [.. all];
    }

    /// <summary>What one of those ions adds between the cell's waves under their hats.</summary>
    public static IEnumerable<Augmentation> Of(PlacedIon ion, Element element, ProjectorMoments moments)
    {
        var charges = ion.Ion.Projectors.Charges!.Value;
        double width = WidthOverReach * ion.Ion.Projectors.Reach;
        yield return new(ion.Place, width, SideBySide(moments.UnderOwnHat(0), moments.UnderOwnHat(1)), charges);

        // The cell that holds such an atom has counted it as if the hat of the node between them were flat all over it.
        if (NodeBeyond(ion, element) is { } node)
        {
            Dense Flat(int end) => Blas.Scaled(moments.WithoutHat(end), end == node ? 1 : 0);
            yield return new(ion.Place, width, SideBySide(Flat(0), Flat(1)), Blas.Scaled(charges, -1));
        }
    }

    /// <summary>The node beyond which an ion lies; null if it is within the cell.</summary>
    private static int? NodeBeyond(PlacedIon ion, Element element)
    {
        double z = ion.Place.Z + Crystal.OnPlane;
        if (z < 0)
        {
            return 0;
        }

        return z >= element.Length ? 1 : null;
    }

    private static Dense SideBySide(Dense left, Dense right)
    {
        var both = Dense.Zeros(left.Rows, left.Columns + right.Columns, left.IsComplex);
        Blas.Copy(left, both.ColumnRange(0, left.Columns));
        Blas.Copy(right, both.ColumnRange(left.Columns, right.Columns));
        return both;
    }
}
