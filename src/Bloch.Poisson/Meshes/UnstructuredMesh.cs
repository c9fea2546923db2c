using System.Runtime.Intrinsics;

namespace Bloch;

/// <summary>Linear elements on any tetrahedra that follow the gates and the dielectrics.</summary>
internal sealed class UnstructuredMesh : Mesh
{
    private readonly ElementFinder finder;
    private readonly double sag;

    /// <param name="problem">What the mesh must fit.</param>
    /// <param name="folded">The mirrors of which only the positive side is meshed.</param>
    /// <param name="elements">None of them is flat.</param>
    /// <param name="sag">How far the facets of a round gate may stray from it, relative to its radius.</param>
    /// <param name="source">Where the mesh came from, for errors.</param>
    public UnstructuredMesh(Electrostatics problem, Mirrors folded, Tetrahedra elements, double sag, string source)
        : base(problem, folded)
    {
        Elements = elements.Ordered();
        Extent = Domain(problem, folded);
        (this.sag, Source) = (sag, source);
        Rounding = 1e-5 * Enumerable.Range(0, 3).Max(a => Math.Max(-Extent.Lower(a), Extent.Upper(a)));
        GateOf = new int[Elements.NodeCount];
        GateOf.AsSpan().Fill(Free);
        for (int node = 0; node < GateOf.Length; node++)
        {
            for (int gate = 0; gate < problem.Gates.Count; gate++)
            {
                if (InGate(gate, Elements.Node(node)))
                {
                    AssignToGate(node, gate);
                }
            }
        }

        HasHoles = MeshCheck.Volume(this) < (1 - MeshCheck.VolumeRounding) * Extent.Volume;
        finder = new ElementFinder(Elements, Extent);
        MeshCheck.Faces(this);
        MeshCheck.Gates(this);
        MeshCheck.Dielectrics(this);
    }

    public override int[] GateOf { get; }

    public Tetrahedra Elements { get; }

    public string Source { get; }

    /// <summary>The part of the box that the mesh stands for.</summary>
    public Solid Extent { get; }

    /// <summary>How far, in Å, coordinates written with six digits may be off.</summary>
    public double Rounding { get; }

    /// <summary>Whether the inside of some gate is left out.</summary>
    private bool HasHoles { get; }

    public override SparseRows Stiffness()
    {
        var weights = new (double InPlane, double OutOfPlane)[Elements.Count];
        for (int element = 0; element < weights.Length; element++)
        {
            var (x, y, z) = Elements[element].At(Vector256.Create(0.25));
            var permittivity = Problem.PermittivityAt(x, y, z);
            double volume = Elements[element].Volume;
            weights[element] = (permittivity.InPlane * volume, permittivity.OutOfPlane * volume);
        }

        var incidence = Elements.Incidence();
        var matrix = new SparseBuilder(GateOf.Length, GateOf.Length, 16 * GateOf.Length);
        for (int node = 0; node < GateOf.Length; node++)
        {
            foreach (int element in incidence.ColumnsOf(node))
            {
                var nodes = Elements.NodesOf(element);
                var (g, own) = (Elements[element].Gradients(), nodes.IndexOf(node));
                var (inPlane, outOfPlane) = weights[element];
                var row = inPlane * (g.X[own] * g.X + g.Z[own] * g.Z) + outOfPlane * g.Y[own] * g.Y;
                for (int c = 0; c < 4; c++)
                {
                    matrix.Add(nodes[c], row[c]);
                }
            }

            matrix.EndRow();
        }

        return matrix.Build();
    }

    public override double[] Donors()
    {
        double[] donors = new double[GateOf.Length];
        foreach (var (region, density) in Problem.Doped)
        {
            foreach (var tile in region.Tiles().Select(Extent.Intersect).Where(t => t.Volume > 0))
            {
                double scale = density * (tile.IsCurved ? FacetCorrection(tile, region) : 1);
                Accumulate(donors, element => scale * element.Integrals(tile));
            }
        }

        foreach (var profile in Problem.Profiles)
        {
            Accumulate(donors, element => Quadrature(element, profile));
        }

        return donors;
    }

    protected override int Corners(double x, double y, double z, Span<int> nodes, Span<double> weights)
    {
        var (element, hats) = finder.Find(x, y, z);
        if (element >= 0)
        {
            Elements.NodesOf(element).CopyTo(nodes);
            hats.CopyTo(weights);
            return 4;
        }

        for (int gate = 0; gate < Problem.Gates.Count; gate++)
        {
            if (InGate(gate, (x, y, z)) && GateOf.AsSpan().IndexOf(gate) is >= 0 and int node)
            {
                (nodes[0], weights[0]) = (node, 1);
                return 1;
            }
        }

        throw Guard.Refusal(
            $"{Source} has no element at {Position.FromAngstroms(x, y, z)}. Give a mesh that fills the box.");
    }

    /// <summary>The four-point Gauss rule, exact for a doping that is linear in position.</summary>
    private static Vector256<double> Quadrature(Tetrahedron element, DopingProfile profile)
    {
        Vector256<double> sum = default;
        for (int c = 0; c < 4; c++)
        {
            var hats = Vector256.Create((5 - Math.Sqrt(5)) / 20).WithElement(c, (5 + 3 * Math.Sqrt(5)) / 20);
            var (x, y, z) = element.At(hats);
            sum += profile.At(x, y, z) * hats;
        }

        return element.Volume / 4 * sum;
    }

    /// <summary>The factor that restores the dopants, up to a tenth, that flat facets cut off a round region.</summary>
    private double FacetCorrection(Solid tile, Region region)
    {
        double found = Enumerable.Range(0, Elements.Count).Sum(e => Vector256.Sum(Elements[e].Integrals(tile)));
        return Math.Abs(found - tile.Volume) > 0.1 * region.Tiles().Select(Extent.Intersect).Sum(t => t.Volume)
            ? throw Guard.Refusal(
                $"{Source} holds {found:G4} of the {tile.Volume:G4} Å³ of the round doped region from {region}. " +
                $"Refine the mesh there.")
            : HasHoles || found == 0 ? 1 : tile.Volume / found;
    }

    private void Accumulate(double[] sums, Func<Tetrahedron, Vector256<double>> integrals)
    {
        for (int element = 0; element < Elements.Count; element++)
        {
            var values = integrals(Elements[element]);
            for (int c = 0; c < 4; c++)
            {
                sums[Elements.NodesOf(element)[c]] += values[c];
            }
        }
    }

    private bool InGate(int gate, (double X, double Y, double Z) point)
    {
        var (solids, d) = (Problem.Gates[gate].Region.Solids, Rounding);
        for (int i = 0; i < solids.Count; i++)
        {
            var s = solids[i];
            var grown = new Solid(
                s.X0 - d, s.X1 + d, s.Y0 - d, s.Y1 + d, s.Z0 - d, s.Z1 + d, s.Inner * (1 - sag) - d, s.Outer + d);
            if (grown.Contains(point.X, point.Y, point.Z))
            {
                return true;
            }
        }

        return false;
    }
}
