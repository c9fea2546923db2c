using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>An ion of a crystal, whose projectors are taken as waves of a short period about it.</summary>
/// <param name="Ion">Its projectors.</param>
/// <param name="Lattice">The crystal's.</param>
/// <param name="Place">Where it is.</param>
/// <param name="Cutoff">The crystal's, eV.</param>
internal sealed record PlacedIon(IonProjectors Ion, Lattice Lattice, Fractional Place, double Cutoff)
{
    // A hat's kinks give a wave a faint tail along z, which is followed to so many times the sphere's radius.
    private const double Tail = 1.5;

    /// <summary>In Å.</summary>
    public double Z => Place.W * Lattice.Period;

    /// <summary>The period in which the projectors die away, Å.</summary>
    public double Span => (2 * Ion.Reach) + 0.3;

    /// <summary>The projectors, with z counted from the ion, on all that the crystal's waves have across z.</summary>
    public PlaneWaveExpansion Projectors()
    {
        var box = Lattice with { Period = Span };
        int most = box.Reach(Tail * Tail * Cutoff).Z + 1;
        PlaneWave[] waves = [.. box.Cylinder(Cutoff, -most, most)];
        double[] radial = new double[Ion.AngularMomenta.Length];
        Complex[] factors = [.. Ion.AngularMomenta.Select(l => Complex.Pow(new(0, -1), l) / Math.Sqrt(box.Volume))];
        var values = Dense.Complex(waves.Length, radial.Length);
        foreach (var (i, g) in waves.Index())
        {
            Ion.Evaluate(box.WaveVector(g, 0), radial);
            var phase = Lattice.Phase(g, Place with { W = 0 });
            for (int j = 0; j < radial.Length; j++)
            {
                values.Set(i, j, radial[j] * factors[j] * phase);
            }
        }

        if (Ion.Spinors is [var up, var down])
        {
            var both = Dense.Complex(2 * waves.Length, up.Columns);
            foreach (var (spin, mix) in new[] { up, down }.Index())
            {
                Blas.Scatter(Blas.Product(values, mix), [.. waves.Select((_, i) => (2 * i) + spin)],
                    [.. Enumerable.Range(0, up.Columns)], both);
            }

            values = both;
        }

        var block = new WaveBlock(WaveSector.Whole(values.Rows), values, [.. Enumerable.Range(0, values.Columns)]);
        return new(waves, [block], values.Rows / waves.Length);
    }
}
