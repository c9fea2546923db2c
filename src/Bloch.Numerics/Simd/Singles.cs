using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using F16 = System.Runtime.Intrinsics.Vector512<float>;
using F8 = System.Runtime.Intrinsics.Vector256<float>;

namespace Bloch.Numerics;

/// <summary>
/// Two single-precision numbers in each lane of an AVX vector. Lanes move as they always do, so the same kernels give
/// products and transforms at twice the rate.
/// </summary>
internal readonly unsafe struct Singles<TS, TV> : ISimd<TV>
    where TS : struct, ISimd<TV>
    where TV : unmanaged
{
    public static bool IsSingle => true;

    [MethodImpl(Kernels.Inline)]
    public static TV All(double value) => TS.All(value);

    [MethodImpl(Kernels.Inline)]
    public static TV Mask(int count) => TS.Mask(count);

    [MethodImpl(Kernels.Inline)]
    public static TV Load(double* from, TV mask) => TS.Load(from, mask);

    [MethodImpl(Kernels.Inline)]
    public static void Store(double* to, TV mask, TV value) => TS.Store(to, mask, value);

    [MethodImpl(Kernels.Inline)]
    public static TV Add(TV a, TV b) => sizeof(TV) == 64
        ? Unsafe.BitCast<F16, TV>(Unsafe.BitCast<TV, F16>(a) + Unsafe.BitCast<TV, F16>(b))
        : Unsafe.BitCast<F8, TV>(Unsafe.BitCast<TV, F8>(a) + Unsafe.BitCast<TV, F8>(b));

    [MethodImpl(Kernels.Inline)]
    public static TV Sub(TV a, TV b) => sizeof(TV) == 64
        ? Unsafe.BitCast<F16, TV>(Unsafe.BitCast<TV, F16>(a) - Unsafe.BitCast<TV, F16>(b))
        : Unsafe.BitCast<F8, TV>(Unsafe.BitCast<TV, F8>(a) - Unsafe.BitCast<TV, F8>(b));

    [MethodImpl(Kernels.Inline)]
    public static TV Mul(TV a, TV b) => sizeof(TV) == 64
        ? Unsafe.BitCast<F16, TV>(Unsafe.BitCast<TV, F16>(a) * Unsafe.BitCast<TV, F16>(b))
        : Unsafe.BitCast<F8, TV>(Unsafe.BitCast<TV, F8>(a) * Unsafe.BitCast<TV, F8>(b));

    [MethodImpl(Kernels.Inline)]
    public static TV MulAdd(TV a, TV b, TV c) => sizeof(TV) == 64
        ? Unsafe.BitCast<F16, TV>(Avx512F.FusedMultiplyAdd(
            Unsafe.BitCast<TV, F16>(a), Unsafe.BitCast<TV, F16>(b), Unsafe.BitCast<TV, F16>(c)))
        : Unsafe.BitCast<F8, TV>(Fma.MultiplyAdd(
            Unsafe.BitCast<TV, F8>(a), Unsafe.BitCast<TV, F8>(b), Unsafe.BitCast<TV, F8>(c)));

    [MethodImpl(Kernels.Inline)]
    public static TV MulSub(TV a, TV b, TV c) => sizeof(TV) == 64
        ? Unsafe.BitCast<F16, TV>(Avx512F.FusedMultiplyAddNegated(
            Unsafe.BitCast<TV, F16>(a), Unsafe.BitCast<TV, F16>(b), Unsafe.BitCast<TV, F16>(c)))
        : Unsafe.BitCast<F8, TV>(Fma.MultiplyAddNegated(
            Unsafe.BitCast<TV, F8>(a), Unsafe.BitCast<TV, F8>(b), Unsafe.BitCast<TV, F8>(c)));

    public static double Sum(TV a) => throw new NotSupportedException();

    public static (double A, double B) Sums(TV a, TV b) => throw new NotSupportedException();

    public static TV Div(TV a, TV b) => throw new NotSupportedException();

    public static TV Abs(TV a) => throw new NotSupportedException();

    public static ulong Above(TV a, TV b) => throw new NotSupportedException();

    public static TV Max(TV a, TV b) => throw new NotSupportedException();
}
