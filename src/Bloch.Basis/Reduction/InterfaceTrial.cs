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

    // For each wave vector of the ring, the true states below the window, and their duals. A real chain needs half.
    private (double K, Dense Vectors, Dense Duals)[] Deep =>
        field ??= [.. full.Repeated.Bands.WaveVectors(Nodes / 2).Where(k => k > -1).Select(DeepStates)];

    /// <summary>The deep part of each spurious level on the reduced nodes, whose functions are q's columns.</summary>
    public Dense[] Corrections(Dense q)
    {
        Dense[] nodes = [.. Enumerable.Range(0, Nodes).Select(n => n < FullNodes ? Blas.Identity(q.Rows) : q)];
        var (h, m) = CellMatrices.Assemble(
            [.. nodes.Select((left, n) => full.Project(left, nodes[(n + 1) % Nodes]))], true);
        double[] levels = new double[h.Rows];
        var vectors = Dense.Zeros(h.Rows, h.Rows, h.IsComplex);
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
        foreach (var (k, own, duals) in Deep.Where(states => states.Vectors.Columns > 0))
        {
            // In a real chain, each k but 0 and 1 stands for −k too.
            double share = (full.IsComplex || double.IsInteger(k) ? 1.0 : 2) / Nodes;
            Complex Phase(int n) => PeriodicChain.BlochFactor(k * n);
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
        Dense Spurious(Dense part) => Blas.Columns(full.IsComplex ? part : part.RealPart, spurious);
        return spurious.Length == 0 ? [] : Array.ConvertAll(deep[FullNodes..], Spurious);
    }

    private (double K, Dense Vectors, Dense Duals) DeepStates(double k)
    {
        var (values, vectors, duals) = full.Repeated.States(k);
        int count = StateComparison.Below(values, low - Depth);
        return (k, vectors.ColumnRange(0, count), duals.ColumnRange(0, count));
    }
}
