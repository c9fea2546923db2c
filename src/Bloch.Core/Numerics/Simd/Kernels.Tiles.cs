using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>One tile of c = alpha a b + beta c. The rows of b and c are contiguous; a may have any steps.</summary>
internal unsafe struct Tile
{
    public double* A, B, C;
    public nint ARow, AColumn, BRow, CRow, AImaginary, BImaginary, CImaginary;
    public double Alpha, Beta;
    public int Depth;

    /// <summary>The columns in the tile's last vector.</summary>
    public int Tail;
}

// A tile of TM rows by TN vectors stays in registers while the sum over the depth runs.
internal sealed unsafe partial class Kernels<TS, TV>
{
    [MethodImpl(Hot)]
    private static void RealTile<TM, TN>(Tile* tile)
        where TM : unmanaged
        where TN : unmanaged
    {
        TV c00 = default, c01 = default, c02 = default;
        TV c10 = default, c11 = default, c12 = default;
        TV c20 = default, c21 = default, c22 = default;
        TV c30 = default, c31 = default, c32 = default;
        TV c40 = default, c41 = default, c42 = default;
        TV c50 = default, c51 = default, c52 = default;
        TV c60 = default, c61 = default, c62 = default;
        TV c70 = default, c71 = default, c72 = default;
        TV mask = TS.Mask(tile->Tail);
        nint row = tile->ARow, row3 = 3 * row, step = tile->AColumn, bRow = tile->BRow;
        double* a = tile->A, a4 = a + (4 * row), b = tile->B;
        for (int k = tile->Depth; k > 0; k--, a += step, a4 += step, b += bRow)
        {
            LoadRow<TN>(b, mask, out TV b0, out TV b1, out TV b2);
            Gain<TM, N1, TN>(a, b0, b1, b2, ref c00, ref c01, ref c02);
            Gain<TM, N2, TN>(a + row, b0, b1, b2, ref c10, ref c11, ref c12);
            Gain<TM, N3, TN>(a + (2 * row), b0, b1, b2, ref c20, ref c21, ref c22);
            Gain<TM, N4, TN>(a + row3, b0, b1, b2, ref c30, ref c31, ref c32);
            Gain<TM, N5, TN>(a4, b0, b1, b2, ref c40, ref c41, ref c42);
            Gain<TM, N6, TN>(a4 + row, b0, b1, b2, ref c50, ref c51, ref c52);
            Gain<TM, N7, TN>(a4 + (2 * row), b0, b1, b2, ref c60, ref c61, ref c62);
            Gain<TM, N8, TN>(a4 + row3, b0, b1, b2, ref c70, ref c71, ref c72);
        }

        double* c = tile->C;
        nint cRow = tile->CRow;
        TV alpha = TS.All(tile->Alpha), beta = TS.All(tile->Beta);
        bool keep = tile->Beta != 0;
        StoreRow<TM, N1, TN>(c, mask, alpha, beta, keep, c00, c01, c02);
        StoreRow<TM, N2, TN>(c + cRow, mask, alpha, beta, keep, c10, c11, c12);
        StoreRow<TM, N3, TN>(c + (2 * cRow), mask, alpha, beta, keep, c20, c21, c22);
        StoreRow<TM, N4, TN>(c + (3 * cRow), mask, alpha, beta, keep, c30, c31, c32);
        StoreRow<TM, N5, TN>(c + (4 * cRow), mask, alpha, beta, keep, c40, c41, c42);
        StoreRow<TM, N6, TN>(c + (5 * cRow), mask, alpha, beta, keep, c50, c51, c52);
        StoreRow<TM, N7, TN>(c + (6 * cRow), mask, alpha, beta, keep, c60, c61, c62);
        StoreRow<TM, N8, TN>(c + (7 * cRow), mask, alpha, beta, keep, c70, c71, c72);
    }

