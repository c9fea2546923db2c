using System.Globalization;

namespace Bloch;

/// <summary>
/// An unstructured mesh from the <c>tetgen</c> program, which must be installed. It has the points of the charge grid
/// at which the basis has weight, follows all gates and dielectrics, and grows coarser outward. Immutable.
/// </summary>
public sealed record TetGenMesher : Mesher
{
    /// <summary>The program's name on the search path, or its path. The default is <c>tetgen</c>.</summary>
    public string Program
    {
        get;
        init => field = !string.IsNullOrWhiteSpace(value) ? value : throw Guard.Bad(nameof(Program),
            $"The program's name is blank. Give 'tetgen' or the path to it.");
    } = "tetgen";

    /// <summary>How long the program may take before it is stopped. The default is ten minutes.</summary>
    public TimeSpan Timeout
    {
        get;
        init => field = value > TimeSpan.Zero ? value : throw Guard.Bad(nameof(Timeout),
            $"{value} cannot be a time limit. Give a time above zero.");
    } = TimeSpan.FromMinutes(10);

    /// <summary>
    /// A point of the charge grid becomes a node if some basis function's |u|² there exceeds this fraction of the
    /// largest. Charge on the other points is shared among the nodes around them. The default is 10⁻³.
    /// </summary>
    public double Threshold
    {
        get;
        init => field = value is >= 0 and < 1 ? value : throw Guard.Bad(nameof(Threshold),
            $"{value} cannot be a fraction of the largest weight. Give a value from 0 to below 1.");
    } = 1e-3;

    /// <summary>
    /// The side of a cube six times as large as the largest element. The default is an eighth of the box's shortest
    /// side.
    /// </summary>
    public Length? Spacing { get; init => field = RequireSpacing(value, nameof(Spacing)); }

    /// <summary>The distance between nodes along a gate's straight edges. By default 1/12 of the spacing.</summary>
    public Length? GateSpacing { get; init => field = RequireSpacing(value, nameof(GateSpacing)); }

    internal override Settings Settings => new()
    {
        { "program", Program },
        { "threshold", Threshold },
        { "spacing", Spacing },
        { "gate_spacing", GateSpacing },
    };

    internal override Mesh Build(Electrostatics problem, ChargeGrid? grid, Mirrors mirrors, RunControl control)
    {
        var domain = Mesh.Domain(problem, mirrors);
        double spacing = Spacing?.Angstroms ?? ShortestSide(problem.Box.Bounds) / 8;
        double gateSpacing = GateSpacing?.Angstroms ?? spacing / 12;
        var surfaces = new SurfaceComplex(problem, domain);
        var seeds = new SeedPoints(problem, surfaces);

        // A rough count: 2 nodes to a cube of the spacing, 10 around each seed on an edge, and 4 kB for each.
        double nodes = 2 * domain.Volume / Math.Pow(spacing, 3) + 10 * seeds.EdgeLength / gateSpacing
            + (grid?.Count ?? 0);
        Guard.Fits(4000 * nodes, InvariantText.Of($"A TetGen mesh of {nodes:G3} nodes"),
            "Give TetGenMesher a larger Spacing and GateSpacing.");

        var folder = Directory.CreateTempSubdirectory("bloch-tetgen-");
        try
        {
            string stem = Path.Combine(folder.FullName, "box");
            var points = seeds.Choose(grid, Threshold, gateSpacing);
            File.WriteAllLines(stem + ".poly", PolyFile.Lines(surfaces.Facets(), points));

            // p: follow the surfaces; q: bound the ratio of an element's circumradius to its shortest edge; a: bound
            // its volume; Q and F: write only the .node and .ele files.
            string volume = (Math.Pow(spacing, 3) / 6).ToString("F20", CultureInfo.InvariantCulture);
            TetGenProcess.Run(
                Program, [$"-pq1.2a{volume}QF", "box.poly"], folder.FullName, Timeout, control.Cancellation);
            return new UnstructuredMesh(problem, mirrors, ReadOutput(stem + ".1"), SurfaceComplex.Sag, "TetGen's mesh");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private Tetrahedra ReadOutput(string stem)
    {
        try
        {
            return TetGenReader.Read(stem, 1);
        }
        catch (Exception e) when (e is FileNotFoundException or InvalidDataException)
        {
            throw new InvalidOperationException(
                $"'{Program}' ended without a usable mesh ({e.Message}) Check that it is TetGen 1.5 or later, " +
                $"{TetGenProcess.Alternative}", e);
        }
    }
}
