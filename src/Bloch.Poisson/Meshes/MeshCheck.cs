using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Bloch;

/// <summary>Refuses a mesh that would solve some other problem than the one that was stated.</summary>
internal static class MeshCheck
{
    /// <summary>The relative error of a volume whose coordinates were written with six digits.</summary>
    public const double VolumeRounding = 1e-4;

    // Room for the flat facets of round surfaces: the weight that nodes outside a gate may have at a point within it,
    // and the fraction of a dielectric's volume that may get the wrong permittivity.
    private const double MostStrayWeight = 0.02, MostMisplaced = 0.03;

    /// <summary>The mesh stays in the box and covers it at most once. Returns its volume.</summary>
    public static double Volume(UnstructuredMesh mesh)
    {
        double volume = 0;
        for (int element = 0; element < mesh.Elements.Count; element++)
        {
            var bounds = mesh.Elements[element].Bounds;
            for (int axis = 0; axis < 3; axis++)
            {
                if (bounds.Lower(axis) < mesh.Extent.Lower(axis) - mesh.Rounding
                    || bounds.Upper(axis) > mesh.Extent.Upper(axis) + mesh.Rounding)
                {
                    throw Guard.Refusal(
                        $"{mesh.Source} has an element from {"xyz"[axis]} = {bounds.Lower(axis):G6} to " +
                        $"{bounds.Upper(axis):G6} Å, outside the box, {mesh.Problem.Box}. " +
                        $"Check the mesh's unit and origin.");
                }
            }

            volume += mesh.Elements[element].Volume;
        }

        return volume <= (1 + VolumeRounding) * mesh.Extent.Volume ? volume : throw Guard.Refusal(
            $"{mesh.Source} has elements that overlap: " +
            $"they fill {volume:G6} Å³ of a box of {mesh.Extent.Volume:G6} Å³. Mesh the box again.");
    }

    /// <summary>A face belongs to two elements, or to one and a wall or a gate. Others would block the field.</summary>
    public static void Faces(UnstructuredMesh mesh)
    {
        var incidence = mesh.Elements.Incidence();
        Dictionary<long, int> faces = [];
        Span<int> n = stackalloc int[4];
        for (int node = 0; node < incidence.RowCount; node++)
        {
            // Each face is counted at its lowest node, under its other two.
            faces.Clear();
            foreach (int element in incidence.ColumnsOf(node))
            {
                mesh.Elements.NodesOf(element).CopyTo(n);
                n.Sort();
                for (int i = n.IndexOf(node) + 1; i < 3; i++)
                {
                    for (int j = i + 1; j < 4; j++)
                    {
                        long key = (long)n[i] * incidence.RowCount + n[j];
                        CollectionsMarshal.GetValueRefOrAddDefault(faces, key, out _)++;
                    }
                }
            }

            foreach (var (key, owners) in faces)
            {
                if (owners > 2 || (owners == 1
                    && !IsBoundary(mesh, [node, (int)(key / incidence.RowCount), (int)(key % incidence.RowCount)])))
                {
                    var (x, y, z) = mesh.Elements.Node(node);
                    string fault = owners > 2
                        ? "elements that overlap"
                        : "a hole, a crack or an outer face inside the box";
                    throw Guard.Refusal(
                        $"{mesh.Source} has {fault} at {Position.FromAngstroms(x, y, z)}. Check its unit, merge its " +
                        $"repeated nodes, and fill all of the box, {mesh.Problem.Box}, that is not metal.");
                }
            }
        }
    }

    /// <summary>Throughout a gate the potential is the gate's own.</summary>
    public static void Gates(UnstructuredMesh mesh)
    {
        Span<int> nodes = stackalloc int[Mesh.MostCorners];
        Span<double> weights = stackalloc double[Mesh.MostCorners];
        for (int gate = 0; gate < mesh.Problem.Gates.Count; gate++)
        {
            foreach (var (x, y, z) in mesh.Problem.Gates[gate].Region.Solids.SelectMany(Samples))
            {
                double stray = 0;
                for (int c = mesh.Locate(x, y, z, nodes, weights) - 1; c >= 0; c--)
                {
                    stray += mesh.GateOf[nodes[c]] == gate ? 0 : weights[c];
                }

                if (stray > MostStrayWeight)
                {
                    throw Guard.Refusal(
                        $"{mesh.Source} does not follow gate '{mesh.Problem.Gates[gate]}' at " +
                        $"{Position.FromAngstroms(x, y, z)}. " +
                        $"Put faces of the mesh on the gate's surface, with 24 or more around a circle.");
                }
            }
        }
    }

    /// <summary>An element has one permittivity, so hardly any volume may be across an interface.</summary>
    public static void Dielectrics(UnstructuredMesh mesh)
    {
        foreach (var (region, _) in mesh.Problem.Dielectrics)
        {
            Solid[] tiles = [.. region.Tiles()];
            double total = 0, misplaced = 0;
            for (int e = 0; e < mesh.Elements.Count; e++)
            {
                var element = mesh.Elements[e];
                double inside = 0;
                foreach (var tile in tiles)
                {
                    inside += Vector256.Sum(element.Integrals(tile));
                }

                double smaller = Math.Min(inside, element.Volume - inside);
                total += inside;
                misplaced += smaller > 1e-9 * element.Volume && !InMetal(mesh, mesh.Elements.NodesOf(e)) ? smaller : 0;
            }

            if (misplaced > MostMisplaced * total)
            {
                throw Guard.Refusal(
                    $"{mesh.Source} does not follow the dielectric from {region}: {100 * misplaced / total:F0}% of " +
                    $"its volume would be misplaced. Put faces of the mesh on its surface.");
            }
        }
    }

    /// <summary>Nine points along each side of a solid, corners included, but none within 2% of a round face.</summary>
    private static IEnumerable<(double, double, double)> Samples(Solid s) =>
        from n in Enumerable.Range(0, 9 * 9 * 9)
        let p = (X: double.Lerp(s.X0, s.X1, n % 9 / 8.0), Y: double.Lerp(s.Y0, s.Y1, n / 9 % 9 / 8.0),
            Z: double.Lerp(s.Z0, s.Z1, n / 81 / 8.0))
        where (s with { Inner = 1.02 * s.Inner, Outer = 0.98 * s.Outer }).Contains(p.X, p.Y, p.Z)
        select p;

    private static bool InMetal(Mesh mesh, ReadOnlySpan<int> nodes)
    {
        foreach (int node in nodes)
        {
            if (mesh.GateOf[node] == Mesh.Free || mesh.GateOf[node] != mesh.GateOf[nodes[0]])
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsBoundary(UnstructuredMesh mesh, int[] face)
    {
        bool On(int axis, double wall) =>
            face.All(n => Math.Abs(mesh.Elements.Coordinates[3 * n + axis] - wall) <= mesh.Rounding);
        return InMetal(mesh, face)
            || Enumerable.Range(0, 3).Any(a => On(a, mesh.Extent.Lower(a)) || On(a, mesh.Extent.Upper(a)));
    }
}