    /// <summary>The complex tile; TSign is N2 to conjugate a, and N1 otherwise.</summary>
    [MethodImpl(Hot)]
    private static void ComplexTile<TM, TN, TSign>(Tile* tile)
        where TM : unmanaged
        where TN : unmanaged
        where TSign : unmanaged
    {
        TV r00 = default, r01 = default, r02 = default, i00 = default, i01 = default, i02 = default;
        TV r10 = default, r11 = default, r12 = default, i10 = default, i11 = default, i12 = default;
        TV r20 = default, r21 = default, r22 = default, i20 = default, i21 = default, i22 = default;
        TV r30 = default, r31 = default, r32 = default, i30 = default, i31 = default, i32 = default;
        TV mask = TS.Mask(tile->Tail);
        nint row = tile->ARow, row3 = 3 * row, step = tile->AColumn, bRow = tile->BRow, plane = tile->BImaginary;
        double* a = tile->A, ai = a + tile->AImaginary, b = tile->B;
        for (int k = tile->Depth; k > 0; k--, a += step, ai += step, b += bRow)
        {
            LoadRow<TN>(b, mask, out TV x0, out TV x1, out TV x2);
            LoadRow<TN>(b + plane, mask, out TV y0, out TV y1, out TV y2);
            Gain<TM, N1, TN, TSign>(
                a, ai, x0, x1, x2, y0, y1, y2,
                ref r00, ref r01, ref r02, ref i00, ref i01, ref i02);
            Gain<TM, N2, TN, TSign>(
                a + row, ai + row, x0, x1, x2, y0, y1, y2,
                ref r10, ref r11, ref r12, ref i10, ref i11, ref i12);
            Gain<TM, N3, TN, TSign>(
                a + (2 * row), ai + (2 * row), x0, x1, x2, y0, y1, y2,
                ref r20, ref r21, ref r22, ref i20, ref i21, ref i22);
            Gain<TM, N4, TN, TSign>(
                a + row3, ai + row3, x0, x1, x2, y0, y1, y2,
                ref r30, ref r31, ref r32, ref i30, ref i31, ref i32);
        }

        double* c = tile->C, ci = c + tile->CImaginary;
        nint cRow = tile->CRow;
        TV alpha = TS.All(tile->Alpha), beta = TS.All(tile->Beta);
        bool keep = tile->Beta != 0;
        StoreRow<TM, N1, TN>(c, mask, alpha, beta, keep, r00, r01, r02);
        StoreRow<TM, N1, TN>(ci, mask, alpha, beta, keep, i00, i01, i02);
        StoreRow<TM, N2, TN>(c + cRow, mask, alpha, beta, keep, r10, r11, r12);
        StoreRow<TM, N2, TN>(ci + cRow, mask, alpha, beta, keep, i10, i11, i12);
        StoreRow<TM, N3, TN>(c + (2 * cRow), mask, alpha, beta, keep, r20, r21, r22);
        StoreRow<TM, N3, TN>(ci + (2 * cRow), mask, alpha, beta, keep, i20, i21, i22);
        StoreRow<TM, N4, TN>(c + (3 * cRow), mask, alpha, beta, keep, r30, r31, r32);
        StoreRow<TM, N4, TN>(ci + (3 * cRow), mask, alpha, beta, keep, i30, i31, i32);
    }

    // In these helpers vector 0 is the last of the row, which is masked, and vectors 1 and 2 are the first two.
    [MethodImpl(Inline)]
    private static void LoadRow<TN>(double* b, TV mask, out TV b0, out TV b1, out TV b2)
        where TN : unmanaged
    {
        b0 = TS.Load((double*)((TV*)b + sizeof(TN) - 1), mask);
        b1 = sizeof(TN) > 1 ? ((TV*)b)[0] : default;
        b2 = sizeof(TN) > 2 ? ((TV*)b)[1] : default;
    }

