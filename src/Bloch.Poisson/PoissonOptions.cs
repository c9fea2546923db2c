namespace Bloch;

/// <summary>How <see cref="FiniteElementPoisson"/> meshes and solves. Immutable.</summary>
public sealed record PoissonOptions
{
    /// <summary>Where the mesh comes from. The default is the built-in <see cref="GradedMesher"/>.</summary>
    public Mesher Mesher { get; init => field = value ?? throw new ArgumentNullException(nameof(Mesher)); } =
        new GradedMesher();

    /// <summary>How the linear system is solved. The default is multigrid.</summary>
    public LinearSolver LinearSolver
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw Guard.Bad(nameof(LinearSolver),
            $"{value} is not a linear solver. Give LinearSolver.Multigrid or LinearSolver.Direct.");
    }
}

/// <summary>The ways to solve the finite-element system.</summary>
public enum LinearSolver
{
    /// <summary>Conjugate gradients with smoothed-aggregation algebraic multigrid. Its cost is linear.</summary>
    Multigrid,

    /// <summary>CSparse's Cholesky factors, redone when the screening changes. For small meshes and checks.</summary>
    Direct,
}
