using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Testing;

/// <summary>The chain of the manual: E = ±√(0.5² + 4 cos²(ka/2)) eV, from matrices alone.</summary>
internal static class TwoBandChain
{
    public const double Period = 4, HalfGap = 0.5, Hop = -1;

    public static Position[] Sites { get; } = [Position.FromAngstroms(0, 0, 1), Position.FromAngstroms(0, 0, 3)];

    public static Crystal Crystal { get; } = new(
        Sites.Select(site => new Atom("C", site)),
        Angstroms(Period),
        CrossSection.Rectangle(Angstroms(8), Angstroms(8)));

    public static Matrix<Complex> Onsite =>
        CreateMatrix.DenseOfArray(new Complex[,] { { HalfGap, Hop }, { Hop, -HalfGap } });

    public static Matrix<Complex> Hopping => CreateMatrix.DenseOfArray(new Complex[,] { { 0, 0 }, { Hop, 0 } });

    public static ChainCell Cell => ChainCell.OfOrbitals(Onsite, Hopping, Sites);

    public static Device Transistor(int cells = 20) =>
        Device.Transistor(Crystal, new() { Cells = cells, ChannelCells = 2 * cells / 5 });

    public static DeviceModel Model(Device device, params Channel[] channels) => new(
        device,
        channels.DefaultIfEmpty(new()).Select(channel => new Chain(Enumerable.Repeat(Cell, device.Cells), channel)),
        EV(0));

    /// <summary>The same chain, with the two orbitals of every node mixed by a random complex unitary matrix.</summary>
    public static DeviceModel Gauged(Device device, int seed)
    {
        var random = new Random(seed);
        Complex Any() => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        Matrix<Complex>[] turns =
            [.. Enumerable.Range(0, device.Cells + 1).Select(_ => CreateMatrix.Dense(2, 2, (_, _) => Any()).QR().Q)];

        // A lead repeats its cell, so both of that cell's nodes must turn alike.
        (turns[0], turns[^1]) = (turns[1], turns[^2]);
        return new(device, [new Chain(turns.Zip(turns[1..], (left, right) => Turned(Cell, left, right)))], EV(0));
    }

    /// <summary>A cell in other functions, which are the columns of a matrix for each node.</summary>
    public static ChainCell Turned(ChainCell cell, Matrix<Complex> left, Matrix<Complex> right)
    {
        var coupling = new TurnedCoupling(cell.Coupling, left.DiagonalStack(right));
        return new(coupling.Turn(cell.Hamiltonian()), coupling.Turn(cell.Overlap()), left.ColumnCount, coupling);
    }

    private sealed class TurnedCoupling(IChargeCoupling inner, Matrix<Complex> functions) : IChargeCoupling
    {
        public Matrix<Complex> MatrixOf(Func<Position, double> potential) => Turn(inner.MatrixOf(potential));

        public Matrix<Complex> Turn(Matrix<Complex> matrix) => functions.ConjugateTranspose() * matrix * functions;
    }
}
