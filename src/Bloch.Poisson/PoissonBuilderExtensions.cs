namespace Bloch;

/// <summary>Adds the Poisson stage to a simulation.</summary>
public static class PoissonBuilderExtensions
{
    /// <summary>Linear tetrahedral elements; by default on the built-in mesh, with algebraic multigrid.</summary>
    public static SimulationBuilder UseFiniteElementPoisson(
        this SimulationBuilder builder, PoissonOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.UsePoisson(new FiniteElementPoisson(options));
    }
}
