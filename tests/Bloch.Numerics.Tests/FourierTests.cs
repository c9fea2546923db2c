using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Bloch.Numerics.Tests.Cases;

namespace Bloch.Numerics.Tests;

public sealed class FourierTests
{
    [Fact]
    public void Good_sizes_are_products_of_two_three_and_five()
    {
        Assert.Equal([1, 1, 8, 15, 27, 50, 240, 243], new[] { 0, 1, 7, 13, 26, 49, 226, 241 }.Select(Fft3D.GoodSize));
        var error = Assert.Throws<ArgumentException>(() => Fft3D.Transform(new Complex[7], 1, 7, 1, 1));
        Assert.Contains("Take 8", error.Message);
    }

    [Fact]
    public void Every_length_matches_the_direct_sum_along_every_axis() => ForAll(1, any =>
    {
        foreach (int n in Enumerable.Range(1, 256).Select(Fft3D.GoodSize).Distinct())
        {
            int sign = any.Flip() ? 1 : -1;
            Complex[] line = [.. Enumerable.Range(0, n).Select(_ => any.Number(true))];
            Complex[] expected = [.. line.Select((_, k) => Sum(line.Select((f, j) => f * Phase(sign * j * k, n))))];
            foreach (var (nx, ny, nz) in new[] { (n, 1, 1), (1, n, 1), (1, 1, n) })
            {
                Complex[] data = [.. line];
                Fft3D.Transform(data, nx, ny, nz, sign);
                Assert.Equal(0, expected.Zip(data, (a, b) => (a - b).Magnitude).Max(), 1e-13);
            }
        }
    });

    [Theory]
    [InlineData(16, 32, 8)]
    [InlineData(20, 9, 15)]
    public void A_grid_matches_FftSharp(int nx, int ny, int nz) => ForAll(1, any =>
    {
        Complex[] data = [.. Enumerable.Range(0, nx * ny * nz).Select(_ => any.Number(true))], expected = [.. data];
        foreach (var (n, step) in new[] { (nx, ny * nz), (ny, nz), (nz, 1) })
        {
            foreach (int start in Enumerable.Range(0, data.Length).Where(i => i / step % n == 0))
            {
                Complex[] line = [.. Enumerable.Range(0, n).Select(i => expected[start + (i * step)])];
                FftSharp.Bluestein.Forward(line);
                for (int i = 0; i < n; i++)
                {
                    expected[start + (i * step)] = line[i];
                }
            }
        }

        Fft3D.Transform(data, nx, ny, nz, -1);
        Assert.Equal(0, expected.Zip(data, (a, b) => (a - b).Magnitude).Max(), 1e-11);
    });

    [Fact]
    public void A_convolution_matches_the_direct_sum() => ForAll(20, any =>
    {
        int nx = Fft3D.GoodSize(any.Size(20)), ny = Fft3D.GoodSize(any.Size(12)), nz = Fft3D.GoodSize(any.Size(27));
        double[] potential = [.. Enumerable.Range(0, nx * ny * nz).Select(_ => any.Number())];
        int Index(int n) => any.Random.Next(-n / 2, (n / 2) + 1);
        (int X, int Y, int Z)[] Waves() =>
            [.. Enumerable.Range(0, any.Size(40)).Select(_ => (Index(nx), Index(ny), Index(nz)))];
        Matrix<Complex> OnGrid((int X, int Y, int Z)[] g) => Matrix<Complex>.Build.Dense(
            potential.Length, g.Length, (r, i) => Phase(g[i].X * (r / nz / ny), nx)
                * Phase(g[i].Y * (r / nz % ny), ny) * Phase(g[i].Z * (r % nz), nz));

        (int X, int Y, int Z)[] input = Waves(), output = any.Flip() ? input : Waves();
        Dense waves = any.Any(input.Length, any.Size(19), true), result = any.Blank(output.Length, waves.Columns, true);
        new GridConvolution(nx, ny, nz, potential, input, output).Apply(waves, result);
        var product = (OnGrid(input) * waves.ToMatrix()).MapIndexed((r, _, value) => value * potential[r]);
        AssertClose(OnGrid(output).ConjugateTranspose() * product / potential.Length, result.ToMatrix(), 1e-14);

        // In single precision an element holds two waves: here a wave and its negative.
        if (Kernels.Current.Singles is not null)
        {
            var exact = result.ToMatrix();
            Blas.Copy(waves.ToMatrix().Map(z => new Complex(Pair(z.Real), Pair(z.Imaginary))), waves);
            new GridConvolution(nx, ny, nz, potential, input, output, single: true).Apply(waves, result);
            AssertClose(exact, result.ToMatrix().Map(z => new Complex(Half(z.Real, 0), Half(z.Imaginary, 0))), 2e-6);
            AssertClose(-exact, result.ToMatrix().Map(z => new Complex(Half(z.Real, 1), Half(z.Imaginary, 1))), 2e-6);
        }

        static double Pair(double x) => Kernels.Lane(x, -x);
        static double Half(double lane, int which) => BitConverter.ToSingle(BitConverter.GetBytes(lane), 4 * which);
    });

    private static Complex Phase(int turns, int n) => Complex.FromPolarCoordinates(1, 2 * Math.PI * (turns % n) / n);

    private static Complex Sum(IEnumerable<Complex> terms) => terms.Aggregate(Complex.Add);
}
