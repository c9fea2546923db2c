using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A reduced lead with no ghost band can still bind a spurious level where it meets its full basis. This looks for one
/// in a ring of reduced and full nodes. Like a ghost, it is a mixture of states from below the window and above it.
/// </summary>
internal sealed class InterfaceTrial(CellMatrices full, double low, double high)
{
    // The nodes of the ring.
    private const int Nodes = 12;

    // The first so many of them are in the full basis.
    private const int FullNodes = 4;

    // eV. A true state is deep if it lies this far below the window.
    private const double Depth = 0.15;

    // A level is spurious if it has this much weight on deep states.
    private const double SpuriousWeight = 0.01;

    // For each wave vector of the ring, the deep states and their duals. A real chain needs only those with k ≥ 0.
    // The wave vector −1 is left out, since it is the same as 1.
    private (double K, Dense Vectors, Dense Duals)[] DeepStates =>
        field ??= [.. full.Repeated.Bands.WaveVectors(Nodes / 2).Where(k => k > -1).Select(DeepStatesAt)];

    /// <summary>The deep part of each spurious level on the reduced nodes, whose functions are q's columns.</summary>
    public Dense[] Corrections(Dense q)
    {
        Dense[] states = RingStates(q);
        if (states.Length == 0)
        {
            return [];
        }

        var (deepParts, deepWeights) = ProjectOnDeepStates(states);
        int[] spurious = [.. Enumerable.Range(0, deepWeights.Length)
            .Where(level => deepWeights[level] > SpuriousWeight)];
        if (spurious.Length == 0)
        {
            return [];
        }

        Dense SpuriousColumns(Dense part) => Blas.Columns(full.IsComplex ? part : part.RealPart, spurious);
        return Array.ConvertAll(deepParts[FullNodes..], SpuriousColumns);
    }

    /// <summary>
    /// For each node, the ring's states in the window and its margins, as columns in the full basis. The array is empty
    /// if there are no such states.
    /// </summary>
    private Dense[] RingStates(Dense q)
    {
        var functions = new Dense[Nodes];
        for (int node = 0; node < Nodes; node++)
        {
            functions[node] = node < FullNodes ? Blas.Identity(q.Rows) : q;
        }

        var cells = new CellMatrices[Nodes];
        for (int node = 0; node < Nodes; node++)
        {
            cells[node] = full.Project(functions[node], functions[(node + 1) % Nodes]);
        }

        var (h, m) = CellMatrices.Assemble(cells, ring: true);
        double[] levels = new double[h.Rows];
        var vectors = Dense.Zeros(h.Rows, h.Rows, h.IsComplex);
        HermitianEigen.Solve(h, m, levels, vectors);
        int first = StateComparison.Below(levels, low - WindowReduction.Margin);
        int count = StateComparison.Below(levels, high + WindowReduction.Margin) - first;
        if (count == 0)
        {
            return [];
        }

        var states = new Dense[Nodes];
        int row = 0;
        for (int node = 0; node < Nodes; node++)
        {
            states[node] = Blas.Product(functions[node], vectors.Block(row, first, functions[node].Columns, count));
            row += functions[node].Columns;
        }

        return states;
    }

    /// <summary>The deep part of the ring's states on each node, and the weight of that part in each state.</summary>
    private (Dense[] Parts, double[] Weights) ProjectOnDeepStates(Dense[] states)
    {
        int rows = states[0].Rows;
        int count = states[0].Columns;
        Dense[] parts = Array.ConvertAll(states, _ => Dense.Complex(rows, count));
        double[] weights = new double[count];
        foreach (var (k, vectors, duals) in DeepStates.Where(deep => deep.Vectors.Columns > 0))
        {
            // In a real chain, each k but 0 and 1 stands for −k too.
            double multiplicity = full.IsComplex || double.IsInteger(k) ? 1 : 2;
            double share = multiplicity / Nodes;
            var fourierSum = Dense.Complex(rows, count);
            for (int node = 0; node < Nodes; node++)
            {
                Blas.Add(PeriodicChain.BlochFactor(k * -node), states[node], fourierSum);
            }

            var amplitudes = Blas.Product(duals, fourierSum, Op.Adjoint);
            for (int level = 0; level < count; level++)
            {
                weights[level] += share * Math.Pow(Blas.Norm(amplitudes.ColumnRange(level, 1)), 2);
            }

            var part = Blas.Product(vectors, amplitudes);
            for (int node = 0; node < Nodes; node++)
            {
                Blas.Add(share * PeriodicChain.BlochFactor(k * node), part, parts[node]);
            }
        }

        return (parts, weights);
    }

    private (double K, Dense Vectors, Dense Duals) DeepStatesAt(double k)
    {
        var (values, vectors, duals) = full.Repeated.States(k);
        int count = StateComparison.Below(values, low - Depth);
        return (k, vectors.ColumnRange(0, count), duals.ColumnRange(0, count));
    }
}
