namespace Bloch.IO;

/// <summary>Finds the wire in a frame: its axis, its atoms in one piece, and its shortest period.</summary>
internal sealed class WireFinder(Snapshot file, StructureOptions options, double tolerance)
{
    /// <summary>How far the Period option may be from the true period, as it is typed with few decimals, Å.</summary>
    public const double PeriodRounding = 0.02;

    // Pieces that no bond joins, such as the walls of a double tube, are joined by ever longer contacts.
    private static readonly double[] Margins = [1.2, Bonds.Contact, 3.5];

    public Wire Find()
    {
        if (!Lattices.IsSound(file.Periodic))
        {
            throw file.Error(
                $"The lattice vectors {string.Join(", ", file.Periodic)} make a cell too thin for atoms. Check them and their unit, which must be angstrom.");
        }

        Bonds.RejectOverlaps(file, file.Sites, file.Periodic,
            "Remove the duplicate, or check the cell, and that lengths are in angstrom.");
        var (periodic, network) = Trace();
        if (network.Dimensions > 1)
        {
            throw file.Error(
                $"The file holds no wire but a {(network.Dimensions == 2 ? "sheet or slab" : "bulk crystal")}: its bonds run on in {network.Dimensions} directions. A wire repeats along one, with vacuum around it.");
        }

        if (network.Dimensions == 0 && options is { Axis: not null, Period: null })
        {
            network = Margins.Select(m => new Network(file.Sites, periodic, m)).FirstOrDefault(n => n.Dimensions == 1)
                ?? network;
        }

        Wire wire = network.Dimensions == 1 ? Endless(network, periodic) : Finite(network, periodic);
        return Folding.Shortest(file, wire, tolerance, mustBeClear: options.Period is null);
    }

    // A file may wrap its atoms into the cell along vectors that it does not call periodic.
    private (Cartesian[] Periodic, Network Network) Trace()
    {
        var declared = new Network(file.Sites, file.Periodic, Bonds.Covalent);
        if (declared.Pieces.Count > 1 && file.Periodic.Length is 1 or 2 && Lattices.IsSound(file.Lattice))
        {
            var wrapped = new Network(file.Sites, file.Lattice, Bonds.Covalent);
            if (wrapped.Pieces.Count < declared.Pieces.Count && wrapped.Dimensions == 1
                && file.Periodic.Any(v => Lattices.AreParallel(v, wrapped.Repeat)))
            {
                return (file.Lattice, wrapped);
            }
        }

        return (file.Periodic, declared);
    }

    private Wire Endless(Network network, Cartesian[] periodic)
    {
        Cartesian repeat = network.Repeat;
        if (options.Direction is { } axis && !Lattices.AreParallel(axis, repeat))
        {
            throw file.Error(
                $"The wire runs along {repeat}, but the Axis option is {axis}. Correct the option, or drop it.");
        }

        if (options.Axis is null && file.Periodic.Length > 1
            && new Network(file.Sites, periodic, Bonds.Contact).Dimensions > 1)
        {
            throw file.Error(
                $"The wire along {repeat} touches its periodic images, as in a bundle or a crystal of chains. To take one wire by itself, set the Axis option to that vector.");
        }

        var wire = new Wire(Join(network, periodic), repeat);
        if (options.Period?.Angstroms is not { } period)
        {
            return wire;
        }

        int copies = (int)Math.Max(1, Math.Round(repeat.Norm / period));
        return Math.Abs((repeat.Norm / copies) - period) <= PeriodRounding
            ? Folding.Divide(file, wire, copies, tolerance)
            : throw file.Error(
                $"The cell is {repeat.Norm:G7} Å long, which is no multiple of the Period option, {period} Å. Correct the option, or drop it.");
    }

    private Wire Finite(Network network, Cartesian[] periodic)
    {
        if (options.Period?.Angstroms is { } period)
        {
            // The atoms of a single period may be bonded only through the next, so they need not be one piece yet.
            Site[] sites = periodic.Length > 0 && network.Pieces.Count == 1 ? network.Whole : file.Sites;
            Wire wire = new FinitePiece(file, sites, tolerance).Fold(period, options.Direction);
            return wire with { Sites = Join(new Network(wire.Sites, [wire.Repeat], Bonds.Covalent), [wire.Repeat]) };
        }

        if (file.Sites.Length > 1 && network.Pieces.Count == file.Sites.Length)
        {
            throw file.Error(
                $"The file holds no wire: no two atoms are near enough to bond. Check that lengths are in angstrom; for a chain that is meant to be this loose, set the Axis option.");
        }

        string what = file.Lattice.Length == 0 ? "it gives no lattice, so its atoms are finite"
            : file.Periodic.Length == 0 ? "it marks no direction as periodic, so its atoms are finite"
            : network.Pieces.Count == 1 ? "its atoms are one finite molecule, not bonded to the next cell's"
            : FormattableString.Invariant(
                $"its atoms are {network.Pieces.Count} finite molecules, and no bonds run on from cell to cell");
        string cure = network.Pieces.Count == 1
            && new FinitePiece(file, network.Whole, tolerance).GuessPeriod() is { } guess
            ? FormattableString.Invariant(
                $"They seem to repeat every {guess:0.####} Å: set the Period option to that for the endless wire.")
            : "If they are one period of a wire, or a longer piece of it, set the Period option.";
        throw file.Error($"The file holds no wire with a period: {what}. {cure}");
    }

    private Site[] Join(Network network, Cartesian[] periodic)
    {
        for (int i = 0; i < Margins.Length && network.Pieces.Count > 1; i++)
        {
            var wider = new Network(network.Whole, periodic, Margins[i]);
            network = wider.Dimensions == 1 ? wider : network;
        }

        Site[] apart = [.. network.Pieces.OrderByDescending(p => p.Count).Skip(1).SelectMany(p => p).Order()
            .Select(i => network.Whole[i])];
        return apart.Length == 0 ? network.Whole : throw file.Error(apart[0],
            $"Some atoms are apart from the wire, or lie between it and its images: {Site.List(apart)}. Correct or remove them.");
    }
}
