using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Transport.Tests;

/// <summary>The whole Green's function of a model wire, by one dense inverse.</summary>
internal sealed class DenseInverse
{
    private readonly TightBinding wire;
    private readonly Matrix<Complex> green;
    private readonly Matrix<Complex> source;
    private readonly Matrix<Complex> drain;
    private readonly int cells;

    public DenseInverse(TightBinding wire, double[] potential, Complex energy)
    {
        (this.wire, cells) = (wire, potential.Length);
        int n = wire.Size;
        Matrix<Complex> Block(int cell, int i, int j, double damping = 0) =>
            ((energy + new Complex(-potential[cell], damping)) * wire.M.SubMatrix(i * n, n, j * n, n).ToComplex())
            - wire.H.SubMatrix(i * n, n, j * n, n).ToComplex();
        Matrix<Complex> Contact(int cell, int outward) => DoublingSelfEnergy.Of(
            Block(cell, 0, 0, 1e-12) + Block(cell, 1, 1, 1e-12), Block(cell, 1 - outward, outward, 1e-12));
        (source, drain) = (Contact(0, 0), Contact(cells - 1, 1));

        var a = CreateMatrix.Dense<Complex>((cells + 1) * n, (cells + 1) * n);
        void Add(int i, int j, Matrix<Complex> block) =>
            a.SetSubMatrix(i * n, j * n, a.SubMatrix(i * n, n, j * n, n) + block);
        for (int item = 0; item < 4 * cells; item++)
        {
            int c = item / 4, i = item / 2 % 2, j = item % 2;
            Add(c + i, c + j, Block(c, i, j));
        }

        Add(0, 0, Block(0, 1, 1) - source);
        Add(cells, cells, Block(cells - 1, 0, 0) - drain);
        green = a.Inverse();
    }

    /// <summary>Γ_source G† Γ_drain G, whose eigenvalues are the transmissions of the eigenchannels.</summary>
    public Matrix<Complex> Channels
    {
        get
        {
            static Matrix<Complex> Width(Matrix<Complex> sigma) =>
                Complex.ImaginaryOne * (sigma - sigma.ConjugateTranspose());
            var across = green.SubMatrix(cells * wire.Size, wire.Size, 0, wire.Size);
            return Width(source) * across.ConjugateTranspose() * Width(drain) * across;
        }
    }

    public double Transmission => Channels.Trace().Real;

    public IEnumerable<double> DensityOfStates => Enumerable.Range(0, cells).Select(c => -2 / Math.PI
        * (wire.M.ToComplex() * green.SubMatrix(c * wire.Size, 2 * wire.Size, c * wire.Size, 2 * wire.Size))
            .Trace().Imaginary);
}
