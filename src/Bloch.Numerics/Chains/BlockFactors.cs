using System.Numerics;

namespace Bloch.Numerics;

/// <summary>Block Gaussian elimination of a block-tridiagonal matrix A, from one end to the other.</summary>
/// <remarks>
/// Steps count from the end where the elimination starts. At each, g is the inverse's block on that node with only the
/// nodes before it attached, and X = −g A(step, step + 1) carries a solution back: ψ(step) = X ψ(step + 1).
/// </remarks>
internal readonly struct BlockFactors
{
    private readonly End start;

    /// <param name="a">The matrix.</param>
    /// <param name="start">The end to start from.</param>
    /// <param name="keepInverses">Whether g is kept for every step, and not only for the last.</param>
    /// <param name="scratch">Holds the factors.</param>
    public BlockFactors(IBlockMatrix a, End start, bool keepInverses, Scratch scratch)
        : this(a, start, keepInverses, complex: true, a.IsSymmetric ? Op.Transpose : null, scratch)
    {
    }

    // The mirror, if there is one, turns an upper block into the lower one.
    private BlockFactors(IBlockMatrix a, End start, bool keepInverses, bool complex, Op? mirror, Scratch scratch)
    {
        this.start = start;
        Propagators = new Dense[a.Nodes - 1];
        Inverses = new Dense[a.Nodes];
        int largest = keepInverses ? 0 : Enumerable.Range(0, a.Nodes).Max(a.Size);
        var reused = scratch.Take(largest, largest, complex);
        for (int step = 0; step < a.Nodes; step++)
        {
            int size = a.Size(Node(step));
            Inverses[step] = keepInverses ? scratch.Take(size, size, complex) : reused.Block(0, 0, size, size);
            if (step > 0)
            {
                Propagators[step - 1] = scratch.Take(a.Size(Node(step - 1)), size, complex);
            }
        }

        LogDeterminant = Eliminate(a, mirror);
    }

    /// <summary>g of each step. Unless they are kept, only the last is meaningful.</summary>
    public Dense[] Inverses { get; }

    /// <summary>X of every step but the last.</summary>
    public Dense[] Propagators { get; }

    public Complex LogDeterminant { get; }

    /// <summary>Those of a Hermitian matrix, real or complex, from its first node.</summary>
    public static BlockFactors OfHermitian(IBlockMatrix a, bool complex, Scratch scratch) =>
        new(a, End.First, keepInverses: true, complex, complex ? Op.Adjoint : Op.Transpose, scratch);

    public int Node(int step) => start == End.First ? step : Propagators.Length - step;

    private Complex Eliminate(IBlockMatrix a, Op? mirror)
    {
        Complex Invert(Dense block) => mirror == Op.Transpose ? Lu.InvertSymmetric(block) : Lu.Invert(block);

        a.Diagonal(Node(0), Inverses[0]);
        Complex logDeterminant = Invert(Inverses[0]);
        bool forward = start == End.First;
        for (int step = 1; step < a.Nodes; step++)
        {
            using var scratch = Scratch.Open();
            int link = Math.Min(Node(step - 1), Node(step));
            var upper = (Block: a.Upper(link, scratch), Op: Op.None);
            var lower = mirror is { } op ? (upper.Block, Op: op) : (Block: a.Lower(link, scratch), Op: Op.None);
            var onward = forward ? upper : lower;
            var back = forward ? lower : upper;

            // The next g is the inverse of A(step, step) + A(step, step − 1) X.
            var x = Propagators[step - 1];
            Blas.Multiply(Inverses[step - 1], onward.Block, x, -1, opB: onward.Op);
            a.Diagonal(Node(step), Inverses[step]);
            if (mirror is null)
            {
                Blas.Multiply(back.Block, x, Inverses[step], 1, 1);
            }
            else
            {
                Blas.MultiplySymmetric(back.Block, x, Inverses[step], 1, 1, back.Op);
            }

            logDeterminant += Invert(Inverses[step]);
        }

        return logDeterminant;
    }
}
