namespace Bloch.IO;

/// <summary>Which atoms are joined: those nearer than the sum of their covalent radii and a margin.</summary>
internal sealed class Bonds
{
    /// <summary>The margin of a chemical bond, Å.</summary>
    public const double Covalent = 0.45;

    /// <summary>The margin of a van der Waals contact, such as that between the walls of two tubes, Å.</summary>
    public const double Contact = 2;

    // Rounded covalent radii in picometres, from hydrogen to radon, one row of the periodic table after another.
    private static readonly int[] Picometres =
    [
        30, 30,
        130, 95, 85, 75, 70, 65, 60, 60,
        165, 140, 120, 110, 105, 105, 100, 105,
        205, 175, 170, 160, 155, 140, 140, 130, 125, 125, 130, 120, 120, 120, 120, 120, 120, 115,
        220, 195, 190, 175, 165, 155, 145, 145, 140, 140, 145, 145, 140, 140, 140, 140, 140, 140,
        245, 215, 205, 205, 205, 200, 200, 200, 200, 195, 195, 190, 190, 190, 190, 185, 185,
        175, 170, 160, 150, 145, 140, 135, 135, 130, 145, 145, 150, 140, 150, 150,
    ];

    private readonly Site[] sites;
    private readonly double[] radii;
    private readonly double margin;
    private readonly NeighbourSearch search;
    private readonly List<(int Index, Cartesian Step)> near = [];

    public Bonds(Site[] sites, Cartesian[] periodic, double margin = Covalent)
    {
        (this.sites, this.margin) = (sites, margin);
        radii = [.. sites.Select(s => Elements.AtomicNumber(s.Element))
            .Select(z => z <= Picometres.Length ? Picometres[z - 1] / 100.0 : 2)];
        search = Lattices.Search(sites, periodic, (2 * radii.Max()) + margin);
    }

    /// <summary>The atoms joined to one, with the step to each. The next call overwrites the list.</summary>
    public List<(int Index, Cartesian Step)> Of(int atom)
    {
        search.Find(sites[atom].Position, near);
        near.RemoveAll(n =>
            n.Step.Norm >= radii[atom] + radii[n.Index] + margin || (n.Index == atom && n.Step.Norm < 1e-3));
        return near;
    }

    /// <summary>Refuses atoms that lie on each other, which also bounds the number of anything's neighbours.</summary>
    public static void RejectOverlaps(Snapshot file, Site[] sites, Cartesian[] periodic, string cure)
    {
        var search = Lattices.Search(sites, periodic, Crystal.ClosestApproach);
        var near = new List<(int Index, Cartesian Step)>();
        for (int i = 0; i < sites.Length; i++)
        {
            search.Find(sites[i].Position, near);
            foreach (var (j, step) in near.Where(n => n.Index != i))
            {
                string how = (sites[j].Position - sites[i].Position - step).Norm > 0.1 ? " across the cell's boundary"
                    : "";
                throw file.Error(sites[j],
                    $"Two atoms overlap: {sites[i]} and {sites[j]} are {step.Norm:0.###} Å apart{how}. {cure}");
            }
        }
    }
}
