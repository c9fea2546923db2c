using System.Numerics;
using static Bloch.Numerics.Tests.Cases;

namespace Bloch.Numerics.Tests;

public sealed class BlasTests
{
    [Theory]
    [InlineData(300, 50, 50, 50)]
    [InlineData(100, 60, 4, 60)]
    [InlineData(100, 4, 60, 60)]
    [InlineData(12, 30, 420, 30)]
    [InlineData(12, 30, 30, 600)]
    [InlineData(12, 420, 30, 30)]
    [InlineData(4, 40, 250, 300)]
    [InlineData(3, 500, 40, 450)]
    public void Products_match_MathNet(int count, int rows, int columns, int depth) => ForAll(count, any =>
    {
        int m = any.Size(rows), n = any.Size(columns), k = any.Size(depth);
        Op opA = any.AnyOp(), opB = any.AnyOp();
        Dense a = any.Any(m, k, any.Flip(), opA), b = any.Any(k, n, any.Flip(), opB);
        bool complex = a.IsComplex || b.IsComplex || any.Flip();
        double alpha = any.Flip() ? 1 : any.Number(), beta = any.Flip() ? 0 : any.Flip() ? 1 : any.Number();
        var c = beta == 0 ? any.Blank(m, n, complex) : any.Any(m, n, complex);
        var expected = alpha * Apply(opA, a) * Apply(opB, b);
        expected = beta == 0 ? expected : expected + (beta * c.ToMatrix());
        Blas.Multiply(a, b, c, alpha, beta, opA, opB);
        AssertClose(expected, c.ToMatrix(), 2e-15 * k);
    });

    [Theory]
    [InlineData(100, 60)]
    [InlineData(6, 260)]
    public void Symmetric_products_match_MathNet(int count, int size) => ForAll(count, any =>
    {
        int n = any.Size(size), k = any.Size(size);
        Op op = any.Flip() ? Op.Transpose : Op.Adjoint;
        var (opA, opB) = any.Flip() ? (op, Op.None) : (Op.None, op);
        Dense a = any.Any(n, k, any.Flip(), opA), c = any.Blank(n, n, a.IsComplex);
        Blas.MultiplySymmetric(a, a, c, 1, 0, opA, opB);
        Blas.MultiplySymmetric(a, a, c, 0.25, -0.5, opA, opB);
        AssertClose(-0.25 * Apply(opA, a) * Apply(opB, a), c.ToMatrix(), 2e-15 * k);
        AssertClose(Apply(op, c), c.ToMatrix(), 0);
    });

    [Theory]
    [InlineData(60, 50, 50)]
    [InlineData(4, 220, 900)]
    public void Products_in_single_precision_match_MathNet(int count, int size, int depth) => ForAll(count, any =>
    {
        int m = any.Size(size), n = any.Size(size), k = any.Size(depth);
        var (op, complex, single) = (any.AnyOp(), any.Flip(), Kernels.Current.Singles is not null);
        Dense a = any.Any(m, k, complex, op), b = any.Any(k, n, complex), c = any.Blank(m, n, complex);
        using var scratch = Scratch.Open();
        Blas.Multiply(single ? Blas.Paired(a, op != Op.None, scratch) : a, single ? Blas.Paired(b, true, scratch) : b,
            c, op, single);
        AssertClose(Apply(op, a) * b.ToMatrix(), c.ToMatrix(), 3e-7 * k);
    });

