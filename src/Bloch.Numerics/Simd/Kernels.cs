using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Bloch.Numerics;

/// <summary>The inner loops, compiled once for each vector width. They check no arguments.</summary>
internal abstract partial class Kernels
{
    /// <summary>For inner loops: optimised at once, and kept apart, so each gets all the registers.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>A sum of squares above this has lost no digit to underflow, and its reciprocal is finite.</summary>
    public const double SafeMinimum = 1e-290;

    private static readonly Kernels Widest = Supported().First();

    [ThreadStatic]
    private static Kernels? chosen;

    public static Kernels Current => chosen ?? Widest;

    /// <summary>The width of a vector.</summary>
    public abstract int Bits { get; }

    /// <summary>The same products and transforms on pairs of floats, where the processor has AVX.</summary>
    public Kernels? Singles { get; init; }

    /// <summary>The lane that holds two numbers in single precision.</summary>
    [MethodImpl(Inline)]
    public static double Lane(double first, double second) => BitConverter.UInt64BitsToDouble(
        BitConverter.SingleToUInt32Bits((float)first) | ((ulong)BitConverter.SingleToUInt32Bits((float)second) << 32));

    /// <summary>The kernels that this processor runs, widest first.</summary>
    public static IEnumerable<Kernels> Supported()
    {
        // Not Vector512.IsHardwareAccelerated: that is off where wide vectors lower the clock, yet products still gain.
        if (Avx512F.IsSupported)
        {
            yield return WithSingles<Simd512, Vector512<double>>();
        }

        if (Avx2.IsSupported && Fma.IsSupported)
        {
            yield return WithSingles<Simd256, Vector256<double>>();
        }

        yield return new Kernels<Simd128, Vector128<double>>();

        static Kernels WithSingles<TS, TV>() where TS : struct, ISimd<TV> where TV : unmanaged =>
            new Kernels<TS, TV> { Singles = new Kernels<Singles<TS, TV>, TV>() };
    }

    [MethodImpl(Inline)]
    public static unsafe void Prefetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(address);
        }
    }

    /// <summary>Runs an action with these kernels in place of the widest, on this thread.</summary>
    public void Run(Action action)
    {
        var before = chosen;
        chosen = this;
        try
        {
            action();
        }
        finally
        {
            chosen = before;
        }
    }
}

/// <inheritdoc/>
internal sealed unsafe partial class Kernels<TS, TV> : Kernels
    where TS : struct, ISimd<TV>
    where TV : unmanaged
{
    public override int Bits => 8 * sizeof(TV);

    private static int Width
    {
        [MethodImpl(Inline)]
        get => sizeof(TV) / sizeof(double);
    }

    /// <summary>A number throughout a vector, in the precision of these kernels.</summary>
    [MethodImpl(Inline)]
    private static TV Number(double value) => TS.All(TS.IsSingle ? Lane(value, value) : value);
}
