using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Bloch.Numerics;

internal abstract unsafe partial class Kernels
{
    /// <summary>to = factor from, or its transpose, on the real planes.</summary>
    public abstract void Copy(in Dense from, in Dense to, bool transpose, double factor);

    /// <summary>Sets the real plane's upper triangle to the transpose of its lower one, times a sign.</summary>
    public abstract void Mirror(in Dense a, double sign);
}

internal sealed unsafe partial class Kernels<TS, TV>
{
    public override void Copy(in Dense from, in Dense to, bool transpose, double factor)
    {
        fixed (double* source = from.Data, target = to.Data)
        {
            double* p = source + from.Offset, q = target + to.Offset;
            if (transpose)
            {
                TransposePlane(p, from.Stride, q, to.Stride, from.Rows, from.Columns, factor);
            }
            else
            {
                CopyPlane(p, from.Stride, q, to.Stride, from.Rows, from.Columns, factor);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Mirror(in Dense a, double sign)
    {
        fixed (double* data = a.Data)
        {
            double* p = data + a.Offset;
            nint stride = a.Stride;
            for (int i = 0; i < a.Rows; i += 4)
            {
                int rows = Math.Min(4, a.Rows - i);
                TransposePlane(p + (i * stride), stride, p + i, stride, rows, i, sign);
                for (int r = i + 1; r < i + rows; r++)
                {
                    for (int c = i; c < r; c++)
                    {
                        p[(c * stride) + r] = sign * p[(r * stride) + c];
                    }
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private static void CopyPlane(double* from, nint fromRow, double* to, nint toRow, int rows, int columns, double by)
    {
        int last = (columns - 1) / Width * Width;
        TV factor = Number(by), mask = TS.Mask(columns - last);
        for (; rows > 0; rows--, from += fromRow, to += toRow)
        {
            for (nint j = 0; j < last; j += Width)
            {
                *(TV*)(to + j) = TS.Mul(factor, *(TV*)(from + j));
            }

            TS.Store(to + last, mask, TS.Mul(factor, TS.Load(from + last, mask)));
        }
    }

    /// <summary>Transposes a source of the given rows and columns.</summary>
    [MethodImpl(Hot)]
    private static void TransposePlane(
        double* from, nint fromRow, double* to, nint toRow, int rows, int columns, double by)
    {
        if (Width >= 4 && rows >= 4 && columns >= 4)
        {
            // The last block of a row or column overlaps its neighbour.
            for (int i = 0; i < rows; i += 4)
            {
                nint r = Math.Min(i, rows - 4);
                for (int j = 0; j < columns; j += 4)
                {
                    nint c = Math.Min(j, columns - 4);
                    TransposeFour(from + (r * fromRow) + c, fromRow, to + (c * toRow) + r, toRow, Vector256.Create(by));
                }
            }

            return;
        }

        for (nint i = 0; i < rows; i++)
        {
            for (nint j = 0; j < columns; j++)
            {
                to[(j * toRow) + i] = by * from[(i * fromRow) + j];
            }
        }
    }

    [MethodImpl(Inline)]
    private static void TransposeFour(double* from, nint fromRow, double* to, nint toRow, Vector256<double> by)
    {
        Vector256<double> a = by * Vector256.Load(from), b = by * Vector256.Load(from + fromRow);
        Vector256<double> c = by * Vector256.Load(from + (2 * fromRow)), d = by * Vector256.Load(from + (3 * fromRow));
        Vector256<double> e = Avx.UnpackLow(a, b), f = Avx.UnpackHigh(a, b);
        Vector256<double> g = Avx.UnpackLow(c, d), h = Avx.UnpackHigh(c, d);
        Avx.Permute2x128(e, g, 0x20).Store(to);
        Avx.Permute2x128(f, h, 0x20).Store(to + toRow);
        Avx.Permute2x128(e, g, 0x31).Store(to + (2 * toRow));
        Avx.Permute2x128(f, h, 0x31).Store(to + (3 * toRow));
    }
}
