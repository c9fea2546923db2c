using Bloch.Numerics;
using MathNet.Numerics.Interpolation;

namespace Bloch;

/// <summary>
/// An ion's non-local potential as Σ |β⟩ d ⟨β|, with each projector in reciprocal space:
/// β(q) = 4π (−i)^l Y_lm(q) ∫ r² β(r) j_l(qr) dr. Immutable.
/// </summary>
internal sealed class IonProjectors
{
    // A projector's reach ends where it falls below this share of its peak.
    private const double Faint = 1e-4;

    // Its integral ends where it falls below this share.
    private const double Negligible = 1e-9;

    // The step of the radial integral, Å.
    private const double RadialStep = 0.004;

    // The step of the table of its transform, 1/Å.
    private const double WaveNumberStep = 0.04;

    // For each radial function, its transform over q^l, from q = −step on.
    private readonly (int L, double[] Table)[] channels;

    /// <param name="core">The ion.</param>
    /// <param name="largestWaveNumber">The largest that will be asked for, 1/Å.</param>
    /// <param name="spinors">Whether the projectors' j counts.</param>
    public IonProjectors(IonCore core, double largestWaveNumber, bool spinors)
    {
        Core = spinors ? core : core.WithoutSpinOrbit();
        Reach = Extent(Faint);
        double[] radii = [.. Enumerable.Range(1, (int)(Extent(Negligible) / RadialStep)).Select(i => i * RadialStep)];
        int points = 5 + (int)(largestWaveNumber / WaveNumberStep);
        List<(int L, double[] Table)> found = [];
        List<double> strengths = [];
        List<Dense> shells = [];
        var byAngularMomentum = Enumerable.Range(0, Core.Projectors.Count)
            .GroupBy(i => (L: Core.Projectors[i].AngularMomentum, J: Core.Projectors[i].TotalAngularMomentum));
        foreach (var alike in byAngularMomentum)
        {
            var (l, j) = alike.Key;
            var (eigenvalues, radialFunctions) = Diagonalised([.. alike], radii);
            var tables = Blas.Product(radialFunctions, Kernel(l, radii, points));
            var shell = SpinOrbitShell.Spinors(l, j);
            int multiplicity = spinors ? shell.Columns : (2 * l) + 1;
            foreach (var (i, strength) in eigenvalues.Index())
            {
                found.Add((l, tables.Row(i).ToArray()));
                shells.Add(shell);
                strengths.AddRange(Enumerable.Repeat(strength, multiplicity));
            }
        }

        channels = [.. found];
        Strengths = [.. strengths];
        AngularMomenta = [.. channels.SelectMany(channel => Enumerable.Repeat(channel.L, (2 * channel.L) + 1))];
        Dense OfSpin(int spin) =>
            Blas.BlockDiagonal([.. shells.Select(shell => shell.RowRange(spin * shell.Rows / 2, shell.Rows / 2))]);
        Spinors = spinors ? [OfSpin(0), OfSpin(1)] : [];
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
        double place = q.Norm / WaveNumberStep;
        int i = (int)place;
        double t = place - i;
        double w0 = -t * (t - 1) * (t - 2) / 6;
        double w1 = (t + 1) * (t - 1) * (t - 2) / 2;
        double w2 = -(t + 1) * t * (t - 2) / 2;
        double w3 = (t + 1) * t * (t - 1) / 6;
        Span<double> harmonics = stackalloc double[SolidHarmonics.Count];
        SolidHarmonics.Evaluate(q, harmonics);
        int at = 0;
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

    /// <summary>The radius beyond which a projector stays below a share of its peak, Å.</summary>
    private static double Extent(RadialProjector projector, double share)
    {
        var rows = projector.Table;
        double least = share * rows.Max(row => Math.Abs(row.Value));
        int last = Enumerable.Range(0, rows.Count).LastOrDefault(i => Math.Abs(rows[i].Value) > least);
        return rows[Math.Min(last + 1, rows.Count - 1)].Radius.Angstroms;
    }

    private double Extent(double share) => Core.Projectors.Select(p => Extent(p, share)).DefaultIfEmpty().Max();

    /// <summary>
    /// The eigenvalues of D among projectors of one l and j, and the combinations of their radial functions that its
    /// eigenvectors give: a row for each, with a column for each radius.
    /// </summary>
    private (double[] Strengths, Dense RadialFunctions) Diagonalised(int[] projectors, double[] radii)
    {
        int n = projectors.Length;
        var strengths = Dense.Real(n, n);
        var samples = Dense.Real(n, radii.Length);
        foreach (var (row, i) in projectors.Index())
        {
            Array.ConvertAll(projectors, j => Core.Strengths[i][j].ElectronVolts).CopyTo(strengths.Row(row));
            Sampled(Core.Projectors[i], radii).CopyTo(samples.Row(row));
        }

        double[] eigenvalues = new double[n];
        var eigenvectors = Dense.Real(n, n);
        HermitianEigen.Solve(strengths, eigenvalues, eigenvectors);
        return (eigenvalues, Blas.Product(eigenvectors, samples, Op.Transpose));
    }
}
