namespace Bloch;

/// <summary>P and Pᵀ as sparse matrices.</summary>
internal sealed class StoredTransfer(SparseRows prolongator, SparseRows transpose, Team team) : Transfer
{
    private readonly SlicedMatrix<float> up = new(prolongator), down = new(transpose);

    public override void Restrict(Field<float> fine, Field<float> coarse) =>
        team.Run(coarse.Count, new Product(down, fine, coarse, Adds: false));

    public override void Prolong(Field<float> coarse, Field<float> fine) =>
        team.Run(fine.Count, new Product(up, coarse, fine, Adds: true));

    /// <summary>y = A x, or y += A x.</summary>
    internal readonly record struct Product(SlicedMatrix<float> A, Field<float> X, Field<float> Y, bool Adds) : IPass
    {
        public void Run(Rows rows) => A.Multiply(X, Y, rows, Adds);
    }
}
