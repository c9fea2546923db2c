using System.Numerics;

namespace Bloch.Numerics;

/// <summary>Decaying solutions of a lead in which the functions of neighbouring nodes cancel.</summary>
/// <remarks>
/// Those functions are nearly dependent, so the overlap S(k) is singular at some complex k close to the real axis. Each
/// such k solves (E S − H) φ = 0 at any energy, with a wave function that all but vanishes. It belongs to the basis and
/// not to the wire, and it may decay more slowly than any true mode.
/// </remarks>
internal static class NullModes
{
    // A true mode keeps about 1.3 of its weight when its two parts on a cell are added, and a null mode less than 0.2.
    private const double LeastWeight = 0.25;

    /// <summary>A mode on the end node, as a complex column.</summary>
    /// <param name="lead">The lead.</param>
    /// <param name="energy">The energy.</param>
    /// <param name="ratio">Its λ.</param>
    /// <param name="seed">Modes of one ratio and different seeds are independent, if it is degenerate.</param>
    public static Dense Mode(PeriodicChain lead, double energy, Complex ratio, int seed = 0)
    {
        var start = Dense.Complex(lead.Size, 1);
        for (int a = 0; a < lead.Size; a++)
        {
            start.Set(a, 0, Complex.FromPolarCoordinates(1, (a + 1) * (a + 2) * (seed + 1)));
        }

        return lead.RefineMode(energy, ratio, start);
    }

    /// <summary>Whether a mode's norm on a cell is far less than the norms of its two nodes' parts.</summary>
    /// <param name="lead">The lead.</param>
    /// <param name="outerOverlap">The part of a node's overlap that lies in the cell that follows it.</param>
    /// <param name="ratio">The mode's λ.</param>
    /// <param name="mode">The mode on a node.</param>
    public static bool IsNull(PeriodicChain lead, Dense outerOverlap, Complex ratio, Dense mode)
    {
        Complex Form(Dense matrix) => Blas.Dot(mode, Blas.Product(matrix, mode));
        double outer = Form(outerOverlap).Real;
        double inner = Form(lead.S0).Real - outer;
        double parts = outer + (ratio.Magnitude * ratio.Magnitude * inner);
        return parts + (2 * (ratio * Form(lead.S1)).Real) < LeastWeight * parts;
    }
}
