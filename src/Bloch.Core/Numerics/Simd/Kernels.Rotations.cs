using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

internal abstract unsafe partial class Kernels
{
    /// <summary>(x, y) = (cos x + sin y, cos y - sin x), where y is the row after x.</summary>
    public abstract void Rotate(double* x, nint stride, int count, double cos, double sin);
}

internal sealed unsafe partial class Kernels<TS, TV>
{
    [MethodImpl(Hot)]
    public override void Rotate(double* x, nint stride, int count, double cos, double sin)
    {
        TV c = TS.All(cos), s = TS.All(sin);
        for (; count >= Width; count -= Width, x += Width)
        {
            TV a = *(TV*)x, b = *(TV*)(x + stride);
            *(TV*)x = TS.MulAdd(s, b, TS.Mul(c, a));
            *(TV*)(x + stride) = TS.MulSub(s, a, TS.Mul(c, b));
        }

        if (count > 0)
        {
            TV mask = TS.Mask(count), a = TS.Load(x, mask), b = TS.Load(x + stride, mask);
            TS.Store(x, mask, TS.MulAdd(s, b, TS.Mul(c, a)));
            TS.Store(x + stride, mask, TS.MulSub(s, a, TS.Mul(c, b)));
        }
    }
}
