using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

internal abstract unsafe partial class Kernels
{
    /// <summary>result = alpha x + beta y on real planes of one shape, which may be the same.</summary>
    public abstract void Combine(double alpha, in Dense x, double beta, in Dense y, in Dense result);

    /// <summary>y += alpha x.</summary>
    public abstract void Axpy(double alpha, double* x, double* y, int count);

    public abstract double Dot(double* x, double* y, int count);

    /// <summary>Sums four real planes: with weights 0 to 3 into the real part, and 4 to 7 into the imaginary.</summary>
    public abstract void Mix(ReadOnlySpan<Dense> terms, ReadOnlySpan<double> weights, in Dense result);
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

    [MethodImpl(Hot)]
    public override void Mix(ReadOnlySpan<Dense> terms, ReadOnlySpan<double> weights, in Dense result)
    {
        TV w0 = TS.All(weights[0]), w1 = TS.All(weights[1]), w2 = TS.All(weights[2]), w3 = TS.All(weights[3]);
        TV w4 = TS.All(weights[4]), w5 = TS.All(weights[5]), w6 = TS.All(weights[6]), w7 = TS.All(weights[7]);
        int columns = result.Columns;
        fixed (double* d0 = terms[0].Data, d1 = terms[1].Data, d2 = terms[2].Data, d3 = terms[3].Data, to = result.Data)
        {
            double* p0 = d0 + terms[0].Offset, p1 = d1 + terms[1].Offset, p2 = d2 + terms[2].Offset;
            double* p3 = d3 + terms[3].Offset, re = to + result.Offset, im = to + result.ImaginaryOffset;
            for (int i = result.Rows; i > 0; i--, re += result.Stride, im += result.Stride)
            {
                for (int j = 0; j < columns; j += Width)
                {
                    TV mask = TS.Mask(columns - j), a = TS.Load(p0 + j, mask), b = TS.Load(p1 + j, mask);
                    TV c = TS.Load(p2 + j, mask), d = TS.Load(p3 + j, mask);
                    TS.Store(re + j, mask, TS.MulAdd(w0, a, TS.MulAdd(w1, b, TS.MulAdd(w2, c, TS.Mul(w3, d)))));
                    TS.Store(im + j, mask, TS.MulAdd(w4, a, TS.MulAdd(w5, b, TS.MulAdd(w6, c, TS.Mul(w7, d)))));
                }

                p0 += terms[0].Stride;
                p1 += terms[1].Stride;
                p2 += terms[2].Stride;
                p3 += terms[3].Stride;
            }
        }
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
}
