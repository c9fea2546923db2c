using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// Fixes U on the gates. A gate's node keeps its place in the system, as a row of the identity, so that a tensor mesh
/// keeps its stencil; its off-diagonal entries move to the right-hand side.
/// </summary>
internal sealed class GateConstraints(int[] gateOf)
{
    private readonly int[] nodes = [.. Enumerable.Range(0, gateOf.Length).Where(n => gateOf[n] != Mesh.Free)];

    // The edges that leave a gate, and their conductance −K in electrons per eV.
    private readonly List<(int Gate, int To, double Weight)> links = [];

    // For each gate, the net electrons that the latest load put on its own nodes.
    private double[] covered = [];

    /// <summary>Turns the mesh's K, in place, into the system's matrix in electrons per eV.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseRows Constrain(SparseRows stiffness)
    {
        var (start, columns, values) = (stiffness.Start, stiffness.Columns, stiffness.Values);
        for (int i = 0, e = 0, kept = 0; i < gateOf.Length; i++)
        {
            for (; e < start[i + 1]; e++)
            {
                var (j, value) = (columns[e], values[e] * (1 / Constants.ChargeSquaredOverPermittivity));
                if (i == j || (gateOf[i] == Mesh.Free && gateOf[j] == Mesh.Free))
                {
                    (columns[kept], values[kept]) = (j, gateOf[i] == Mesh.Free ? value : 1);
                    kept++;
                }
                else if (gateOf[i] != Mesh.Free && gateOf[i] != gateOf[j])
                {
                    links.Add((gateOf[i], j, -value));
                }
            }

            start[i + 1] = kept;
        }

        return stiffness;
    }

    /// <summary>Sets the gates' rows, to a residual of zero, and moves their terms to the right-hand side.</summary>
    public void Impose(IReadOnlyList<Energy> gates, Span<double> right, Span<double> shift, Span<double> solution)
    {
        double[] levels = [.. gates.Select(g => g.ElectronVolts)];
        covered = new double[levels.Length];
        foreach (int node in nodes)
        {
            covered[gateOf[node]] += right[node] - (shift[node] * levels[gateOf[node]]);
        }

        foreach (var (gate, to, weight) in links)
        {
            right[to] += weight * levels[gate];
        }

        foreach (int node in nodes)
        {
            right[node] = solution[node] = levels[gateOf[node]];
            shift[node] = 0;
        }
    }

    /// <summary>The charge on each gate, in e: the flux out of it, less the other charge on its nodes.</summary>
    public double[] Charges(IReadOnlyList<Energy> gates, ReadOnlySpan<double> solution)
    {
        double[] charges = [.. covered];
        foreach (var (gate, to, weight) in links)
        {
            charges[gate] += weight * (solution[to] - gates[gate].ElectronVolts);
        }

        return charges;
    }
}
