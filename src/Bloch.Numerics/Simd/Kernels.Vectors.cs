using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bloch.Numerics;

internal abstract unsafe partial class Kernels
{
    /// <summary>result = alpha x + beta y on real planes of one shape, which may be the same.</summary>
    public abstract void Combine(double alpha, in Dense x, double beta, in Dense y, in Dense result);

    /// <summary>The same for a complex result, where x and y may each be real or complex.</summary>
    public abstract void Combine(Complex alpha, in Dense x, Complex beta, in Dense y, in Dense result);

    /// <summary>y += alpha x.</summary>
    public abstract void Axpy(double alpha, double* x, double* y, int count);

    public abstract double Dot(double* x, double* y, int count);

    /// <summary>The sum of x_ij y_ij over real planes of one shape.</summary>
    public abstract double Dot(in Dense x, in Dense y);

    /// <summary>The largest squared modulus of an element; NaN if there is one.</summary>
    public abstract double LargestSquare(in Dense a);
}

internal sealed unsafe partial class Kernels<TS, TV>
{
    [MethodImpl(Hot)]
    public override void Combine(double alpha, in Dense x, double beta, in Dense y, in Dense result)
    {
        int last = (result.Columns - 1) / Width * Width;
        TV a = TS.All(alpha), b = TS.All(beta), mask = TS.Mask(result.Columns - last);
        fixed (double* xs = x.Data, ys = y.Data, rs = result.Data)
        {
            double* p = xs + x.Offset, q = ys + y.Offset, r = rs + result.Offset;
            for (int i = result.Rows; i > 0; i--, p += x.Stride, q += y.Stride, r += result.Stride)
            {
                for (nint j = 0; j < last; j += Width)
                {
                    *(TV*)(r + j) = TS.MulAdd(a, *(TV*)(p + j), TS.Mul(b, *(TV*)(q + j)));
                }

                TS.Store(r + last, mask, TS.MulAdd(a, TS.Load(p + last, mask), TS.Mul(b, TS.Load(q + last, mask))));
            }
        }
    }

    public override void Combine(Complex alpha, in Dense x, Complex beta, in Dense y, in Dense result)
    {
        fixed (double* xs = x.Data, ys = y.Data, rs = result.Data)
        {
            Panel p = Panel.Of(x, xs), q = Panel.Of(y, ys), r = Panel.Of(result, rs);
            if (x.IsComplex && y.IsComplex)
            {
                Combine<N2, N2>(alpha, p, beta, q, r, result.Rows, result.Columns);
            }
            else if (x.IsComplex)
            {
                Combine<N2, N1>(alpha, p, beta, q, r, result.Rows, result.Columns);
            }
            else if (y.IsComplex)
            {
                Combine<N2, N1>(beta, q, alpha, p, r, result.Rows, result.Columns);
            }
            else
            {
                Combine<N1, N1>(alpha, p, beta, q, r, result.Rows, result.Columns);
            }
        }
    }

    /// <summary>TX and TY count the planes of x and y.</summary>
    [MethodImpl(Hot)]
    private static void Combine<TX, TY>(
        Complex alpha, in Panel x, Complex beta, in Panel y, in Panel to, int rows, int columns)
        where TX : unmanaged
        where TY : unmanaged
    {
        Pair a = Pair.All(alpha.Real, alpha.Imaginary), b = Pair.All(beta.Real, beta.Imaginary);
        nint last = (columns - 1) & -Width, xPlane = x.Imaginary, yPlane = y.Imaginary, plane = to.Imaginary;
        TV mask = TS.Mask(columns - (int)last);
        double* p = x.Real, q = y.Real, r = to.Real;
        for (; rows > 0; rows--, p += x.RowStep, q += y.RowStep, r += to.RowStep)
        {
            for (nint j = 0; j < last; j += Width)
            {
                Sum<TX, TY>(a, Pair.Load(p + j, xPlane), b, Pair.Load(q + j, yPlane)).Store(r + j, plane);
            }

            var tail = Sum<TX, TY>(a, Pair.Load(p + last, xPlane, mask), b, Pair.Load(q + last, yPlane, mask));
            TS.Store(r + last, mask, tail.Re);
            TS.Store(r + last + plane, mask, tail.Im);
        }
    }