    [MethodImpl(Inline)]
    private static void Gain<TM, TRow, TN>(double* a, TV b0, TV b1, TV b2, ref TV c0, ref TV c1, ref TV c2)
        where TM : unmanaged
        where TRow : unmanaged
        where TN : unmanaged
    {
        if (sizeof(TRow) <= sizeof(TM))
        {
            TV factor = TS.All(*a);
            c0 = TS.MulAdd(factor, b0, c0);
            c1 = sizeof(TN) > 1 ? TS.MulAdd(factor, b1, c1) : c1;
            c2 = sizeof(TN) > 2 ? TS.MulAdd(factor, b2, c2) : c2;
        }
    }

    /// <summary>r + i i += (a + i ai)(x + i y). It is one method, as the JIT follows only so many references.</summary>
    [MethodImpl(Inline)]
    private static void Gain<TM, TRow, TN, TSign>(
        double* a, double* ai, TV x0, TV x1, TV x2, TV y0, TV y1, TV y2,
        ref TV r0, ref TV r1, ref TV r2, ref TV i0, ref TV i1, ref TV i2)
        where TM : unmanaged
        where TRow : unmanaged
        where TN : unmanaged
        where TSign : unmanaged
    {
        if (sizeof(TRow) <= sizeof(TM))
        {
            TV f = TS.All(*a);
            r0 = TS.MulAdd(f, x0, r0);
            i0 = TS.MulAdd(f, y0, i0);
            r1 = sizeof(TN) > 1 ? TS.MulAdd(f, x1, r1) : r1;
            i1 = sizeof(TN) > 1 ? TS.MulAdd(f, y1, i1) : i1;
            r2 = sizeof(TN) > 2 ? TS.MulAdd(f, x2, r2) : r2;
            i2 = sizeof(TN) > 2 ? TS.MulAdd(f, y2, i2) : i2;
            f = TS.All(*ai);
            r0 = sizeof(TSign) == 1 ? TS.MulSub(f, y0, r0) : TS.MulAdd(f, y0, r0);
            i0 = sizeof(TSign) == 1 ? TS.MulAdd(f, x0, i0) : TS.MulSub(f, x0, i0);
            r1 = sizeof(TN) <= 1 ? r1 : sizeof(TSign) == 1 ? TS.MulSub(f, y1, r1) : TS.MulAdd(f, y1, r1);
            i1 = sizeof(TN) <= 1 ? i1 : sizeof(TSign) == 1 ? TS.MulAdd(f, x1, i1) : TS.MulSub(f, x1, i1);
            r2 = sizeof(TN) <= 2 ? r2 : sizeof(TSign) == 1 ? TS.MulSub(f, y2, r2) : TS.MulAdd(f, y2, r2);
            i2 = sizeof(TN) <= 2 ? i2 : sizeof(TSign) == 1 ? TS.MulAdd(f, x2, i2) : TS.MulSub(f, x2, i2);
        }
    }

    [MethodImpl(Inline)]
    private static void StoreRow<TM, TRow, TN>(double* c, TV mask, TV alpha, TV beta, bool keep, TV c0, TV c1, TV c2)
        where TM : unmanaged
        where TRow : unmanaged
        where TN : unmanaged
    {
        if (sizeof(TRow) <= sizeof(TM))
        {
            TV* to = (TV*)c;
            double* last = (double*)(to + sizeof(TN) - 1);
            if (sizeof(TN) > 1)
            {
                to[0] = keep ? TS.MulAdd(alpha, c1, TS.Mul(beta, to[0])) : TS.Mul(alpha, c1);
            }

            if (sizeof(TN) > 2)
            {
                to[1] = keep ? TS.MulAdd(alpha, c2, TS.Mul(beta, to[1])) : TS.Mul(alpha, c2);
            }

            TS.Store(last, mask, keep ? TS.MulAdd(alpha, c0, TS.Mul(beta, TS.Load(last, mask))) : TS.Mul(alpha, c0));
        }
    }
}
