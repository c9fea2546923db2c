using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Core.Tests;

public class DiisTests
{
    [Fact]
    public void A_linear_problem_is_solved_where_plain_iteration_diverges()
    {
        var random = new Random(1);
        var map = CreateMatrix.Dense(4, 4, (i, j) => (0.4 * (random.NextDouble() - 0.5)) + (i == j ? 0.5 - i : 0));
        var load = CreateVector.Dense(4, i => i + 1.0);
        var exact = (CreateMatrix.DenseIdentity<double>(4) - map).Solve(load);
        double LeastError(int history)
        {
            var (diis, x, least) = (new GuardedDiis(history, RunControl.Default), 0 * load, double.PositiveInfinity);
            diis.Restart(similar: false);
            for (int step = 0; step < 30 && least > 1e-9; step++)
            {
                x = CreateVector.Dense(diis.Mix([.. x], [.. (map * x) + load]));
                least = Math.Min(least, (x - exact).InfinityNorm());
            }

            return least;
        }

        Assert.InRange(LeastError(4), 0, 1e-9);
        Assert.InRange(LeastError(0), 1, 100);
    }

    [Fact]
    public void An_exact_fixed_point_stays_where_it_is()
    {
        var diis = new GuardedDiis(5, RunControl.Default);
        diis.Restart(similar: false);
        Assert.Equal([1.0, -2.0], diis.Mix([1, -2], [1, -2]));
    }
}
