using System.Numerics;
using System.Runtime.Intrinsics;
using Bloch.Numerics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Bloch;

/// <summary>The transmission from each spin in the source to each spin in the drain, along one axis.</summary>
/// <remarks>
/// A lead's mode whose spin does not lie along the axis counts for each spin by its share. The four add up to twice the
/// transmission per spin.
/// </remarks>
/// <param name="UpToUp">Spin along the axis at both ends.</param>
/// <param name="UpToDown">Along it in the source, and against it in the drain.</param>
/// <param name="DownToUp">The reverse.</param>
/// <param name="DownToDown">Against it at both ends.</param>
public sealed record SpinTransmission(double UpToUp, double UpToDown, double DownToUp, double DownToDown)
{
    // Radians per cell. Modes that differ by less keep in step over more cells than any lead has.
    private const double SameStep = 1e-4;

    /// <summary>In a sheet, the same at each transverse wave vector of either sign, ascending, in π/width.</summary>
    public IReadOnlyList<(double WaveVector, SpinTransmission Transmission)> ByWaveVector { get; private init; } = [];

    /// <param name="point">The transmission per spin.</param>
    /// <param name="chains">The source's states in each chain.</param>
    /// <param name="spins">The <see cref="SpinMatrices"/> of the source, and of the drain if it is another.</param>
    /// <param name="basis">That of the source.</param>
    internal static SpinTransmission Of(TransmissionPoint point, (Chain Chain, ScatteringStates States)[] chains,
        (Dense Norm, Dense Spin)[] spins, CellBasis basis)
    {
        // A chain of spinors holds +kx, and in the complex conjugate −kx with the spins reversed: see ComplexForm.
        var parts = (
            from part in chains
            from sign in (int[])[-1, 1]
            group Through(part.Chain, part.States, spins, sign, basis.Weight)
                by (Point: part.Chain.Cells[0].Transverse, Sign: sign) into own
            select (own.Key.Point, own.Key.Sign, T: own.Aggregate((a, b) => a + b))).ToArray();
        static SpinTransmission Named(Quad t) => new(t[0], t[1], t[2], t[3]);
        var total = parts.Select(part => point.Mean.Factors[part.Point] / basis.Weight * part.T)
            .Aggregate((a, b) => a + b);
        return Named(total) with
        {
            ByWaveVector = basis.Transverse is not { } sum ? []
                : [.. parts.Select(part => (K: (part.Sign * sum.WaveVector(part.Point)) + 0.0, T: Named(part.T)))
                    .OrderBy(part => part.K).DistinctBy(part => part.K)],
        };
    }

    /// <summary>∫ b† b and ∫ b† (σ·axis) b between the spinors b of a cell.</summary>
    internal static (Dense Norm, Dense Spin) SpinMatrices(DeviceModel basis, BasisCell cell, Cartesian axis)
    {
        var x = CellQuadrature.Across(cell, Mirrors.X, Mirrors.None, FoldedGrid.DefaultSpacing);
        var y = CellQuadrature.Across(cell, Mirrors.Y, Mirrors.None, FoldedGrid.DefaultSpacing);
        var along = CellQuadrature.Along(basis, 0, 1);
        Dense norm = Dense.Complex(cell.Size, cell.Size), spin = Dense.Complex(cell.Size, cell.Size);

        // Spin up lies along y, so y, z and x take the places of z, x and y in Pauli's matrices.
        Complex[,] pauli = { { axis.Y, new(axis.Z, -axis.X) }, { new(axis.Z, axis.X), -axis.Y } };
        foreach (var (z, dz) in along.Points.Zip(along.Weights))
        {
            using var scratch = Scratch.Open();
            var values = cell.Sample(x.Points, y.Points, z * cell.Length, scratch);
            double[] roots =
                [.. x.Weights.SelectMany(dx => y.Weights.Select(dy => Math.Sqrt(dx * dy * dz * cell.Length)))];
            Blas.ScaleRows(values, [.. roots, .. roots, .. roots, .. roots]);
            Dense Component(int s) => new(values.Data, values.Offset + (2 * s * roots.Length * values.Stride),
                values.Offset + (((2 * s) + 1) * roots.Length * values.Stride), roots.Length, cell.Size, values.Stride);
            var product = scratch.Complex(cell.Size, cell.Size);
            foreach (var (a, b) in (ReadOnlySpan<(int, int)>)[(0, 0), (0, 1), (1, 0), (1, 1)])
            {
                Blas.Multiply(Component(a), Component(b), product, opA: Op.Adjoint);
                Blas.Add(a == b ? 1 : 0, product, norm);
                Blas.Add(pauli[a, b], product, spin);
            }
        }

        return (norm, spin);
    }

    /// <summary>tr(P_drain t P_source t†) for the projectors P on each spin.</summary>
    private static Quad Through(
        Chain chain, ScatteringStates states, (Dense Norm, Dense Spin)[] spins, int sign, double weight)
    {
        var t = states.Transmitted;
        if (t.Rows == 0 || t.Columns == 0)
        {
            return Quad.Zero;
        }

        Dense[][] ends = [.. Enum.GetValues<Contact>().Select(side =>
            Projectors(chain, side, states.Energy, spins[side == Contact.Source ? 0 : ^1], sign, weight))];
        return Vector256.Create([.. ends[0].SelectMany(source => ends[1].Select(drain =>
            Blas.Dot(t, Blas.Product(drain, Blas.Product(t, source))).Real))]);
    }

    /// <summary>Those on spin up and down, between the modes that run from source to drain in one lead.</summary>
    private static Dense[] Projectors(
        Chain chain, Contact side, double energy, (Dense Norm, Dense Spin) whole, int sign, double weight)
    {
        using var scratch = Scratch.Open();
        var (cell, lead) = (chain.Cells[side == Contact.Source ? 0 : ^1], new OpenLead(scratch, chain.Lead(side).Size));
        ModeMatching.TrySolve(chain.Lead(side).Blocks, energy, lead);
        var (modes, n) = (side == Contact.Source ? lead.Incoming : lead.Outgoing, cell.LeftSize);
        Dense own = Dense.Complex(2 * n, modes.Count), waves = Dense.Complex(whole.Norm.Rows, modes.Count);
        Blas.Copy(modes.Vectors, own.RowRange(side == Contact.Source ? n : 0, n));
        modes.OnNextNode(own.RowRange(side == Contact.Source ? 0 : n, n));
        Blas.Scatter(own, cell.Rows, [.. Enumerable.Range(0, modes.Count)], waves);
        Dense Between(Dense a) =>
            Blas.Product(waves, Blas.Product(a, waves, sign > 0 ? Op.None : Op.Transpose), Op.Adjoint);
        Dense overlap = Blas.Product(own, Blas.Product(cell.M, own), Op.Adjoint);
        Dense norm = Between(whole.Norm), spin = Between(whole.Spin);

        // Terms between modes of different k average to zero along the lead.
        return [.. ((int[])[sign, -sign]).Select(up =>
        {
            var projector = Dense.Complex(modes.Count, modes.Count);
            for (int i = 0; i < modes.Count * modes.Count; i++)
            {
                var (a, b) = Math.DivRem(i, modes.Count);
                projector.Set(a, b, Math.Abs(modes.Steps[a] - modes.Steps[b]) > SameStep ? 0
                    : weight / 2 * (norm.Get(a, b) + (up * spin.Get(a, b))) / Math.Sqrt(overlap[a, a] * overlap[b, b]));
            }

            return projector;
        })];
    }
}
