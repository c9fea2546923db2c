using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>An ion of a crystal, whose projectors are taken as waves of a short period about it.</summary>
/// <param name="Ion">Its projectors.</param>
/// <param name="Lattice">The crystal's lattice.</param>
/// <param name="Place">Where it is.</param>
/// <param name="Cutoff">The crystal's cutoff, eV.</param>
internal sealed record PlacedIon(IonProjectors Ion, Lattice Lattice, Fractional Place, double Cutoff)
{
    // A hat's kinks give a wave a faint tail along z, which is followed to so many times the sphere's radius.
    private const double Tail = 1.5;

    // Å. The period of the projectors' waves is this much longer than the projectors are wide.
    private const double Clearance = 0.3;

    /// <summary>The ion's place along the current, Å.</summary>
    public double Z => Place.W * Lattice.Period;

    /// <summary>The period in which the projectors die away, Å.</summary>
    public double Span => (2 * Ion.Reach) + Clearance;

    /// <summary>The projectors, with z counted from the ion, on all that the crystal's waves have across z.</summary>
    public PlaneWaveExpansion Projectors()
    {
        var box = Lattice with { Period = Span };
        int highestZ = box.Reach(Tail * Tail * Cutoff).Z + 1;
        PlaneWave[] waves = [.. box.Cylinder(Cutoff, -highestZ, highestZ)];
        var values = ScalarCoefficients(box, waves);
        if (Ion.Spinors is [var up, var down])
        {
            values = SpinorCoefficients(values, up, down);
        }

        int components = values.Rows / waves.Length;
        var block = new WaveBlock(WaveSector.Whole(values.Rows), values, [.. Enumerable.Range(0, values.Columns)]);
        return new(waves, [block], components);
    }

    /// <summary>Mixes scalar projectors into spinors, in which each plane wave has a row for each spin.</summary>
    private static Dense SpinorCoefficients(Dense scalars, Dense up, Dense down)
    {
        var spinors = Dense.Complex(2 * scalars.Rows, up.Columns);
        int[] columns = [.. Enumerable.Range(0, up.Columns)];
        Dense[] mixes = [up, down];
        foreach (var (spin, mix) in mixes.Index())
        {
            int[] rows = [.. Enumerable.Range(0, scalars.Rows).Select(wave => (2 * wave) + spin)];
            Blas.Scatter(Blas.Product(scalars, mix), rows, columns, spinors);
        }

        return spinors;
    }

    /// <summary>(−i)^l β(G) exp(−i G·R) / √volume, with a row for each G and a column for each projector.</summary>
    private Dense ScalarCoefficients(Lattice box, PlaneWave[] waves)
    {
        double[] shapes = new double[Ion.AngularMomenta.Length];
        Complex[] factors = [.. Ion.AngularMomenta.Select(l => Complex.Pow(new(0, -1), l) / Math.Sqrt(box.Volume))];
        var values = Dense.Complex(waves.Length, shapes.Length);
        foreach (var (row, g) in waves.Index())
        {
            Ion.Evaluate(box.WaveVector(g, 0), shapes);
            var phase = Lattice.Phase(g, Place with { W = 0 });
            for (int projector = 0; projector < shapes.Length; projector++)
            {
                values.Set(row, projector, shapes[projector] * factors[projector] * phase);
            }
        }

        return values;
    }
}
