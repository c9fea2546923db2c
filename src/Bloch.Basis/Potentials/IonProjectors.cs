using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.Interpolation;

namespace Bloch;

/// <summary>
/// The projectors of a species in reciprocal space: β(q) = 4π (−i)^l Y_lm(q) ∫ r² β(r) j_l(qr) dr. Immutable.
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

    // The first projector of each radial function, and at the end the number of all.
    private readonly int[] starts;

    /// <param name="core">The ion.</param>
    /// <param name="largestWaveNumber">The largest that will be asked for, 1/Å.</param>
    /// <param name="spinors">Whether the projectors' j counts.</param>
    public IonProjectors(IonCore core, double largestWaveNumber, bool spinors)
    {
        Core = spinors ? core : core.WithoutSpinOrbit();
        Reach = Extent(Faint);
        var (radii, weights) = RadialRule();
        int points = 5 + (int)(largestWaveNumber / WaveNumberStep);
        var kernels = Core.Projectors.Select(radial => radial.AngularMomentum).Distinct()
            .ToDictionary(l => l, l => Kernel(l, radii, weights, points));
        double[] Transform(RadialProjector radial) =>
            Blas.Product(Dense.AsRow(Sampled(radial, radii)), kernels[radial.AngularMomentum]).Row(0).ToArray();
        channels = [.. Core.Projectors.Select(radial => (radial.AngularMomentum, Transform(radial)))];
        AngularMomenta = [.. channels.SelectMany(channel => Enumerable.Repeat(channel.L, (2 * channel.L) + 1))];

        Dense[] shells = spinors
            ? [.. Core.Projectors.Select(radial =>
                SpinOrbitShell.Spinors(radial.AngularMomentum, radial.TotalAngularMomentum))]
            : [];
        Dense OfSpin(int spin) =>
            Blas.BlockDiagonal([.. shells.Select(shell => shell.RowRange(spin * shell.Rows / 2, shell.Rows / 2))]);
        Spinors = spinors ? [OfSpin(0), OfSpin(1)] : [];

        starts = new int[channels.Length + 1];
        foreach (var (radial, channel) in channels.Index())
        {
            starts[radial + 1] = starts[radial] + (spinors ? shells[radial].Columns : (2 * channel.L) + 1);
        }

        Strengths = BetweenProjectors((i, j) => Core.Strengths[i][j].ElectronVolts);
        Charges = Core.Charges is { } charges ? BetweenProjectors((i, j) => charges[i][j]) : null;
    }

    public IonCore Core { get; }

    /// <summary>The distance beyond which every projector is faint, Å.</summary>
    public double Reach { get; }

    /// <summary>The number of projectors.</summary>
    public int Count => starts[^1];

    /// <summary>D between the projectors as the pseudopotential gives it, eV.</summary>
    public Dense Strengths { get; }

    /// <summary>q between them, which they add to the overlap; null if they conserve the norm.</summary>
    public Dense? Charges { get; }

    /// <summary>l of each orbital: a radial function times a real harmonic.</summary>
    public int[] AngularMomenta { get; }

    /// <summary>For each spin, the projectors as columns of orbitals; none if they are just the orbitals.</summary>
    public Dense[] Spinors { get; }

    /// <summary>The components of a projector: 2 for a spinor.</summary>
    public int Components => Math.Max(1, Spinors.Length);

    /// <summary>A number times (−i)^l.</summary>
    public static Complex TimesPhaseOf(int l, Complex value) => l switch
    {
        0 => value,
        1 => new(value.Imaginary, -value.Real),
        2 => -value,
        _ => new(-value.Imaginary, value.Real),
    };

    /// <summary>The radius beyond which every projector stays below a share of its peak, Å.</summary>
    public double Extent(double share) => Core.Projectors.Select(p => Extent(p, share)).DefaultIfEmpty().Max();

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

    /// <summary>Writes the coefficients β(q) exp(−i q·R) / √volume of an atom's projectors on plane waves.</summary>
    /// <param name="waveVectors">The q, 1/Å.</param>
    /// <param name="place">R, Å.</param>
    /// <param name="volume">That of the plane waves' box, Å³.</param>
    /// <param name="target">Gets a column for each projector, and a row for each plane wave and component.</param>
    public void Write(ReadOnlySpan<Cartesian> waveVectors, Cartesian place, double volume, Dense target)
    {
        if (Count == 0)
        {
            return;
        }

        using var scratch = Scratch.Open();
        var orbitals = Spinors.Length == 0 ? target : scratch.Complex(waveVectors.Length, AngularMomenta.Length);
        Span<double> shapes = stackalloc double[AngularMomenta.Length];
        double norm = 1 / Math.Sqrt(volume);
        for (int row = 0; row < waveVectors.Length; row++)
        {
            Evaluate(waveVectors[row], shapes);
            var phase = Complex.FromPolarCoordinates(norm, -waveVectors[row].Dot(place));
            Span<double> real = orbitals.Row(row);
            Span<double> imaginary = orbitals.ImaginaryRow(row);
            for (int orbital = 0; orbital < shapes.Length; orbital++)
            {
                var factor = TimesPhaseOf(AngularMomenta[orbital], phase);
                real[orbital] = factor.Real * shapes[orbital];
                imaginary[orbital] = factor.Imaginary * shapes[orbital];
            }
        }

        foreach (var (spin, mix) in Spinors.Index())
        {
            // The rows of one spin are every second one.
            var first = target.RowRange(spin, 1);
            var ofSpin = new Dense(
                first.Data, first.Offset, first.ImaginaryOffset, orbitals.Rows, Count, Components * target.Stride);
            Blas.Multiply(orbitals, mix, ofSpin);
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
    private static Dense Kernel(int l, double[] radii, double[] weights, int points)
    {
        var kernel = Dense.Real(radii.Length, points);
        foreach (var (i, r) in radii.Index())
        {
            double factor = 4 * Math.PI * Math.Pow(r, l + 1) * weights[i];
            for (int j = 0; j < points; j++)
            {
                kernel[i, j] = factor * SolidHarmonics.ReducedBessel(l, Math.Abs(j - 1) * WaveNumberStep * r);
            }
        }

        return kernel;
    }

    private static double Extent(RadialProjector projector, double share)
    {
        var rows = projector.Table;
        double least = share * rows.Max(row => Math.Abs(row.Value));
        int last = Enumerable.Range(0, rows.Count).LastOrDefault(i => Math.Abs(rows[i].Value) > least);
        return rows[Math.Min(last + 1, rows.Count - 1)].Radius.Angstroms;
    }

    /// <summary>The points and the weights of the radial integrals, Å: those of the run, or else even ones.</summary>
    private (double[] Radii, double[] Weights) RadialRule()
    {
        if (Core.Projectors is [{ Weights: { } own } first, ..])
        {
            return ([.. first.Table.Select(row => row.Radius.Angstroms)], own);
        }

        double[] radii = [.. Enumerable.Range(1, (int)(Extent(Negligible) / RadialStep)).Select(i => i * RadialStep)];
        return (radii, Array.ConvertAll(radii, _ => RadialStep));
    }

    /// <summary>A matrix between radial functions as one between the projectors: it joins equal l, j and m.</summary>
    private Dense BetweenProjectors(Func<int, int, double> element)
    {
        var matrix = Dense.Real(Count, Count);
        for (int i = 0; i < channels.Length; i++)
        {
            foreach (int j in Enumerable.Range(0, channels.Length).Where(j => Core.AreAlike(i, j)))
            {
                for (int m = 0; m < starts[i + 1] - starts[i]; m++)
                {
                    matrix[starts[i] + m, starts[j] + m] = (element(i, j) + element(j, i)) / 2;
                }
            }
        }

        return matrix;
    }
}
