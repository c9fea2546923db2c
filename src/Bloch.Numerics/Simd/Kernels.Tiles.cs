using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>One tile of c = alpha a b + beta c. The rows of b and c are contiguous; a may have any steps.</summary>
internal unsafe struct Tile
{
    public double* A, B, C;
    public nint ARow, AColumn, BRow, CRow, AImaginary, BImaginary, CImaginary;
    public double Alpha, Beta;
    public int Depth;

    /// <summary>A line of memory that a later tile needs is fetched at each step of the depth.</summary>
    public double* Ahead;
    public nint AheadStep;

    /// <summary>The columns in the tile's last vector.</summary>
    public int Tail;
}

// A tile of TM rows by TN vectors stays in registers while the sum over the depth runs. The JIT keeps only so many
// locals in registers that are passed by reference, so look for spills in its output after any change.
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
        nint row = tile->ARow, row3 = 3 * row, step = tile->AColumn, bRow = tile->BRow, aheadStep = tile->AheadStep;
        double* a = tile->A, a4 = a + (4 * row), b = tile->B, ahead = tile->Ahead;
        for (int k = tile->Depth; k > 0; k--, a += step, a4 += step, b += bRow, ahead += aheadStep)
        {
            Prefetch(ahead);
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
        TV tail = TS.Mask(tile->Tail);
        TV alpha = Number(tile->Alpha), beta = Number(tile->Beta);
        bool keep = tile->Beta != 0;
        StoreRow<TM, N1, TN>(c, tail, alpha, beta, keep, c00, c01, c02);
        StoreRow<TM, N2, TN>(c + cRow, tail, alpha, beta, keep, c10, c11, c12);
        StoreRow<TM, N3, TN>(c + (2 * cRow), tail, alpha, beta, keep, c20, c21, c22);
        StoreRow<TM, N4, TN>(c + (3 * cRow), tail, alpha, beta, keep, c30, c31, c32);
        StoreRow<TM, N5, TN>(c + (4 * cRow), tail, alpha, beta, keep, c40, c41, c42);
        StoreRow<TM, N6, TN>(c + (5 * cRow), tail, alpha, beta, keep, c50, c51, c52);
        StoreRow<TM, N7, TN>(c + (6 * cRow), tail, alpha, beta, keep, c60, c61, c62);
        StoreRow<TM, N8, TN>(c + (7 * cRow), tail, alpha, beta, keep, c70, c71, c72);
    }

    /// <summary>The complex tile; TSign is N2 to conjugate a, and N1 otherwise.</summary>
    [MethodImpl(Hot)]
    private static void ComplexTile<TM, TN, TSign>(Tile* tile)
        where TM : unmanaged
        where TN : unmanaged
        where TSign : unmanaged
    {
        Pair c00 = default, c01 = default, c02 = default;
        Pair c10 = default, c11 = default, c12 = default;
        Pair c20 = default, c21 = default, c22 = default;
        TV mask = TS.Mask(tile->Tail);
        nint row = tile->ARow, step = tile->AColumn, bRow = tile->BRow, plane = tile->BImaginary;
        nint aheadStep = tile->AheadStep;
        double* a = tile->A, ai = a + tile->AImaginary, b = tile->B, ahead = tile->Ahead;
        for (int k = tile->Depth; k > 0; k--, a += step, ai += step, b += bRow, ahead += aheadStep)
        {
            Prefetch(ahead);
            Pair b0 = Pair.Load(b + ((sizeof(TN) - 1) * Width), plane, mask);
            Pair b1 = sizeof(TN) > 1 ? Pair.Load(b, plane) : default;
            Pair b2 = sizeof(TN) > 2 ? Pair.Load(b + Width, plane) : default;
            Gain<TM, N1, TN, TSign>(a, ai, b0, b1, b2, ref c00, ref c01, ref c02);
            Gain<TM, N2, TN, TSign>(a + row, ai + row, b0, b1, b2, ref c10, ref c11, ref c12);
            Gain<TM, N3, TN, TSign>(a + (2 * row), ai + (2 * row), b0, b1, b2, ref c20, ref c21, ref c22);
        }

        double* c = tile->C, ci = c + tile->CImaginary;
        nint cRow = tile->CRow;
        TV tail = TS.Mask(tile->Tail);
        TV alpha = Number(tile->Alpha), beta = Number(tile->Beta);
        bool keep = tile->Beta != 0;
        StoreRow<TM, N1, TN>(c, tail, alpha, beta, keep, c00.Re, c01.Re, c02.Re);
        StoreRow<TM, N1, TN>(ci, tail, alpha, beta, keep, c00.Im, c01.Im, c02.Im);
        StoreRow<TM, N2, TN>(c + cRow, tail, alpha, beta, keep, c10.Re, c11.Re, c12.Re);
        StoreRow<TM, N2, TN>(ci + cRow, tail, alpha, beta, keep, c10.Im, c11.Im, c12.Im);
        StoreRow<TM, N3, TN>(c + (2 * cRow), tail, alpha, beta, keep, c20.Re, c21.Re, c22.Re);
        StoreRow<TM, N3, TN>(ci + (2 * cRow), tail, alpha, beta, keep, c20.Im, c21.Im, c22.Im);
    }

    /// <summary>The complex tile for 16 registers: twelve sums, from two rows and one plane of b at a time.</summary>
    [MethodImpl(Hot)]
    private static void SplitComplexTile<TM, TN, TSign>(Tile* tile)
        where TM : unmanaged
        where TN : unmanaged
        where TSign : unmanaged
    {
        TV re00 = default, re01 = default, re02 = default, im00 = default, im01 = default, im02 = default;
        TV re10 = default, re11 = default, re12 = default, im10 = default, im11 = default, im12 = default;
        TV mask = TS.Mask(tile->Tail);
        nint row = tile->ARow, step = tile->AColumn, bRow = tile->BRow, aheadStep = tile->AheadStep;
        double* a = tile->A, ai = a + tile->AImaginary, b = tile->B, ahead = tile->Ahead;
        for (int k = tile->Depth; k > 0; k--, a += step, ai += step, b += bRow, ahead += aheadStep)
        {
            Prefetch(ahead);
            LoadRow<TN>(b, mask, out TV b0, out TV b1, out TV b2);
            Gain<TM, N1, TN>(a, b0, b1, b2, ref re00, ref re01, ref re02);
            Gain<TM, N2, TN>(a + row, b0, b1, b2, ref re10, ref re11, ref re12);
            GainOrLose<TM, N1, TN, TSign, N1>(ai, b0, b1, b2, ref im00, ref im01, ref im02);
            GainOrLose<TM, N2, TN, TSign, N1>(ai + row, b0, b1, b2, ref im10, ref im11, ref im12);
        }

        a = tile->A;
        ai = a + tile->AImaginary;
        b = tile->B + tile->BImaginary;
        for (int k = tile->Depth; k > 0; k--, a += step, ai += step, b += bRow)
        {
            LoadRow<TN>(b, mask, out TV b0, out TV b1, out TV b2);
            GainOrLose<TM, N1, TN, TSign, N2>(ai, b0, b1, b2, ref re00, ref re01, ref re02);
            GainOrLose<TM, N2, TN, TSign, N2>(ai + row, b0, b1, b2, ref re10, ref re11, ref re12);
            Gain<TM, N1, TN>(a, b0, b1, b2, ref im00, ref im01, ref im02);
            Gain<TM, N2, TN>(a + row, b0, b1, b2, ref im10, ref im11, ref im12);
        }

        double* c = tile->C, ci = c + tile->CImaginary;
        nint cRow = tile->CRow;
        TV tail = TS.Mask(tile->Tail);
        TV alpha = Number(tile->Alpha), beta = Number(tile->Beta);
        bool keep = tile->Beta != 0;
        StoreRow<TM, N1, TN>(c, tail, alpha, beta, keep, re00, re01, re02);
        StoreRow<TM, N1, TN>(ci, tail, alpha, beta, keep, im00, im01, im02);
        StoreRow<TM, N2, TN>(c + cRow, tail, alpha, beta, keep, re10, re11, re12);
        StoreRow<TM, N2, TN>(ci + cRow, tail, alpha, beta, keep, im10, im11, im12);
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

    /// <summary>Adds the products if TSign is TGain, and subtracts them otherwise.</summary>
    [MethodImpl(Inline)]
    private static void GainOrLose<TM, TRow, TN, TSign, TGain>(
        double* a, TV b0, TV b1, TV b2, ref TV c0, ref TV c1, ref TV c2)
        where TM : unmanaged
        where TRow : unmanaged
        where TN : unmanaged
        where TSign : unmanaged
        where TGain : unmanaged
    {
        if (sizeof(TSign) == sizeof(TGain))
        {
            Gain<TM, TRow, TN>(a, b0, b1, b2, ref c0, ref c1, ref c2);
        }
        else if (sizeof(TRow) <= sizeof(TM))
        {
            TV factor = TS.All(*a);
            c0 = TS.MulSub(factor, b0, c0);
            c1 = sizeof(TN) > 1 ? TS.MulSub(factor, b1, c1) : c1;
            c2 = sizeof(TN) > 2 ? TS.MulSub(factor, b2, c2) : c2;
        }
    }

    [MethodImpl(Inline)]
    private static void Gain<TM, TRow, TN, TSign>(
        double* a, double* ai, Pair b0, Pair b1, Pair b2, ref Pair c0, ref Pair c1, ref Pair c2)
        where TM : unmanaged
        where TRow : unmanaged
        where TN : unmanaged
        where TSign : unmanaged
    {
        if (sizeof(TRow) <= sizeof(TM))
        {
            var factor = Pair.All(*a, *ai);
            c0 = sizeof(TSign) == 1 ? c0.Plus(factor, b0) : c0.PlusConjugate(factor, b0);
            if (sizeof(TN) > 1)
            {
                c1 = sizeof(TSign) == 1 ? c1.Plus(factor, b1) : c1.PlusConjugate(factor, b1);
            }

            if (sizeof(TN) > 2)
            {
                c2 = sizeof(TSign) == 1 ? c2.Plus(factor, b2) : c2.PlusConjugate(factor, b2);
            }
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
