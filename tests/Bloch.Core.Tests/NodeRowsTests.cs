using Bloch.Numerics;

namespace Bloch.Core.Tests;

public class NodeRowsTests
{
    // The larger matrix is stored in single precision, and ends in partial tiles both ways.
    [Theory]
    [InlineData(70, 300, 1, 1e-13)]
    [InlineData(1301, 3103, 1, 1e-5)]
    [InlineData(1301, 3103, 3, 1e-5)]
    public void Both_products_are_those_of_the_rows_and_adjoint_to_rounding(
        int nodes, int length, int cells, double tolerance)
    {
        var random = new Random(nodes + cells);
        Dense Any(int rows, int columns)
        {
            var matrix = Dense.Real(rows, columns);
            for (int i = 0; i < rows * columns; i++)
            {
                matrix[i / columns, i % columns] = random.NextDouble() - 0.5;
            }

            return matrix;
        }

        Dense whole = Any(nodes, length), potentials = Any(cells, nodes), densities = Any(cells, length);
        var rows = new NodeRows(nodes, length);
        for (int node = 0; node < nodes; node++)
        {
            rows.Add(node, whole.Row(node));
        }

        Dense matrices = Dense.Real(cells, length), charges = Dense.Real(cells, nodes);
        rows.Combine(potentials, matrices);
        rows.AddProducts(densities, charges);
        Assert.Equal(Blas.Dot(matrices, densities).Real, Blas.Dot(potentials, charges).Real, 1e-10);

        Blas.Multiply(potentials, whole, matrices, -1, 1);
        Blas.Multiply(densities, whole, charges, -1, 1, opB: Op.Transpose);
        Assert.InRange(Math.Max(Blas.MaxAbs(matrices), Blas.MaxAbs(charges)), 0, tolerance);
    }
}
