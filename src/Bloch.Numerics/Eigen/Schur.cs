using System.Numerics;

namespace Bloch.Numerics;

/// <summary>The Schur form a = q T q† of a real matrix (<see cref="RealSchur"/>) or a complex one.</summary>
internal static class Schur
{
    /// <summary>Replaces a by T.</summary>
    public static void Decompose(Dense a, Dense q, Span<Complex> values)
    {
        if (a.IsComplex)
        {
            ComplexSchur.Decompose(a, q, values);
        }
        else
        {
            RealSchur.Decompose(a, q, values);
        }
    }

    /// <summary>The eigenvalues alone. It destroys a.</summary>
    public static void Values(Dense a, Span<Complex> values)
    {
        if (a.IsComplex)
        {
            ComplexSchur.Values(a, values);
        }
        else
        {
            RealSchur.Values(a, values);
        }
    }

    /// <summary>Reorders the form so that the selected eigenvalues lead, and returns their number.</summary>
    public static int MoveToFront(Dense t, Dense q, Span<Complex> values, ReadOnlySpan<bool> selected) => t.IsComplex
        ? ComplexSchur.MoveToFront(t, q, values, selected)
        : RealSchur.MoveToFront(t, q, values, selected);
}
