using System.Numerics;
using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>
/// Passes all work to other kernels, and counts the operations of products, transforms, symmetric inverses and
/// reductions to Hessenberg and tridiagonal form. The rest is left out, so a rate from it is a lower bound.
/// </summary>
internal sealed unsafe class CountingKernels(Kernels inner) : Kernels
{
    /// <summary>An operation on a lane of two floats counts once, as it does in the peak.</summary>
    public double Flops { get; private set; }

    public double WithSingles => Flops + ((Singles as CountingKernels)?.Flops ?? 0);

    public override int Bits => inner.Bits;

    public override void Multiply(in Product p)
    {
        Flops += (p.IsComplex ? 8.0 : 2) * p.Rows * p.Columns * p.Depth / (p.LowerOnly ? 2 : 1);
        inner.Multiply(p);
    }

    // A line of n points takes 5 n log₂ n each way, and lines that hold no wave are skipped.
    public override void Convolve(GridConvolution grid, in Dense waves, in Dense result)
    {
        static double Line(FftPlan plan) => 10 * plan.Length * Math.Log2(plan.Length);
        Flops += waves.Columns * ((grid.Input.Lines * Line(grid.X))
            + (grid.X.Length * ((grid.Input.Layers * Line(grid.Y)) + (grid.Y.Length * Line(grid.Z)))));
        inner.Convolve(grid, waves, result);
    }

    public override Complex InvertSymmetric(in Dense a)
    {
        Flops += (a.IsComplex ? 4 : 1) * Math.Pow(a.Rows, 3);
        return inner.InvertSymmetric(a);
    }

    public override void ToHessenberg(in Dense h, in Dense rows)
    {
        Flops += (rows.Columns > 0 ? 14 : 10) * Math.Pow(h.Rows, 3) / 3;
        inner.ToHessenberg(h, rows);
    }

    public override void UpdateAndMultiply(in Dense a, in Dense u, in Dense w, in Dense x, in Dense p)
    {
        Flops += (a.IsComplex ? 16.0 : 4) * a.Rows * a.Rows;
        inner.UpdateAndMultiply(a, u, w, x, p);
    }

    public override void Copy(in Dense from, in Dense to, bool transpose, double factor) =>
        inner.Copy(from, to, transpose, factor);

    public override void Mirror(in Dense a, double sign) => inner.Mirror(a, sign);

    public override void Combine(double alpha, in Dense x, double beta, in Dense y, in Dense result) =>
        inner.Combine(alpha, x, beta, y, result);

    public override void Combine(Complex alpha, in Dense x, Complex beta, in Dense y, in Dense result) =>
        inner.Combine(alpha, x, beta, y, result);

    public override void Axpy(double alpha, double* x, double* y, int count) => inner.Axpy(alpha, x, y, count);

    public override double Dot(double* x, double* y, int count) => inner.Dot(x, y, count);

    public override double Dot(in Dense x, in Dense y) => inner.Dot(x, y);

    public override double LargestSquare(in Dense a) => inner.LargestSquare(a);

    public override (double Sum, double Slope) Poles(double* d, double* z, int count, double origin, double shift) =>
        inner.Poles(d, z, count, origin, shift);

    public override void Chase(double* h, nint stride, in Bulge bulge, double* reflections) =>
        inner.Chase(h, stride, bulge, reflections);

    public override void Reflect(double* rows, nint stride, int columns, double* reflections, int count) =>
        inner.Reflect(rows, stride, columns, reflections, count);

    public override void Rotate(double* x, nint stride, int count, double cos, double sin) =>
        inner.Rotate(x, stride, count, cos, sin);

    public override void Turn(in SchurForm form, int k, double* z) => inner.Turn(form, k, z);

    public override void TransformLines(FftPlan plan, Span<Complex> grid, int stride, int sign) =>
        inner.TransformLines(plan, grid, stride, sign);

    public override bool Eliminate(ref Elimination state, int first, int count) =>
        inner.Eliminate(ref state, first, count);

    public override void SwapRows(in Dense a, int i, int j) => inner.SwapRows(a, i, j);

    public override void Substitute(in Dense a, in Dense b, bool upper) => inner.Substitute(a, b, upper);
}
