namespace Bloch;

/// <summary>
/// The built-in mesher: a tensor mesh with the planes of the charge grid and of every region, finer at the edges of
/// gates and coarser away from them. It needs no outside program. Immutable.
/// </summary>
public sealed record GradedMesher : Mesher
{
    /// <summary>A surface this close to a plane of the mesh, in Å, is moved onto it.</summary>
    private const double Snap = 1e-3;

    // The memory that a solve needs, and the size beyond which the matrices' entries would overflow a 32-bit index.
    private const double BytesPerNode = 700, MostNodes = 1e8;

    /// <summary>
    /// The largest distance between planes. The default is an eighth of the box's shortest side, or along a long axis
    /// 1/128 of that axis.
    /// </summary>
    public Length? Spacing { get; init => field = RequireSpacing(value, nameof(Spacing)); }

    /// <summary>The distance between planes at a gate's edges. The default is a fifth of the spacing.</summary>
    public Length? GateSpacing { get; init => field = RequireSpacing(value, nameof(GateSpacing)); }

    /// <summary>The factor by which the spacing grows from one element to the next. The default is 1.4.</summary>
    public double Growth
    {
        get;
        init => field = value is > 1 and <= 4 ? value : throw Guard.Bad(nameof(Growth),
            $"{value} cannot be the growth from one element to the next. Give a factor above 1 and at most 4.");
    } = 1.4;

    /// <summary>A factor on the spacings across, and at gates' edges. Elsewhere the grid sets those along z.</summary>
    internal double Scale { get; init; } = 1;

    internal override Settings Settings =>
        new() { { "spacing", Spacing }, { "gate_spacing", GateSpacing }, { "growth", Growth } };

    internal override Mesh Build(Electrostatics problem, ChargeGrid? grid, Mirrors mirrors, RunControl control)
    {
        var domain = Mesh.Domain(problem, mirrors);
        var box = problem.Box.Bounds;

        // A sheet is one element wide, so a charge in its middle is shared evenly, and nothing varies along x.
        bool sheet = grid?.SpansSheet ?? false;
        double usual = Spacing?.Angstroms ?? ShortestSide(sheet ? box with { X1 = double.MaxValue } : box) / 8;
        GradedAxis[] axes =
        [
            sheet ? new(box.X0, box.X1, 2 * (box.X1 - box.X0), Growth) : Axis(problem, 0, grid?.X, domain, usual),
            Axis(problem, 1, grid?.Y, domain, usual), Axis(problem, 2, grid?.Z, domain, usual),
        ];
        double nodes = axes[0].Count * axes[1].Count * axes[2].Count;
        Guard.Fits(nodes < MostNodes ? BytesPerNode * nodes : double.PositiveInfinity,
            InvariantText.Of($"A mesh of {nodes:G3} nodes"),
            "Give GradedMesher a larger Spacing, or use a coarser charge grid or a smaller box.");
        return new TensorMesh(problem, mirrors, axes[0].Planes(), axes[1].Planes(), axes[2].Planes());
    }

    private GradedAxis Axis(Electrostatics problem, int axis, IReadOnlyList<Length>? grid, Solid domain, double usual)
    {
        var box = problem.Box.Bounds;
        double largest = Spacing?.Angstroms ?? Math.Max(usual, (box.Upper(axis) - box.Lower(axis)) / 128);
        var result = axis == 2 ? new GradedAxis(domain.Lower(axis), domain.Upper(axis), largest, Growth)
            : new(domain.Lower(axis), domain.Upper(axis), Scale * largest, Math.Pow(Growth, Scale));
        double[] points = [.. (grid ?? []).Select(p => p.Angstroms)];
        for (int i = 0; i < points.Length; i++)
        {
            result.Require(points[i], Solid.Slack);
        }

        if (points.Length > 1)
        {
            result.GradeOutward(points[0], points[1] - points[0], points[^1], points[^1] - points[^2]);
        }

        IEnumerable<double> Faces(IEnumerable<Region> regions) =>
            regions.SelectMany(r => r.Solids).SelectMany(s => new[] { s.Lower(axis), s.Upper(axis) });

        foreach (double plane in Faces([.. problem.Gates.Select(g => g.Region),
            .. problem.Dielectrics.Select(d => d.Region)]))
        {
            result.Require(plane, Snap);
        }

        // The field diverges at a gate's edge. A face that only ends on the box's wall is no edge.
        foreach (var solid in problem.Gates.SelectMany(g => g.Region.Solids))
        {
            foreach (double plane in new[] { solid.Lower(axis), solid.Upper(axis) }.Where(p =>
                solid.Upper(axis) - solid.Lower(axis) < Snap
                    || (p > box.Lower(axis) + Snap && p < box.Upper(axis) - Snap)))
            {
                result.Refine(plane, plane, Scale * (GateSpacing?.Angstroms ?? usual / 5));
            }
        }

        // Two dozen elements to a radius hold the error from a round interface between dielectrics to about 1%.
        foreach (double radius in problem.Regions.SelectMany(r => r.Solids).SelectMany(s => new[] { s.Inner, s.Outer })
            .Where(r => axis < 2 && r > 0 && double.IsFinite(r)))
        {
            result.Require(-radius, Snap);
            result.Require(radius, Snap);
            result.Refine(-radius, radius, Scale * radius / 24);
        }

        result.Suggest(Faces(problem.Doped.Select(d => d.Region)));
        return result;
    }
}
