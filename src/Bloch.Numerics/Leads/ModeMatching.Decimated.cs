using System.Numerics;

namespace Bloch.Numerics;

// Only travelling modes cross a long piece of a lead. So after some doublings at a real energy the hopping B has the
// rank of the channels, and the problem of the modes shrinks to that size. This is about twice as fast as the Schur
// form of all modes. But a piece can resonate, so the result is checked and may be refused.
internal static partial class ModeMatching
{
    // Nodes of fewer functions gain too little from decimation.
    private const int LeastToDecimate = 12;

    // The rank of B is first examined after so many doublings.
    private const int FirstDoubling = 5;

    // The attempt is given up after so many. Close to a band edge they are not enough.
    private const int LastDoubling = 12;

    // A part of B below this share of the lead's own hopping b has died out. It may leave an error in Σ that is a
    // thousand times as large.
    private const double Dead = 1e-11;

    // A part of B above this share of b belongs to a channel.
    private const double Alive = 1e-4;

    // The passes of Dyson's equation that may bring Σ to its precision. They cost far less than the Schur form.
    private const int MostPolishes = 8;

    private static bool TryDecimate(
        PeriodicChain lead, Dense d, Dense b, OpenLead result, Action<TravellingModes>? fixGauge)
    {
        int n = lead.Size;
        using var scratch = Scratch.Open();
        var ahead = scratch.Copy(b);
        var behind = scratch.Copy(b);
        var range = scratch.Copy(b);
        double[]? steps = [];
        bool? Finish(int doublings, Dense g, Dense hopping)
        {
            if (doublings > LastDoubling)
            {
                return false;
            }

            if (doublings < FirstDoubling)
            {
                return null;
            }

            steps = Steps(b, g, hopping, ahead, behind, range);
            return steps is null ? null : true;
        }

        if (!Decimation.TryDouble(d, scratch.Copy(b), back: null, Op.Adjoint, ahead, behind, Finish))
        {
            return false;
        }

        if (!TryTravelling(lead, d, b, steps ?? [], TravellingModes.SameSteps[0], result, fixGauge))
        {
            return false;
        }

        // The range U of B gives the projection P = (U† Φ)⁻¹ U† on the outgoing modes Φ. Σ differs from the piece's own
        // only through P, and must carry those modes on: Σ Φ = −b Φ Λ.
        int m = result.Channels;
        var modes = result.Outgoing.Vectors;
        var projection = result.Projection.RowRange(0, m);
        var sigma = result.SelfEnergy;
        var next = scratch.Complex(n, m);
        var missing = scratch.Product(ahead, modes);
        Blas.Copy(range.ColumnRange(0, m), projection, Op.Adjoint);
        Lu.Solve(scratch.Product(projection, modes), projection);
        result.Outgoing.OnNextNode(next);
        Blas.Multiply(b, next, missing, 1, 1);
        Blas.Copy(ahead, sigma);
        Blas.Multiply(missing, projection, sigma, -1, 1);

        return TryPolish(lead, d, b, result) && TryInject(b, result, result.Precision);
    }

    /// <summary>
    /// Tests Σ by Dyson's equation, Σ = b (d − Σ)⁻¹ b†, and iterates that equation if a resonant piece has cost digits.
    /// Σ is already exact on the outgoing modes, so its error lies in the decaying ones, and decays as they do.
    /// </summary>
    private static bool TryPolish(PeriodicChain lead, Dense d, Dense b, OpenLead result)
    {
        using var scratch = Scratch.Open();
        var sigma = result.SelfEnergy;
        var surface = scratch.Complex(lead.Size, lead.Size);
        var change = scratch.Complex(lead.Size, lead.Size);
        double allowed = result.Precision * Blas.Norm(b);
        for (int pass = 0; pass < MostPolishes; pass++)
        {
            Blas.Combine(1, d, -1, sigma, surface);
            _ = lead.IsComplex ? Lu.Invert(surface) : Lu.InvertSymmetric(surface);
            Blas.Copy(sigma, change);
            Blas.Multiply(scratch.Product(b, surface), b, change, 1, -1, opB: Op.Adjoint);
            if (Blas.Norm(change) <= allowed)
            {
                if (pass > 0)
                {
                    ProjectByBroadening(result);
                }

                return true;
            }

            Blas.Add(1, change, sigma);
        }

        return false;
    }

