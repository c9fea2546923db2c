using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using V = System.Runtime.Intrinsics.Vector256<double>;

namespace Bloch.Numerics;

/// <summary>Four doubles at a time, with AVX2 and FMA.</summary>
internal readonly unsafe struct Simd256 : ISimd<V>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V All(double value) => Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Mask(int count) => Vector256.LessThan(V.Indices, Vector256.Create((double)count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Load(double* from, V mask) => Avx.MaskLoad(from, mask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* to, V mask, V value)
    {
        // The masked store of AVX is microcoded on AMD processors.
        if (Avx.MoveMask(mask) == 15)
        {
            value.Store(to);
        }
        else
        {
            Avx.MaskStore(to, mask, value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Add(V a, V b) => a + b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Sub(V a, V b) => a - b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Mul(V a, V b) => a * b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V MulAdd(V a, V b, V c) => Fma.MultiplyAdd(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V MulSub(V a, V b, V c) => Fma.MultiplyAddNegated(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(V a) => Vector256.Sum(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double A, double B) Sums(V a, V b)
    {
        V both = Avx.UnpackLow(a, b) + Avx.UnpackHigh(a, b);
        var sums = both.GetLower() + both.GetUpper();
        return (sums.ToScalar(), sums.GetElement(1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Div(V a, V b) => a / b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Abs(V a) => Vector256.Abs(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Above(V a, V b) => Vector256.GreaterThan(a, b).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Max(V a, V b) => Vector256.Max(a.AsUInt64(), b.AsUInt64()).AsDouble();
}
