using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>A running product of pivots that neither overflows nor takes a logarithm for each.</summary>
internal struct Determinant()
{
    private Complex product = Complex.One;
    private double logScale;

    public static Complex LogOfZero => new(double.NegativeInfinity, 0);

    public readonly Complex Log => Complex.Log(product) + logScale;

    [MethodImpl(Kernels.Inline)]
    public void Times(Complex pivot)
    {
        product *= pivot;
        double size = Math.Abs(product.Real) + Math.Abs(product.Imaginary);
        if (size is > 1e50 or < 1e-50)
        {
            product /= size;
            logScale += Math.Log(size);
        }
    }
}
