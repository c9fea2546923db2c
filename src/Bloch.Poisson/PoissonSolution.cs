namespace Bloch;

/// <summary>A solved electrostatic problem. Immutable.</summary>
public sealed class PoissonSolution
{
    private readonly Mesh mesh;
    private readonly double[] potential;

    internal PoissonSolution(Mesh mesh, double[] potential, double[] charges, int iterations) =>
        (this.mesh, this.potential, GateCharges, Iterations) = (mesh, potential, charges.AsReadOnly(), iterations);

    /// <summary>Each gate's charge, in elementary charges, ordered as <see cref="Electrostatics.Gates"/>.</summary>
    public IReadOnlyList<double> GateCharges { get; }

    /// <summary>The nodes of the mesh, which covers only a half or a quarter of a symmetric problem.</summary>
    public int NodeCount => potential.Length;

    /// <summary>The iterations that the linear solver took.</summary>
    public int Iterations { get; }

    /// <summary>An electron's potential energy U = −eV at a point of the box.</summary>
    public Energy PotentialAt(Position point)
    {
        if (!mesh.Problem.Box.Contains(point))
        {
            throw Guard.Bad(nameof(point),
                $"There is no potential at {point}: the box runs from {mesh.Problem.Box}. Give a point inside it.");
        }

        Span<int> nodes = stackalloc int[Mesh.MostCorners];
        Span<double> weights = stackalloc double[Mesh.MostCorners];
        double sum = 0;
        int count = mesh.Locate(point.X.Angstroms, point.Y.Angstroms, point.Z.Angstroms, nodes, weights);
        for (int c = count - 1; c >= 0; c--)
        {
            sum += weights[c] * potential[nodes[c]];
        }

        return Energy.FromElectronVolts(sum);
    }
}
