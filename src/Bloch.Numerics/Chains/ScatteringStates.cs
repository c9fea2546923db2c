using System.Numerics;

namespace Bloch.Numerics;

/// <summary>The states that the lead at one end injects into a chain at one energy, each with unit flux.</summary>
internal sealed class ScatteringStates(BlockChain chain, End from, double energy, int channels, int farChannels)
{
    public BlockChain Chain => chain;

    public End From => from;

    public double Energy => energy;

    public int Channels => channels;

    /// <summary>A row for each channel: its coefficients on node 0, on node 1, and so on.</summary>
    public Dense Waves { get; } = Unpinned(channels, chain.Dimension);

    /// <summary>Amplitudes from each channel (column) into those of the far lead (rows).</summary>
    public Dense Transmitted { get; } = Unpinned(farChannels, channels);

    /// <summary>Amplitudes from each channel (column) back into its own lead (rows).</summary>
    public Dense Reflected { get; } = Unpinned(channels, channels);

    /// <summary>log det(E M − H − Σ). Its phase steps by π across each resonance.</summary>
    public Complex LogDeterminant { get; set; }

    /// <summary>
    /// The advanced waves of the same sources, if they were asked for. They are the complex conjugates of the states
    /// that the time-reversed chain has, and so give its density. Only their waves are set.
    /// </summary>
    public ScatteringStates? Advanced { get; set; }

    /// <summary>The states whose densities count, each with an equal share: these, and the advanced ones.</summary>
    public ScatteringStates[] ForDensity => Advanced is null ? [this] : [this, Advanced];

    public double Transmission => Math.Pow(Blas.Norm(Transmitted), 2);

    public double Reflection => Math.Pow(Blas.Norm(Reflected), 2);

    /// <summary>By how much T + R misses the number of channels.</summary>
    public double FluxError => Math.Abs(Transmission + Reflection - channels);

    public Dense OnNode(int node) => Waves.ColumnRange(chain.Start(node), chain.Size(node));

    /// <summary>The coefficients of a cell's functions.</summary>
    public Dense OnCell(int cell) => Waves.ColumnRange(chain.Start(chain.LeftNode(cell)), chain.Cells[cell].H.Rows);

    /// <summary>Finds the amplitudes from the waves on the two end nodes.</summary>
    public void ProjectOnChannels(OpenLead near, OpenLead far)
    {
        var inner = OnNode(chain.Node(from));
        var outer = OnNode(chain.Node(BlockChain.Other(from)));
        Blas.Multiply(far.Projection.RowRange(0, far.Channels), outer, Transmitted, opB: Op.Transpose);
        Blas.Copy(near.ProjectedIncoming.Block(0, 0, channels, channels), Reflected);
        Blas.Multiply(near.Projection.RowRange(0, channels), inner, Reflected, beta: -1, opB: Op.Transpose);
    }

    /// <summary>For each cell, a factor times Σ ψ†Mψ over the channels.</summary>
    public double[] CellNorms(double factor)
    {
        double[] norms = new double[chain.Cells.Count];
        int end = 0;
        while (end < norms.Length)
        {
            // One product serves a run of equal cells, with a row for each. The rows overlap, as the cells share nodes.
            int first = end;
            var cell = chain.Cells[first];
            end = first + 1;
            while (end < norms.Length && chain.Cells[end] == cell && cell.RightSize > 0)
            {
                end++;
            }

            using var scratch = Scratch.Open();
            var product = scratch.Complex(end - first, cell.M.Rows);
            for (int channel = 0; channel < channels; channel++)
            {
                var start = OnCell(first).RowRange(channel, 1);
                var rows = new Dense(
                    start.Data, start.Offset, start.ImaginaryOffset, end - first, cell.M.Rows, cell.LeftSize);
                Blas.Multiply(rows, cell.M, product, opB: cell.IsComplex ? Op.Transpose : Op.None);
                for (int c = 0; c < rows.Rows; c++)
                {
                    norms[first + c] += factor * (Blas.Dot(rows.Row(c), product.Row(c))
                        + Blas.Dot(rows.ImaginaryRow(c), product.ImaginaryRow(c)));
                }
            }
        }

        return norms;
    }

    /// <summary>For each node, a factor times Σ c†Sc over the channels, for that node's coefficients c alone.</summary>
    public double[] NodeNorms(double factor) => [.. Enumerable.Range(0, chain.Nodes).Select(node =>
        factor * Form(OnNode(node), chain.Overlap(node), OnNode(node)).Real)];

    /// <summary>
    /// For each cell, the flux towards the last node, summed over the channels: 2 Im(ψ† (E M − H) ψ) from its left node
    /// to the next.
    /// </summary>
    public double[] Flux()
    {
        double[] flux = new double[chain.Cells.Count];
        for (int node = 0; node < chain.Nodes - 1; node++)
        {
            var left = OnNode(node);
            var right = OnNode(node + 1);
            var form = (energy * Form(left, chain.HoppingOverlap(node), right))
                - Form(left, chain.Hopping(node), right);
            flux.AsSpan(chain.FirstCell(node)..chain.FirstCell(node + 1)).Fill(2 * form.Imaginary);
        }

        return flux;
    }

    /// <summary>The sum of x† a y over the rows x and y of two matrices.</summary>
    private static Complex Form(Dense x, Dense a, Dense y)
    {
        using var scratch = Scratch.Open();
        var product = scratch.Complex(x.Rows, x.Columns);
        Blas.Multiply(y, a, product, opB: Op.Transpose);
        return Blas.Dot(x, product);
    }

    // Results are short-lived, so they stay off the pinned heap.
    private static Dense Unpinned(int rows, int columns) =>
        new(new double[2 * rows * columns], 0, rows * columns, rows, columns, columns);
}
