using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A solver that works in the caller's memory, with no copy of the blocks.</summary>
internal interface IInPlaceSolver
{
    /// <summary>True if its sources are the contacts' modes; false for the eigenvectors of their broadening.</summary>
    bool InjectsModes { get; }

    /// <summary>Whether the sweeps for standing waves may stand in for it, as they do the same elimination.</summary>
    bool AllowsStandingWaves { get; }

    /// <inheritdoc cref="BlockSweep.Solve"/>
    Complex Solve(IBlockMatrix a, End end, Dense source, Dense solutions);

    /// <inheritdoc cref="BlockSweep.Invert"/>
    void Invert(IBlockMatrix a, BlockSweep.InverseVisitor visit);
}