    [Fact]
    public void Copies_and_sums_match_MathNet() => ForAll(150, any =>
    {
        int m = any.Size(30), n = any.Size(30);
        Op op = any.AnyOp();
        Dense x = any.Any(m, n, any.Flip(), op), y = any.Any(m, n, x.IsComplex || any.Flip());
        var copy = any.Blank(m, n, y.IsComplex);
        Complex alpha = any.Number(y.IsComplex && any.Flip()), beta = any.Number(y.IsComplex && any.Flip());
        Blas.Copy(x, copy, op);
        AssertClose(Apply(op, x), copy.ToMatrix(), 0);
        AssertClose(Apply(op, x), Blas.Clone(x, op).ToMatrix(), 0);
        Blas.Scale(copy, beta);
        Blas.Add(alpha, x, copy, op);
        AssertClose((alpha + beta) * Apply(op, x), copy.ToMatrix(), 2e-15);
        Blas.Combine(alpha, y, beta, Blas.Clone(x, op), copy);
        AssertClose((alpha * y.ToMatrix()) + (beta * Apply(op, x)), copy.ToMatrix(), 2e-15);
        Blas.SetIdentity(copy);
        AssertClose(Identity(30).SubMatrix(0, m, 0, n), copy.ToMatrix(), 0);
    });

    [Fact]
    public void Inner_products_and_norms_match_MathNet() => ForAll(60, any =>
    {
        int m = any.Size(10), n = any.Size(80);
        Dense a = any.Any(m, n, any.Flip()), b = any.Any(m, n, any.Flip());
        Assert.Equal(0, ((Apply(Op.Adjoint, a) * b.ToMatrix()).Trace() - Blas.Dot(a, b)).Magnitude, 1e-13);
        Assert.Equal(a.ToMatrix().FrobeniusNorm(), Blas.Norm(a), 1e-13);
        Assert.Equal(a.ToMatrix().Enumerate().Max(z => z.Magnitude), Blas.MaxAbs(a), 1e-15);
        double[] x = a.Row(0).ToArray(), y = b.Row(0).ToArray();
        Assert.Equal(x.Zip(y, (p, q) => p * q).Sum(), Blas.Dot(a.Row(0), b.Row(0)), 1e-13);
        Blas.Axpy(0.5, a.Row(0), b.Row(0));
        Assert.Equal(x.Zip(y, (p, q) => (0.5 * p) + q), b.Row(0).ToArray());
        a[any.Random.Next(m), any.Random.Next(n)] = double.NaN;
        Assert.Equal(double.NaN, Blas.MaxAbs(a));
    });

    [Fact]
    public void Empty_matrices_are_allowed() => ForAll(4, any =>
    {
        Dense c = any.Any(3, 3, true), none = any.Blank(0, 0, false), flat = any.Blank(0, 3, true);
        var expected = 2 * c.ToMatrix();
        Blas.Multiply(flat, flat, c, 1, 2, Op.Adjoint);
        AssertClose(expected, c.ToMatrix(), 0);
        Blas.Multiply(flat, c, any.Blank(0, 3, true));
        Blas.Add(2, flat, any.Blank(3, 0, true), Op.Transpose);
        HermitianEigen.Solve(none, none, [], none);
        RealSchur.Decompose(none, none, []);
        Svd.Left(flat.RealPart, [], none);
        Svd.Left(any.Blank(3, 0, false), [], any.Blank(3, 0, false));
        Assert.Equal(0, RealSchur.MoveToFront(none, none, [], []));
        Assert.Equal(0, Blas.Norm(flat) + Blas.MaxAbs(flat));
        Assert.Equal(Complex.Zero, Lu.Invert(none) + Lu.InvertSymmetric(none) + Lu.Solve(none, flat));
        Assert.True(double.IsFinite(Lu.Solve(c, any.Blank(3, 0, true)).Real));
    });

    [Fact]
    public void Shapes_that_do_not_fit_are_refused()
    {
        Assert.Throws<ArgumentException>(() => Blas.Multiply(Dense.Real(2, 3), Dense.Real(2, 3), Dense.Real(2, 3)));
        Assert.Throws<ArgumentException>(() => Blas.Copy(Dense.Complex(2, 2), Dense.Real(2, 2)));
        Assert.Throws<ArgumentException>(() => Blas.Scale(Dense.Real(2, 2), Complex.ImaginaryOne));
        Assert.Throws<ArgumentException>(() => Lu.Invert(Dense.Real(2, 3)));
    }
}