    /// <summary>Finds the projection P from Σ. Since Γ = i (Σ − Σ†) = P† P and P Φ = 1, it is Φ† Γ.</summary>
    private static void ProjectByBroadening(OpenLead result)
    {
        using var scratch = Scratch.Open();
        var broadening = scratch.Copy(result.SelfEnergy, Op.Adjoint);
        Blas.Combine(Complex.ImaginaryOne, result.SelfEnergy, -Complex.ImaginaryOne, broadening, broadening);
        var projection = result.Projection.RowRange(0, result.Channels);
        Blas.Multiply(result.Outgoing.Vectors, broadening, projection, opA: Op.Adjoint);
    }

    /// <summary>The travelling modes' phase steps and the range of B, or null while another mode crosses.</summary>
    private static double[]? Steps(Dense b, Dense g, Dense hopping, Dense ahead, Dense behind, Dense range)
    {
        using var scratch = Scratch.Open();
        if (RowSpace(hopping, Blas.Norm(b), scratch) is not { Rows: > 0 and var m } rows)
        {
            return null;
        }

        // Drive a node from the next remaining one on either side, through the ranges of B and B†. Its waves ψ₀ are
        // then mixes of travelling modes, for which (b ψ₁, b† ψ₀) = λ (b ψ₀, b† ψ₋₁).
        int n = b.Rows;
        var later = scratch.Take(2 * n, 2 * m, b.IsComplex);
        var earlier = scratch.Take(2 * n, 2 * m, b.IsComplex);
        var fromAhead = later.RowRange(0, n);
        var fromBehind = earlier.RowRange(n, n);
        var drive = earlier.RowRange(0, n);
        Blas.Multiply(hopping, rows, range.ColumnRange(0, m), opB: Op.Adjoint);
        Blas.NormaliseColumns(range.ColumnRange(0, m));
        Blas.Clear(later);
        Blas.Clear(earlier);
        Blas.Copy(range.ColumnRange(0, m), fromAhead.ColumnRange(0, m));
        Blas.Copy(rows, fromBehind.ColumnRange(m, m), Op.Adjoint);
        Blas.Combine(-1, fromAhead, -1, fromBehind, drive);
        var waves = scratch.Product(g, drive);
        Blas.Multiply(ahead, waves, fromAhead, -1, 1);
        Blas.Multiply(behind, waves, fromBehind, -1, 1);
        Blas.Multiply(b, waves, later.RowRange(n, n), opA: Op.Adjoint);
        Blas.Multiply(b, waves, earlier.RowRange(0, n));

        // The equations agree, so least squares give the matrix whose eigenvalues are 1/λ.
        var back = scratch.Product(later, earlier, Op.Adjoint);
        Lu.Solve(scratch.Product(later, later, Op.Adjoint), back);
        if (!double.IsFinite(Blas.Norm(back)))
        {
            return null;
        }

        var theta = new Complex[2 * m];
        double[] steps = new double[2 * m];
        Schur.Values(back, theta);
        int listed = ModePencil.Classify(theta, 0, !b.IsComplex, new bool[2 * m], steps);
        return listed == (b.IsComplex ? 2 * m : m) ? steps[..listed] : null;
    }

    /// <summary>Orthonormal rows that span those of a matrix, largest first. Null if its rank is not clear.</summary>
    private static Dense? RowSpace(Dense matrix, double scale, Scratch scratch)
    {
        var rest = scratch.Copy(matrix);
        var rows = scratch.Copy(matrix);
        var overlaps = scratch.Take(rest.Rows, 1, rest.IsComplex);
        for (int rank = 0; rank < rest.Rows; rank++)
        {
            var (norm, pivot) = Enumerable.Range(0, rest.Rows).Max(i => (Blas.Norm(rest.RowRange(i, 1)), i));
            if (!(norm > Alive * scale))
            {
                return norm <= Dead * scale ? rows.RowRange(0, rank) : null;
            }

            var row = rows.RowRange(rank, 1);
            Blas.Combine(1 / norm, rest.RowRange(pivot, 1), 0, row, row);
            Blas.Multiply(rest, row, overlaps, opB: Op.Adjoint);
            Blas.Multiply(overlaps, row, rest, -1, 1);
        }

        return rows;
    }
}
