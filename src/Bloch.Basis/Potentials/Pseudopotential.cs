using System.Numerics;
using MathNet.Numerics.Interpolation;

namespace Bloch;

/// <summary>The local, spherical potential of one atom. Immutable; functions given to it must be thread-safe.</summary>
public sealed class Pseudopotential
{
    private const int RadialPoints = 4096;
    private const int TransformLength = 32 * RadialPoints;

    private readonly Func<double, double> formFactor;

    private Pseudopotential(Func<double, double> formFactor, double electrons)
    {
        Guard.Finite(electrons, "the electrons of an atom");
        if (electrons < 0)
        {
            throw Guard.Bad(nameof(electrons),
                $"An atom cannot have {electrons} electrons. Give the number that its bands hold.");
        }

        this.formFactor = formFactor;
        Electrons = electrons;
    }

    /// <summary>The electrons that each atom gives to the bands.</summary>
    public double Electrons { get; }

    /// <summary>A potential from its Fourier transform, v(q) = ∫ V(r) exp(−i q·r) d³r.</summary>
    /// <param name="formFactor">v in eV Å³, of q in 1/Å. It must be finite at q = 0.</param>
    /// <param name="electrons">The electrons that each atom gives to the bands.</param>
    public static Pseudopotential FromFormFactor(Func<double, double> formFactor, double electrons)
    {
        ArgumentNullException.ThrowIfNull(formFactor);
        Guard.Finite(formFactor(0), "a form factor at q = 0", nameof(formFactor));
        return new(formFactor, electrons);
    }

    /// <summary>A potential from a table of its Fourier transform: a cubic spline, and zero beyond its end.</summary>
    /// <param name="table">Rows of q in 1/Å, ascending from 0, and v in eV Å³.</param>
    /// <param name="electrons">The electrons that each atom gives to the bands.</param>
    public static Pseudopotential FromFormFactor(IEnumerable<(double WaveNumber, double Value)> table, double electrons)
    {
        ArgumentNullException.ThrowIfNull(table);
        return new(Spline([.. table], "1/Å", nameof(table)), electrons);
    }

    /// <summary>A potential from its values in real space.</summary>
    /// <param name="potential">The potential energy at a distance from the nucleus.</param>
    /// <param name="range">The distance beyond which it is zero.</param>
    /// <param name="electrons">The electrons that each atom gives to the bands.</param>
    public static Pseudopotential FromRadial(Func<Length, Energy> potential, Length range, double electrons)
    {
        ArgumentNullException.ThrowIfNull(potential);
        Guard.Positive(range.Angstroms, "the range of a potential in angstrom", nameof(range));
        return new(Transform(r => potential(Length.FromAngstroms(r)).ElectronVolts, range.Angstroms), electrons);
    }

    /// <summary>A potential from a table in real space: a cubic spline, and zero beyond its end.</summary>
    /// <param name="table">Rows of a distance, ascending from 0 or near it, and the potential energy there.</param>
    /// <param name="electrons">The electrons that each atom gives to the bands.</param>
    public static Pseudopotential FromRadial(IEnumerable<(Length Radius, Energy Value)> table, double electrons)
    {
        ArgumentNullException.ThrowIfNull(table);
        (double X, double Y)[] rows = [.. table.Select(row => (row.Radius.Angstroms, row.Value.ElectronVolts))];
        return new(Transform(Spline(rows, "Å", nameof(table)), rows[^1].X), electrons);
    }

    /// <summary>The Fourier transform in eV Å³, at a wave number in 1/Å.</summary>
    public double FormFactor(double waveNumber)
    {
        Guard.Finite(waveNumber, "a wave number");
        double value = formFactor(Math.Abs(waveNumber));
        if (!double.IsFinite(value))
        {
            throw Guard.Refusal(
                $"The form factor is {value} at q = {waveNumber:G6} 1/Å. Give a function that is finite at every q.");
        }

        return value;
    }

    private static Func<double, double> Spline((double X, double Y)[] rows, string unit, string name)
    {
        Guard.AtLeast(rows.Length, 4, "the number of rows in the table of a potential", name);
        for (int i = 0; i < rows.Length; i++)
        {
            Guard.Finite(rows[i].Y, $"the value in row {i + 1} of a potential", name);
            bool outOfOrder = i == 0 ? rows[i].X < 0 : rows[i].X <= rows[i - 1].X;
            if (!double.IsFinite(rows[i].X) || outOfOrder)
            {
                throw Guard.Bad(name,
                    $"Row {i + 1} is at {rows[i].X} {unit}, out of order. Give rows that ascend from 0.");
            }
        }

        double last = rows[^1].X;
        double largest = rows.Max(row => Math.Abs(row.Y));
        if (rows[0].X > 0.01 * last)
        {
            throw Guard.Bad(name,
                $"The table starts at {rows[0].X} {unit}, which leaves the potential unknown below. Start it at 0.");
        }

        if (Math.Abs(rows[^1].Y) > 0.02 * largest)
        {
            throw Guard.Bad(name,
                $"The table ends at {last} {unit} on {rows[^1].Y:G4}, before the potential has died away. Extend it "
                    + $"until it is near zero.");
        }

        var spline = CubicSpline.InterpolateNaturalSorted([.. rows.Select(r => r.X)], [.. rows.Select(r => r.Y)]);
        return x => x <= last ? spline.Interpolate(x) : 0;
    }

    // v(q) = (4π/q) ∫ r V(r) sin(qr) dr by the trapezoid rule; padding with zeros makes the table in q fine.
    private static Func<double, double> Transform(Func<double, double> potential, double range)
    {
        double dr = range / RadialPoints;
        double dq = 2 * Math.PI / (TransformLength * dr);
        var samples = new Complex[TransformLength];
        double[] table = new double[TransformLength / 4];
        for (int i = 1; i <= RadialPoints; i++)
        {
            double r = i * dr;
            double weight = i == RadialPoints ? dr / 2 : dr;
            double term = 4 * Math.PI * r * potential(r) * weight;
            samples[i] = term;
            table[0] += term * r;
        }

        FftSharp.FFT.Forward(samples);
        for (int j = 1; j < table.Length; j++)
        {
            table[j] = -samples[j].Imaginary / (j * dq);
        }

        double[] q = [.. Enumerable.Range(0, table.Length).Select(j => j * dq)];
        var spline = CubicSpline.InterpolateBoundariesSorted(
            q, table, SplineBoundaryCondition.FirstDerivative, 0, SplineBoundaryCondition.Natural, 0);
        return x => x <= q[^1] ? spline.Interpolate(x) : 0;
    }
}
