using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bloch.Numerics;

/// <summary>The start of a double-shift sweep over rows First to Last of a Hessenberg matrix.</summary>
internal struct Bulge
{
    /// <summary>The numbers kept for a reflection 1 - t v^T, with v = (1, v1, v2): t0, t1, t2, v1 and v2.</summary>
    public const int Record = 5;

    /// <summary>The column that the first reflection takes onto its axis.</summary>
    public double X, Y, Z;

    public int First, Last;

    /// <summary>Rows from Top, and columns before End, are kept up to date.</summary>
    public int Top, End;
}

internal abstract unsafe partial class Kernels
{
    /// <summary>Makes the sweep and records its reflections. Below the subdiagonal, h is left undefined.</summary>
    public abstract void Chase(double* h, nint stride, in Bulge bulge, double* reflections);

    /// <summary>Applies reflection k of a sweep to rows k to k + 2, padded to whole vectors, for each k.</summary>
    public abstract void Reflect(double* rows, nint stride, int columns, double* reflections, int count);
}

internal sealed unsafe partial class Kernels<TS, TV>
{
    // Each reflection needs the last one, so the 3 x 3 block b that links them stays in registers. The rows to its
    // right and the columns above it are updated in vectors meanwhile, the columns for two reflections at a time.
    [MethodImpl(Hot)]
    public override void Chase(double* h, nint stride, in Bulge bulge, double* reflections)
    {
        nint first = bulge.First, last = bulge.Last, end = bulge.End;
        double* p = h + (first * stride) + first, r = reflections, top = h + (bulge.Top * stride);
        double x = bulge.X, y = bulge.Y, z = bulge.Z;
        double b00 = p[0], b01 = p[1], b02 = p[2], b10 = p[stride], b11 = p[stride + 1], b12 = p[stride + 2];
        double b20 = 0, b21 = p[(2 * stride) + 1], b22 = p[(2 * stride) + 2];
        for (nint k = first; k < last; k++, p += stride + 1, r += Bulge.Record)
        {
            double square = Plus(z, z, Plus(y, y, x * x)), head = x, t0 = 0, t1 = 0, t2 = 0, v1 = 0, v2 = 0;
            if (square > SafeMinimum)
            {
                double norm = Math.Sqrt(square), sign = Math.CopySign(1, x), pivot = Plus(sign, norm, x);
                double scale = sign / square * norm, inverse = 1 / pivot;
                (t0, t1, t2) = (pivot * scale, y * scale, z * scale);
                (head, v1, v2) = (-sign * norm, y * inverse, z * inverse);
            }

            (r[0], r[1], r[2], r[3], r[4]) = (t0, t1, t2, v1, v2);
            double s0 = Plus(t2, b20, Plus(t1, b10, t0 * b00)), s1 = Plus(t2, b21, Plus(t1, b11, t0 * b01));
            double s2 = Plus(t2, b22, Plus(t1, b12, t0 * b02));
            (b00, b10, b20) = (b00 - s0, Minus(v1, s0, b10), Minus(v2, s0, b20));
            (b01, b11, b21) = (b01 - s1, Minus(v1, s1, b11), Minus(v2, s1, b21));
            (b02, b12, b22) = (b02 - s2, Minus(v1, s2, b12), Minus(v2, s2, b22));
            double u1 = Plus(t2, b12, Plus(t1, b11, t0 * b10)), u2 = Plus(t2, b22, Plus(t1, b21, t0 * b20));
            double below = p[(3 * stride) + 2], u3 = t2 * below;
            (x, y, z) = (b10 - u1, b20 - u2, -u3);
            ReflectRows(p - k + ((k + 3) & -Width), p - k + end, stride, r);
            bool second = ((k - first) & 1) != 0;
            double u0 = second ? Plus(t2, b02, Plus(t1, b01, t0 * b00)) : 0;
            (p[0], p[1], p[2]) = (b00 - u0, Minus(v1, u0, b01), Minus(v2, u0, b02));
            if (k > 0)
            {
                p[-1] = k > first ? head : 0;
            }

            (b00, b01, b02) = (Minus(v1, u1, b11), Minus(v2, u1, b12), p[stride + 3]);
            (b10, b11, b12) = (Minus(v1, u2, b21), Minus(v2, u2, b22), p[(2 * stride) + 3]);
            (b20, b21, b22) = (-v1 * u3, Minus(v2, u3, below), p[(3 * stride) + 3]);
            if (second)
            {
                ReflectColumns(top + k - 1, p - 1, stride, r - Bulge.Record);
            }
        }

        (p[-1], p[0], p[1]) = (x, b00, b01);
        if (((last - first) & 1) != 0)
        {
            (r[0], r[1], r[2], r[3], r[4]) = (0, 0, 0, 0, 0);
            ReflectColumns(top + last - 1, p - 1, stride, r - Bulge.Record);
        }
    }

    [MethodImpl(Hot)]
    public override void Reflect(double* rows, nint stride, int columns, double* reflections, int count)
    {
        for (; columns > 2 * Width; columns -= 3 * Width, rows += 3 * Width)
        {
            ReflectStrips<N3>(rows, stride, reflections, count);
        }

        if (columns > Width)
        {
            ReflectStrips<N2>(rows, stride, reflections, count);
        }
        else if (columns > 0)
        {
            ReflectStrips<N1>(rows, stride, reflections, count);
        }
    }

