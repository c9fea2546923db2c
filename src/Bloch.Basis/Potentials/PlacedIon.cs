using Bloch.Numerics;

namespace Bloch;

/// <summary>An ion of a crystal, whose projectors are taken as waves of a short period about it.</summary>
/// <param name="Ion">Its projectors and their strengths.</param>
/// <param name="Lattice">The crystal's lattice.</param>
/// <param name="Place">Where it is, Å.</param>
/// <param name="Cutoff">The crystal's cutoff, eV.</param>
internal sealed record PlacedIon(Ion Ion, Lattice Lattice, Cartesian Place, double Cutoff)
{
    // A hat's kinks give a wave a faint tail along z, which is followed to so many times the sphere's radius.
    private const double Tail = 1.5;

    // Å. The period of the projectors' waves is this much longer than the projectors are wide.
    private const double Clearance = 0.3;

    /// <summary>
    /// For Hubbard orbitals φ, the ions whose augmentation makes S φ of them, with z counted from this one.
    /// </summary>
    public PlacedIon[] Neighbours { get; init; } = [];

    /// <summary>The period in which the projectors die away, Å.</summary>
    public double Span
    {
        get
        {
            double ofNeighbours = Neighbours.Select(ion => ion.Ion.Projectors.Reach).DefaultIfEmpty().Max();
            return (2 * (Ion.Projectors.Reach + ofNeighbours)) + Clearance;
        }
    }

    /// <summary>The same, moved along z by a length in Å.</summary>
    public PlacedIon Moved(double by) => this with { Place = Place with { Z = Place.Z + by } };

    /// <summary>The projectors, with z counted from the ion, on all that the crystal's waves have across z.</summary>
    public PlaneWaveExpansion Projectors()
    {
        var box = Lattice with { Period = Span };
        int highestZ = box.Reach(Tail * Tail * Cutoff).Z + 1;
        PlaneWave[] waves = [.. box.Cylinder(Cutoff, -highestZ, highestZ)];
        Cartesian[] waveVectors = Array.ConvertAll(waves, g => box.WaveVector(g, 0));
        var values = Moved(-Place.Z).Coefficients(waveVectors, box);
        if (Neighbours.Length > 0)
        {
            Augment(values, waveVectors, box);
        }

        var block = new WaveBlock(WaveSector.Whole(values.Rows), values, [.. Enumerable.Range(0, values.Columns)]);
        return new(waves, [block], Ion.Projectors.Components);
    }

    /// <summary>
    /// Turns orbitals φ into S φ = φ + Σ β q ⟨β|φ⟩. As in a run, φ meets the β only within the cutoff.
    /// </summary>
    private void Augment(Dense orbitals, Cartesian[] waveVectors, Lattice box)
    {
        var withinCutoff = Blas.Clone(orbitals);
        Blas.ScaleRows(withinCutoff, [.. waveVectors.Select(q => Constants.Kinetic * q.Dot(q) <= Cutoff ? 1.0 : 0)]);
        foreach (var neighbour in Neighbours)
        {
            var projectors = neighbour.Coefficients(waveVectors, box);
            var overlaps = Blas.Product(projectors, withinCutoff, Op.Adjoint);
            var charged = Blas.Product(neighbour.Ion.Projectors.Charges!.Value, overlaps);
            Blas.Multiply(projectors, charged, orbitals, beta: 1);
        }
    }

    private Dense Coefficients(Cartesian[] waveVectors, Lattice box)
    {
        var values = Dense.Complex(Ion.Projectors.Components * waveVectors.Length, Ion.Projectors.Count);
        Ion.Projectors.Write(waveVectors, Place, box.Volume, values);
        return values;
    }
}
