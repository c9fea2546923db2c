using MathNet.Numerics;

namespace Bloch;

/// <summary>A lattice vector or a reciprocal one, as whole multiples of a run's own three.</summary>
internal readonly record struct Triple(int A, int B, int C)
{
    public static Triple operator +(Triple p, Triple q) => new(p.A + q.A, p.B + q.B, p.C + q.C);

    public static Triple operator *(int factor, Triple p) => new(factor * p.A, factor * p.B, factor * p.C);

    public int Dot(Triple q) => (A * q.A) + (B * q.B) + (C * q.C);

    public Triple Cross(Triple q) => new((B * q.C) - (C * q.B), (C * q.A) - (A * q.C), (A * q.B) - (B * q.A));

    /// <summary>The shortest vector of the same direction.</summary>
    public Triple Primitive()
    {
        int divisor = (int)Euclid.GreatestCommonDivisor(A, Euclid.GreatestCommonDivisor(B, C));
        return new(A / divisor, B / divisor, C / divisor);
    }
}
