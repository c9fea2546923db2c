namespace Bloch.Numerics;

/// <summary>The operations on one width of vector that the kernels are written in.</summary>
internal unsafe interface ISimd<TV>
    where TV : unmanaged
{
    /// <summary>Whether a lane holds two floats.</summary>
    static virtual bool IsSingle => false;

    static abstract TV All(double value);

    /// <summary>Selects the first <paramref name="count"/> lanes, of which there is at least one.</summary>
    static abstract TV Mask(int count);

    /// <summary>Reads the selected lanes only, and gives zero in the others.</summary>
    static abstract TV Load(double* from, TV mask);

    static abstract void Store(double* to, TV mask, TV value);

    static abstract TV Add(TV a, TV b);

    static abstract TV Sub(TV a, TV b);

    static abstract TV Mul(TV a, TV b);

    /// <summary>c + a b.</summary>
    static abstract TV MulAdd(TV a, TV b, TV c);

    /// <summary>c - a b.</summary>
    static abstract TV MulSub(TV a, TV b, TV c);

    static abstract double Sum(TV a);

    /// <summary>Two sums, for little more than the cost of one.</summary>
    static abstract (double A, double B) Sums(TV a, TV b);

    static abstract TV Div(TV a, TV b);

    static abstract TV Abs(TV a);

    /// <summary>One bit for each lane in which a is greater than b.</summary>
    static abstract ulong Above(TV a, TV b);

    /// <summary>The larger of numbers that are not negative; NaN if either is.</summary>
    static abstract TV Max(TV a, TV b);
}
