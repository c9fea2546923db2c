using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Transport.Tests;

/// <summary>
/// A seeded chain whose nodes have unequal sizes and overlaps. Its first and last cells are the leads'.
/// </summary>
/// <param name="Sizes">The size of each node.</param>
/// <param name="H">The Hamiltonian of each cell.</param>
/// <param name="M">The overlap of each cell.</param>
internal sealed record RandomChain(int[] Sizes, Matrix<Complex>[] H, Matrix<Complex>[] M)
{
    public static RandomChain Of(int seed, bool complex)
    {
        var random = new Random(seed);
        int first = random.Next(1, 5), last = random.Next(1, 5);
        int[] sizes = [first, first, .. Enumerable.Range(0, random.Next(5)).Select(_ => random.Next(1, 9)), last, last];
        Matrix<Complex> Hermitian(int n, double scale, double diagonal)
        {
            var a = CreateMatrix.Dense(n, n, (_, _) =>
                scale * new Complex(random.NextDouble() - 0.5, complex ? random.NextDouble() - 0.5 : 0));
            return a + a.ConjugateTranspose() + (diagonal * CreateMatrix.DenseIdentity<Complex>(n));
        }

        int[] cells = [.. sizes.Zip(sizes[1..], (left, right) => left + right)];
        return new(sizes, [.. cells.Select(n => Hermitian(n, 1, 0))],
            [.. cells.Select(n => Hermitian(n, 0.3 / n, 0.5))]);
    }

    /// <summary>The same chain with each node's functions mixed by a random unitary matrix.</summary>
    public RandomChain Gauged(int seed)
    {
        var random = new Random(seed);
        Matrix<Complex>[] u = [.. Sizes.Select(n =>
            CreateMatrix.Dense(n, n, (_, _) => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5)).QR()
                .Q)];

        // A lead repeats its cell, so both of that cell's nodes must turn alike.
        (u[0], u[^1]) = (u[1], u[^2]);
        Matrix<Complex> Turn(Matrix<Complex> a, int c) =>
            u[c].DiagonalStack(u[c + 1]).ConjugateTranspose() * a * u[c].DiagonalStack(u[c + 1]);
        return this with { H = [.. H.Select(Turn)], M = [.. M.Select(Turn)] };
    }

    public Chain Build()
    {
        return new(H.Select((h, c) => new ChainCell(h, M[c], Sizes[c], new AtOrigin(M[c]))));
    }

    /// <summary>The transmission, and Tr(M G) on each cell, by one dense inverse.</summary>
    public (double Transmission, Complex[] Traces) Exact(Complex energy)
    {
        int[] starts = [.. Enumerable.Range(0, Sizes.Length + 1).Select(node => Sizes[..node].Sum())];
        var a = CreateMatrix.Dense<Complex>(starts[^1], starts[^1]);
        Matrix<Complex> Part(Matrix<Complex> whole, int start, int n) => whole.SubMatrix(start, n, start, n);
        void Add(int start, Matrix<Complex> block) =>
            a.SetSubMatrix(start, start, Part(a, start, block.RowCount) + block);
        for (int c = 0; c < H.Length; c++)
        {
            Add(starts[c], (energy * M[c]) - H[c]);
        }

        Matrix<Complex> Attach(int c, int outer, int start)
        {
            int n = Sizes[c];
            var cell = ((energy + new Complex(0, 1e-11)) * M[c]) - H[c];
            Matrix<Complex> Block(int i, int j) => cell.SubMatrix(i * n, n, j * n, n);
            var sigma = DoublingSelfEnergy.Of(Block(0, 0) + Block(1, 1), Block(1 - outer, outer),
                Block(outer, 1 - outer));
            Add(start, Block(1 - outer, 1 - outer) - sigma);
            return Complex.ImaginaryOne * (sigma - sigma.ConjugateTranspose());
        }

        Matrix<Complex> source = Attach(0, 0, 0), drain = Attach(H.Length - 1, 1, starts[^2]), green = a.Inverse();
        var across = green.SubMatrix(starts[^2], Sizes[^1], 0, Sizes[0]);
        return ((source * across.ConjugateTranspose() * drain * across).Trace().Real,
            [.. M.Select((m, c) => (m * Part(green, starts[c], m.RowCount)).Trace())]);
    }

    /// <summary>Functions that all feel the potential at one point.</summary>
    private sealed class AtOrigin(Matrix<Complex> overlap) : IChargeCoupling
    {
        public Matrix<Complex> MatrixOf(Func<Position, double> potential) => overlap * potential(default);
    }
}