    [MethodImpl(Inline)]
    private static double Plus(double a, double b, double c) => double.MultiplyAddEstimate(a, b, c);

    [MethodImpl(Inline)]
    private static double Minus(double a, double b, double c) => double.MultiplyAddEstimate(-a, b, c);

    [MethodImpl(Inline)]
    private static void ReflectRows(double* p, double* end, nint stride, double* r)
    {
        TV t0 = TS.All(r[0]), t1 = TS.All(r[1]), t2 = TS.All(r[2]), v1 = TS.All(r[3]), v2 = TS.All(r[4]);
        for (; p < end; p += Width)
        {
            TV a = *(TV*)p, b = *(TV*)(p + stride), c = *(TV*)(p + (2 * stride));
            TV sum = TS.MulAdd(v2, c, TS.MulAdd(v1, b, a));
            *(TV*)p = TS.MulSub(t0, sum, a);
            *(TV*)(p + stride) = TS.MulSub(t1, sum, b);
            *(TV*)(p + (2 * stride)) = TS.MulSub(t2, sum, c);
        }
    }

    /// <summary>Multiplies four neighbouring columns by two successive reflections.</summary>
    [MethodImpl(Inline)]
    private static void ReflectColumns(double* p, double* end, nint stride, double* r)
    {
        if (Width < 4)
        {
            for (; p < end; p += stride)
            {
                double s = Plus(r[4], p[2], Plus(r[3], p[1], p[0])), b = Minus(r[1], s, p[1]), c = Minus(r[2], s, p[2]);
                double u = Plus(r[9], p[3], Plus(r[8], c, b));
                (p[0], p[1]) = (Minus(r[0], s, p[0]), Minus(r[5], u, b));
                (p[2], p[3]) = (Minus(r[6], u, c), Minus(r[7], u, p[3]));
            }

            return;
        }

        // The rows of the second reflection, then those of the product.
        Vector256<double> v = Vector256.Create(0, 1, r[8], r[9]), m0 = Vector256.Create(1.0, 0, 0, 0);
        var m1 = Simd256.MulSub(Simd256.All(r[5]), v, Vector256.Create(0, 1.0, 0, 0));
        var m2 = Simd256.MulSub(Simd256.All(r[6]), v, Vector256.Create(0, 0, 1.0, 0));
        var m3 = Simd256.MulSub(Simd256.All(r[7]), v, Vector256.Create(0, 0, 0, 1.0));
        var sum = Simd256.MulAdd(Simd256.All(r[4]), m2, Simd256.MulAdd(Simd256.All(r[3]), m1, m0));
        m0 = Simd256.MulSub(Simd256.All(r[0]), sum, m0);
        m1 = Simd256.MulSub(Simd256.All(r[1]), sum, m1);
        m2 = Simd256.MulSub(Simd256.All(r[2]), sum, m2);
        MultiplyFourColumns(p, end, stride, m0, m1, m2, m3);
    }

    /// <summary>Carries two rows of TN vectors in registers, so a reflection loads one row and stores one.</summary>
    [MethodImpl(Hot)]
    private static void ReflectStrips<TN>(double* rows, nint stride, double* r, int count)
        where TN : unmanaged
    {
        TV* p = (TV*)rows;
        nint step = stride / Width;
        TV a0 = p[0], a1 = sizeof(TN) > 1 ? p[1] : default, a2 = sizeof(TN) > 2 ? p[2] : default;
        TV b0 = p[step], b1 = sizeof(TN) > 1 ? p[step + 1] : default, b2 = sizeof(TN) > 2 ? p[step + 2] : default;
        for (; count > 0; count--, p += step, r += Bulge.Record)
        {
            TV t0 = TS.All(r[0]), t1 = TS.All(r[1]), t2 = TS.All(r[2]), v1 = TS.All(r[3]), v2 = TS.All(r[4]);
            TV* next = p + (2 * step);
            TV sum = TS.MulAdd(v1, b0, TS.MulAdd(v2, next[0], a0));
            (p[0], a0, b0) = (TS.MulSub(t0, sum, a0), TS.MulSub(t1, sum, b0), TS.MulSub(t2, sum, next[0]));
            if (sizeof(TN) > 1)
            {
                sum = TS.MulAdd(v1, b1, TS.MulAdd(v2, next[1], a1));
                (p[1], a1, b1) = (TS.MulSub(t0, sum, a1), TS.MulSub(t1, sum, b1), TS.MulSub(t2, sum, next[1]));
            }

            if (sizeof(TN) > 2)
            {
                sum = TS.MulAdd(v1, b2, TS.MulAdd(v2, next[2], a2));
                (p[2], a2, b2) = (TS.MulSub(t0, sum, a2), TS.MulSub(t1, sum, b2), TS.MulSub(t2, sum, next[2]));
            }
        }

        // The last reflection of a sweep leaves its third row as it was.
        p[0] = a0;
        if (sizeof(TN) > 1)
        {
            p[1] = a1;
        }

        if (sizeof(TN) > 2)
        {
            p[2] = a2;
        }
    }
}
