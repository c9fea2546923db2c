using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

// Products with columns for at most one short vector: the lanes run along the depth, and each element is a dot product.
internal sealed unsafe partial class Kernels<TS, TV>
{
    private const int NarrowColumns = 4;

    [MethodImpl(Inline)]
    private static bool IsNarrow(in Product p) =>
        !TS.IsSingle && p.A.ColumnStep == 1
        && p.Columns <= Math.Min(Width, NarrowColumns) && p.Depth >= Width * p.Columns;

    [MethodImpl(Hot)]
    private static void MultiplyNarrow(in Product p)
    {
        int padded = Dense.Padded(p.Depth), planes = p.IsComplex ? 2 : 1;
        using var scratch = Scratch.Open();
        fixed (double* columns = scratch.Numbers(p.Columns * planes * padded))
        {
            for (int c = 0; c < p.Columns * planes; c++)
            {
                int plane = c & (planes - 1);
                double* from = p.B.At(0, c >> (planes - 1)) + (plane * p.B.Imaginary), to = columns + (c * padded);

                // With a conjugated, the product is taken with b* instead, and the result is conjugated.
                double sign = plane == 1 && p.ConjugateB != p.ConjugateA ? -1 : 1;
                new Span<double>(to + padded - Dense.Alignment, Dense.Alignment).Clear();
                for (nint k = 0, depth = p.Depth, step = p.B.RowStep; k < depth; k++, from += step)
                {
                    to[k] = sign * *from;
                }
            }

            if (p.IsComplex)
            {
                ComplexDots(p, columns, padded);
            }
            else
            {
                RealDots(p, columns, padded);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void RealDots(in Product p, double* columns, int padded)
    {
        nint last = (p.Depth - 1) / Width * Width, cRow = p.C.RowStep;
        TV mask = TS.Mask(p.Depth - (int)last);
        for (int i = 0, bottom = p.Rows - 1; i <= bottom; i += 4)
        {
            // Past the last row, that row is read again and its result dropped.
            double* a0 = p.A.At(i, 0), a1 = p.A.At(Math.Min(i + 1, bottom), 0);
            double* a2 = p.A.At(Math.Min(i + 2, bottom), 0), a3 = p.A.At(Math.Min(i + 3, bottom), 0), b = columns;
            for (int j = 0; j < p.Columns; j++, b += padded)
            {
                TV x = *(TV*)(b + last);
                TV s0 = TS.Mul(TS.Load(a0 + last, mask), x), s1 = TS.Mul(TS.Load(a1 + last, mask), x);
                TV s2 = TS.Mul(TS.Load(a2 + last, mask), x), s3 = TS.Mul(TS.Load(a3 + last, mask), x);
                for (nint k = 0; k < last; k += Width)
                {
                    x = *(TV*)(b + k);
                    s0 = TS.MulAdd(*(TV*)(a0 + k), x, s0);
                    s1 = TS.MulAdd(*(TV*)(a1 + k), x, s1);
                    s2 = TS.MulAdd(*(TV*)(a2 + k), x, s2);
                    s3 = TS.MulAdd(*(TV*)(a3 + k), x, s3);
                }

                StoreSums(p.C.At(i, j), cRow, bottom - i, p.Alpha, p.Beta, s0, s1, s2, s3);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void ComplexDots(in Product p, double* columns, int padded)
    {
        nint last = (p.Depth - 1) / Width * Width, cRow = p.C.RowStep, plane = p.A.Imaginary;
        TV mask = TS.Mask(p.Depth - (int)last);
        for (int i = 0, bottom = p.Rows - 1; i <= bottom; i += 4)
        {
            double* a0 = p.A.At(i, 0), a1 = p.A.At(Math.Min(i + 1, bottom), 0);
            double* a2 = p.A.At(Math.Min(i + 2, bottom), 0), a3 = p.A.At(Math.Min(i + 3, bottom), 0), b = columns;
            for (int j = 0; j < p.Columns; j++, b += 2 * padded)
            {
                var x = Pair.Load(b + last, padded);
                Pair s0 = Pair.Load(a0 + last, plane, mask) * x, s1 = Pair.Load(a1 + last, plane, mask) * x;
                Pair s2 = Pair.Load(a2 + last, plane, mask) * x, s3 = Pair.Load(a3 + last, plane, mask) * x;
                for (nint k = 0; k < last; k += Width)
                {
                    x = Pair.Load(b + k, padded);
                    s0 = s0.Plus(Pair.Load(a0 + k, plane), x);
                    s1 = s1.Plus(Pair.Load(a1 + k, plane), x);
                    s2 = s2.Plus(Pair.Load(a2 + k, plane), x);
                    s3 = s3.Plus(Pair.Load(a3 + k, plane), x);
                }

                double* c = p.C.At(i, j);
                StoreSums(c, cRow, bottom - i, p.Alpha, p.Beta, s0.Re, s1.Re, s2.Re, s3.Re);
                double alpha = p.ConjugateA ? -p.Alpha : p.Alpha;
                StoreSums(c + p.C.Imaginary, cRow, bottom - i, alpha, p.Beta, s0.Im, s1.Im, s2.Im, s3.Im);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void StoreSums(double* c, nint row, int more, double alpha, double beta, TV s0, TV s1, TV s2, TV s3)
    {
        var (first, second) = TS.Sums(s0, s1);
        var (third, fourth) = TS.Sums(s2, s3);
        Put(c, alpha * first, beta, true);
        Put(c + row, alpha * second, beta, more > 0);
        Put(c + (2 * row), alpha * third, beta, more > 1);
        Put(c + (3 * row), alpha * fourth, beta, more > 2);
    }

    [MethodImpl(Inline)]
    private static void Put(double* c, double value, double beta, bool wanted)
    {
        if (wanted)
        {
            *c = beta == 0 ? value : value + (beta * *c);
        }
    }
}
