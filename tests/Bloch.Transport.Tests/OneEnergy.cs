using Bloch.Numerics;

namespace Bloch.Transport.Tests;

internal static class OneEnergy
{
    /// <summary>The states of one energy, solved apart from any other.</summary>
    public static ScatteringStates InjectAlone(this OpenChainSolver solver, Chain chain, Contact from, double energy) =>
        solver.Solve(chain, [from], energy, StateUse.Reported).States[0];
}
