using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// The functions that live on one cell, and their matrices. A cell runs from the node at z = 0 to the node at
/// z = period; rows and columns list the left node's functions, then the right node's. Immutable.
/// </summary>
public sealed class CellBasis
{
    internal CellBasis(Crystal crystal, Dense hamiltonian, Dense overlap, BandEdges edges, EnergyWindow window, IBasisSampler sampler)
    {
        (Crystal, H, M, Edges, Window, Sampler) = (crystal, hamiltonian, overlap, edges, window, sampler);
        Odd = new Mirrors[Size];
    }

    /// <summary>The wire that the basis describes.</summary>
    public Crystal Crystal { get; }

    /// <summary>The number of functions on a node.</summary>
    public int Size => H.Rows / 2;

    /// <summary>The band edges of the neutral wire, from the vacuum level.</summary>
    public BandEdges Edges { get; }

    /// <summary>The energies at which the basis may be used. Results outside it are refused.</summary>
    public EnergyWindow Window { get; }

    /// <summary>What may make results from this basis unreliable, each with its figure.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The cell's Hamiltonian in eV from the vacuum level: real symmetric, 2 Size square.</summary>
    internal Dense H { get; }

    /// <summary>The cell's overlap: real symmetric, 2 Size square.</summary>
    internal Dense M { get; }

    internal IBasisSampler Sampler { get; }

    /// <summary>The mirrors under which every function is even or odd.</summary>
    internal Mirrors Mirrors { get; init; }

    /// <summary>For each function of a node, those of <see cref="Mirrors"/> under which it changes sign.</summary>
    internal Mirrors[] Odd { get; init; }

    /// <summary>A copy of the cell's Hamiltonian, in eV from the vacuum level.</summary>
    public Matrix<Complex> Hamiltonian() => H.ToMatrix();

    /// <summary>A copy of the cell's overlap matrix.</summary>
    public Matrix<Complex> Overlap() => M.ToMatrix();
}