    [MethodImpl(Inline)]
    private static Pair Sum<TX, TY>(Pair a, Pair x, Pair b, Pair y)
        where TX : unmanaged
        where TY : unmanaged
    {
        Pair first = sizeof(TX) == 2 ? a * x : x.Re * a;
        return sizeof(TY) == 2 ? first.Plus(b, y) : first.Plus(y.Re, b);
    }

    [MethodImpl(Hot)]
    public override double LargestSquare(in Dense a)
    {
        TV most = default, factor = TS.All(a.IsComplex ? 1 : 0);
        fixed (double* data = a.Data)
        {
            var x = Panel.Of(a, data);
            for (int j = 0; j < a.Columns; j += Width)
            {
                TV mask = TS.Mask(Math.Min(Width, a.Columns - j));
                for (double* p = x.At(0, j), end = x.At(a.Rows, j); p < end; p += x.RowStep)
                {
                    var z = Pair.Load(p, x.Imaginary, mask);
                    most = TS.Max(most, TS.MulAdd(z.Re, z.Re, TS.Mul(z.Im, TS.Mul(factor, z.Im))));
                }
            }
        }

        double largest = 0;
        foreach (double lane in MemoryMarshal.Cast<TV, double>([most]))
        {
            largest = Math.Max(largest, lane);
        }

        return largest;
    }

    [MethodImpl(Hot)]
    public override void Axpy(double alpha, double* x, double* y, int count)
    {
        TV a = TS.All(alpha);
        nint j = 0;
        for (; j + Width <= count; j += Width)
        {
            *(TV*)(y + j) = TS.MulAdd(a, *(TV*)(x + j), *(TV*)(y + j));
        }

        if (j < count)
        {
            TV mask = TS.Mask(count - (int)j);
            TS.Store(y + j, mask, TS.MulAdd(a, TS.Load(x + j, mask), TS.Load(y + j, mask)));
        }
    }

    [MethodImpl(Hot)]
    public override double Dot(double* x, double* y, int count)
    {
        TV s0 = default, s1 = default, s2 = default, s3 = default;
        for (; count >= 4 * Width; count -= 4 * Width, x += 4 * Width, y += 4 * Width)
        {
            s0 = TS.MulAdd(((TV*)x)[0], ((TV*)y)[0], s0);
            s1 = TS.MulAdd(((TV*)x)[1], ((TV*)y)[1], s1);
            s2 = TS.MulAdd(((TV*)x)[2], ((TV*)y)[2], s2);
            s3 = TS.MulAdd(((TV*)x)[3], ((TV*)y)[3], s3);
        }

        for (; count >= Width; count -= Width, x += Width, y += Width)
        {
            s0 = TS.MulAdd(*(TV*)x, *(TV*)y, s0);
        }

        if (count > 0)
        {
            TV mask = TS.Mask(count);
            s1 = TS.MulAdd(TS.Load(x, mask), TS.Load(y, mask), s1);
        }

        return TS.Sum(TS.Add(TS.Add(s0, s1), TS.Add(s2, s3)));
    }

    [MethodImpl(Hot)]
    public override double Dot(in Dense x, in Dense y)
    {
        // The lanes are added up only once, which in a small matrix costs as much as a whole row.
        nint last = (x.Columns - 1) / Width * Width;
        TV mask = TS.Mask(x.Columns - (int)last);
        TV even = default;
        TV odd = default;
        TV tails = default;
        fixed (double* first = x.Data, second = y.Data)
        {
            double* p = first + x.Offset;
            double* q = second + y.Offset;
            for (int i = 0; i < x.Rows; i++, p += x.Stride, q += y.Stride)
            {
                nint j = 0;
                for (; j + Width < last; j += 2 * Width)
                {
                    even = TS.MulAdd(*(TV*)(p + j), *(TV*)(q + j), even);
                    odd = TS.MulAdd(*(TV*)(p + j + Width), *(TV*)(q + j + Width), odd);
                }

                if (j < last)
                {
                    tails = TS.MulAdd(*(TV*)(p + j), *(TV*)(q + j), tails);
                }

                tails = TS.MulAdd(TS.Load(p + last, mask), TS.Load(q + last, mask), tails);
            }
        }

        return TS.Sum(TS.Add(TS.Add(even, odd), tails));
    }
}
