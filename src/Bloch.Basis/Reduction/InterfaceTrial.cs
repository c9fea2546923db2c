using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A reduced lead with no ghost band can still bind a spurious level where it meets its full basis. This looks for one
/// in a ring of reduced and full nodes. Like a ghost, it is a mixture of states from below the window and above it.
/// </summary>
internal sealed class InterfaceTrial(CellMatrices full, double low, double high)
{
    private const int FullNodes = 4, Nodes = 12;

    // A level is spurious if it has this much weight on true states that lie this far (eV) below the window.
    private const double Impurity = 0.01, Depth = 0.15;

    // For each wave vector of the ring from 0 to 1, the true states below the window, and their duals.
    private (Dense Vectors, Dense Duals)[] Deep => field ??= [.. Enumerable.Range(0, (Nodes / 2) + 1).Select(j =>
    {
        var (values, vectors, duals) = full.Repeated.States(2.0 * j / Nodes);
        int count = StateComparison.Below(values, low - Depth);
        return (vectors.ColumnRange(0, count), duals.ColumnRange(0, count));
    })];

    /// <summary>The deep part of each spurious level on the reduced nodes, whose functions are q's columns.</summary>
    public Dense[] Corrections(Dense q)
    {
        Dense[] nodes = [.. Enumerable.Range(0, Nodes).Select(n => n < FullNodes ? Blas.Identity(q.Rows) : q)];
        var (h, m) = CellMatrices.Assemble(
            [.. nodes.Select((left, n) => full.Project(left, nodes[(n + 1) % Nodes]))], true);
        double[] levels = new double[h.Rows];
        var vectors = Dense.Real(h.Rows, h.Rows);
        HermitianEigen.Solve(h, m, levels, vectors);
        int first = StateComparison.Below(levels, low - WindowReduction.Margin);
        int count = StateComparison.Below(levels, high + WindowReduction.Margin) - first;
        if (count == 0)
        {
            return [];
        }

        Dense[] states = [.. nodes.Select((node, n) =>
            Blas.Product(node, vectors.Block(nodes[..n].Sum(a => a.Columns), first, node.Columns, count)))];
        Dense[] deep = [.. nodes.Select(_ => Dense.Complex(q.Rows, count))];
        double[] weights = new double[count];
        foreach (var (j, (own, duals)) in Deep.Index().Where(k => k.Item.Vectors.Columns > 0))
        {
            // The states are real, so each k but 0 and 1 stands for −k too.
            double share = (j is 0 or Nodes / 2 ? 1.0 : 2) / Nodes;
            Complex Phase(int n) => PeriodicChain.BlochFactor(2.0 * j * n / Nodes);
            var sum = Dense.Complex(q.Rows, count);
            for (int n = 0; n < Nodes; n++)
            {
                Blas.Add(Phase(-n), states[n], sum);
            }

            Dense amplitudes = Blas.Product(duals, sum, Op.Adjoint), part = Blas.Product(own, amplitudes);
            for (int level = 0; level < count; level++)
            {
                weights[level] += share * Math.Pow(Blas.Norm(amplitudes.ColumnRange(level, 1)), 2);
            }

            for (int n = 0; n < Nodes; n++)
            {
                Blas.Add(share * Phase(n), part, deep[n]);
            }
        }

        int[] spurious = [.. Enumerable.Range(0, count).Where(level => weights[level] > Impurity)];
        return spurious.Length == 0 ? [] : [.. deep[FullNodes..].Select(part => Blas.Columns(part.RealPart, spurious))];
    }
}
