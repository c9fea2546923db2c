using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The recursive Green's function: the blocks of G = (E M − H − Σ)⁻¹ that a cell's density needs.</summary>
internal static class GreensFunction
{
    /// <summary>Receives G on a cell's left node, from its left to its right node, and on its right node.</summary>
    public delegate void CellVisitor(int cell, Dense left, Dense coupling, Dense right);

    /// <summary>Visits the cells from the drain to the source, at an energy above the real axis.</summary>
    public static void Visit(DeviceChain chain, ContactSolver contacts, Complex energy, CellVisitor visit)
    {
        int n = chain.Size;
        using var scratch = Scratch.Open();
        Dense source = scratch.Complex(n, n), drain = scratch.Complex(n, n), coupling = scratch.Complex(n, n);
        var sweep = new BlockSweep(scratch, chain, Contact.Source, keepInverses: true);
        contacts.Boundary(chain.Lead(Contact.Source), energy, source);
        contacts.Boundary(chain.Lead(Contact.Drain), energy, drain);
        sweep.Factorise(energy, source, drain);
        for (int c = chain.Cells - 1; c >= 0; c--)
        {
            StepBack(sweep, c, coupling);
            visit(c, sweep.Inverse(c), coupling, sweep.Inverse(c + 1));
        }
    }

    /// <summary>
    /// Turns g of a step into G, given G of the next: G(s,s+1) = X G(s+1,s+1) and G(s,s) = g + G(s,s+1) Xᵀ.
    /// </summary>
    public static void StepBack(BlockSweep sweep, int step, Dense coupling)
    {
        Blas.Multiply(sweep.Propagator(step), sweep.Inverse(step + 1), coupling);
        Blas.MultiplySymmetric(coupling, sweep.Propagator(step), sweep.Inverse(step), 1, 1, opB: Op.Transpose);
    }

    /// <summary>Tr(M G) over a cell. −2/π of its imaginary part is the cell's density of states with spin.</summary>
    public static Complex Trace(Sector sector, Dense left, Dense coupling, Dense right) =>
        Blas.Dot(sector.Left(sector.M), left) + (2 * Blas.Dot(sector.Coupling(sector.M), coupling))
        + Blas.Dot(sector.Right(sector.M), right);
}
