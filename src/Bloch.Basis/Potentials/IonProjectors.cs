using Bloch.Numerics;
using MathNet.Numerics.Interpolation;

namespace Bloch;

/// <summary>
/// An ion's non-local potential as Σ |β⟩ d ⟨β|, with each projector in reciprocal space:
/// β(q) = 4π (−i)^l Y_lm(q) ∫ r² β(r) j_l(qr) dr. Immutable.
/// </summary>
internal sealed class IonProjectors
{
    // A projector reaches as far as it has this share of its peak, and is integrated as far as it has the second.
    private const double Faint = 1e-4, Nothing = 1e-9;

    // The steps of the integral in Å, and of the table in 1/Å.
    private const double RadialStep = 0.004, WaveNumberStep = 0.04;

    // For each radial function, its transform over q^l, from q = −step on.
    private readonly (int L, double[] Table)[] channels;

    /// <param name="core">The ion.</param>
    /// <param name="largestWaveNumber">The largest that will be asked for, 1/Å.</param>
    /// <param name="spinors">Whether the projectors' j counts.</param>
    public IonProjectors(IonCore core, double largestWaveNumber, bool spinors)
    {
        Core = core = spinors ? core : core.WithoutSpinOrbit();
        Reach = Extent(Faint);
        double[] radii = [.. Enumerable.Range(1, (int)(Extent(Nothing) / RadialStep)).Select(i => i * RadialStep)];
        int points = 5 + (int)(largestWaveNumber / WaveNumberStep);
        List<(int, double[])> found = [];
        List<double> strengths = [];
        List<Dense> shells = [];
        foreach (int[] alike in Enumerable.Range(0, core.Projectors.Count)
            .GroupBy(i => (core.Projectors[i].AngularMomentum, core.Projectors[i].TotalAngularMomentum))
            .Select(group => group.ToArray()))
        {
            // The eigenvectors of D are the combinations whose strengths are diagonal.
            int l = core.Projectors[alike[0]].AngularMomentum, n = alike.Length;
            Dense d = Dense.Real(n, n), mix = Dense.Real(n, n), values = Dense.Real(n, radii.Length);
            foreach (var (row, i) in alike.Index())
            {
                Array.ConvertAll(alike, j => core.Strengths[i][j].ElectronVolts).CopyTo(d.Row(row));
                Sampled(core.Projectors[i], radii).CopyTo(values.Row(row));
            }

            double[] eigenvalues = new double[n];
            HermitianEigen.Solve(d, eigenvalues, mix);
            var tables = Blas.Product(Blas.Product(mix, values, Op.Transpose), Kernel(l, radii, points));
            found.AddRange(Enumerable.Range(0, n).Select(i => (l, tables.Row(i).ToArray())));
            var shell = SpinOrbitShell.Spinors(l, core.Projectors[alike[0]].TotalAngularMomentum);
            shells.AddRange(Enumerable.Repeat(shell, n));
            strengths.AddRange(
                eigenvalues.SelectMany(d => Enumerable.Repeat(d, spinors ? shell.Columns : (2 * l) + 1)));
        }

        channels = [.. found];
        Strengths = [.. strengths];
        AngularMomenta = [.. channels.SelectMany(channel => Enumerable.Repeat(channel.L, (2 * channel.L) + 1))];
        Spinors = [.. Enumerable.Range(0, spinors ? 2 : 0).Select(spin => Blas.BlockDiagonal(
            [.. shells.Select(shell => shell.RowRange(spin * shell.Rows / 2, shell.Rows / 2))]))];
    }

    public IonCore Core { get; }

    /// <summary>The distance beyond which every projector is faint, Å.</summary>
    public double Reach { get; }

    /// <summary>d of each projector, eV.</summary>
    public double[] Strengths { get; }

    /// <summary>l of each orbital: a radial function times a real harmonic.</summary>
    public int[] AngularMomenta { get; }

    /// <summary>For each spin, the projectors as columns of orbitals; none if they are just the orbitals.</summary>
    public Dense[] Spinors { get; }

    /// <summary>Writes β(q) / (−i)^l of each orbital, in Å^(3/2).</summary>
    public void Evaluate(Cartesian q, Span<double> values)
    {
        // Lagrange's cubic through four rows of the table.
        double place = q.Norm / WaveNumberStep, t = place - (int)place;
        double w0 = -t * (t - 1) * (t - 2) / 6, w1 = (t + 1) * (t - 1) * (t - 2) / 2;
        double w2 = -(t + 1) * t * (t - 2) / 2, w3 = (t + 1) * t * (t - 1) / 6;
        Span<double> harmonics = stackalloc double[SolidHarmonics.Count];
        SolidHarmonics.Evaluate(q, harmonics);
        int at = 0, i = (int)place;
        foreach (var (l, table) in channels)
        {
            double radial = (w0 * table[i]) + (w1 * table[i + 1]) + (w2 * table[i + 2]) + (w3 * table[i + 3]);
            foreach (double harmonic in harmonics.Slice(l * l, (2 * l) + 1))
            {
                values[at++] = radial * harmonic;
            }
        }
    }

    private static double[] Sampled(RadialProjector projector, double[] radii)
    {
        var rows = projector.Table;
        var spline = CubicSpline.InterpolateNaturalSorted(
            [.. rows.Select(row => row.Radius.Angstroms)], [.. rows.Select(row => row.Value)]);
        return Array.ConvertAll(radii, r => r <= rows[^1].Radius.Angstroms ? spline.Interpolate(r) : 0);
    }

    // 4π r j_l(qr) / q^l dr, with a row for each r and a column for each q.
    private static Dense Kernel(int l, double[] radii, int points)
    {
        var kernel = Dense.Real(radii.Length, points);
        foreach (var (i, r) in radii.Index())
        {
            double factor = 4 * Math.PI * Math.Pow(r, l + 1) * RadialStep;
            for (int j = 0; j < points; j++)
            {
                kernel[i, j] = factor * SolidHarmonics.ReducedBessel(l, Math.Abs(j - 1) * WaveNumberStep * r);
            }
        }

        return kernel;
    }

    private double Extent(double share) => Core.Projectors.Select(projector =>
    {
        var rows = projector.Table;
        double least = share * rows.Max(row => Math.Abs(row.Value));
        int last = Enumerable.Range(0, rows.Count).LastOrDefault(i => Math.Abs(rows[i].Value) > least);
        return rows[Math.Min(last + 1, rows.Count - 1)].Radius.Angstroms;
    }).DefaultIfEmpty().Max();
}
