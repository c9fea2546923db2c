using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bloch.Numerics;

internal abstract unsafe partial class Kernels
{
    /// <summary>(x, y) = (cos x + sin y, cos y - sin x), where y is the row after x.</summary>
    public abstract void Rotate(double* x, nint stride, int count, double cos, double sin);

    /// <summary>a = z^T a z and q = z^T q, for a 4 x 4 z acting from index k of a padded quasi-triangular a.</summary>
    public abstract void Turn(in SchurForm form, int k, double* z);
}

internal sealed unsafe partial class Kernels<TS, TV>
{
    [MethodImpl(Hot)]
    public override void Rotate(double* x, nint stride, int count, double cos, double sin)
    {
        TV c = TS.All(cos), s = TS.All(sin);
        for (; count >= Width; count -= Width, x += Width)
        {
            TV a = *(TV*)x, b = *(TV*)(x + stride);
            *(TV*)x = TS.MulAdd(s, b, TS.Mul(c, a));
            *(TV*)(x + stride) = TS.MulSub(s, a, TS.Mul(c, b));
        }

        if (count > 0)
        {
            TV mask = TS.Mask(count), a = TS.Load(x, mask), b = TS.Load(x + stride, mask);
            TS.Store(x, mask, TS.MulAdd(s, b, TS.Mul(c, a)));
            TS.Store(x + stride, mask, TS.MulSub(s, a, TS.Mul(c, b)));
        }
    }

    [MethodImpl(Hot)]
    public override void Turn(in SchurForm form, int k, double* z)
    {
        int start = k & -Width;
        TurnRows(form.H + (k * form.Stride) + start, form.Stride, form.Size - start, z);
        TurnRows(form.Q + (k * form.QStride), form.QStride, form.QColumns, z);
        nint stride = form.Stride;
        double* p = form.H + k, end = p + ((k + 4) * stride);
        if (Width >= 4)
        {
            var rows = (Vector256<double>*)z;
            MultiplyFourColumns(p, end, stride, rows[0], rows[1], rows[2], rows[3]);
            return;
        }

        for (; p < end; p += stride)
        {
            double a = p[0], b = p[1], c = p[2], d = p[3];
            for (int j = 0; j < 4; j++)
            {
                p[j] = (a * z[j]) + (b * z[4 + j]) + (c * z[8 + j]) + (d * z[12 + j]);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void TurnRows(double* p, nint stride, int count, double* z)
    {
        for (; count > 0; count -= Width, p += Width)
        {
            TV a = *(TV*)p, b = *(TV*)(p + stride), c = *(TV*)(p + (2 * stride)), d = *(TV*)(p + (3 * stride));
            *(TV*)p = Weighted(z, a, b, c, d);
            *(TV*)(p + stride) = Weighted(z + 1, a, b, c, d);
            *(TV*)(p + (2 * stride)) = Weighted(z + 2, a, b, c, d);
            *(TV*)(p + (3 * stride)) = Weighted(z + 3, a, b, c, d);
        }
    }

    [MethodImpl(Inline)]
    private static TV Weighted(double* z, TV a, TV b, TV c, TV d) =>
        TS.MulAdd(TS.All(z[12]), d, TS.MulAdd(TS.All(z[8]), c, TS.MulAdd(TS.All(z[4]), b, TS.Mul(TS.All(z[0]), a))));

    /// <summary>Multiplies four neighbouring columns by the matrix with rows m0 to m3.</summary>
    [MethodImpl(Inline)]
    private static void MultiplyFourColumns(
        double* p, double* end, nint stride,
        Vector256<double> m0, Vector256<double> m1, Vector256<double> m2, Vector256<double> m3)
    {
        for (; p < end; p += stride)
        {
            var half = Simd256.MulAdd(Simd256.All(p[1]), m1, Simd256.All(p[0]) * m0);
            Simd256.MulAdd(Simd256.All(p[3]), m3, Simd256.MulAdd(Simd256.All(p[2]), m2, half)).Store(p);
        }
    }
}
