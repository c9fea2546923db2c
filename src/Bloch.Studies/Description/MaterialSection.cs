using System.ComponentModel.DataAnnotations;

namespace Bloch.Studies;

/// <summary>The atoms and their potentials. Give one source of atoms.</summary>
public sealed record MaterialSection
{
    /// <summary>
    /// The folder of a finished pw.x run, with the potential that pp.x wrote, or with one for each spin.
    /// </summary>
    public string? Espresso { get; init; }

    /// <summary>A wire or a sheet in an XYZ, POSCAR, XSF, CIF, PDB, pw.x input, fdf, XV or gen file.</summary>
    public string? Structure { get; init; }

    /// <summary>Such a file with defects or junctions, whose ends are perfect wires, or with a supercell.</summary>
    public string? Stretch { get; init; }

    /// <summary>An armchair graphene ribbon of so many dimer rows.</summary>
    [Range(2, 1000)]
    public int? Ribbon { get; init; }

    /// <summary>The two indices of a carbon nanotube.</summary>
    [Range(0, 1000), Length(2, 2)]
    public IReadOnlyList<int>? Tube { get; init; }

    /// <summary>A silicon wire along the direction 100, 110 or 111.</summary>
    [AllowedValues(100, 110, 111)]
    public int? SiliconWire { get; init; }

    /// <summary>A (001) film of silicon with so many atomic layers.</summary>
    [Range(1, 200)]
    public int? SiliconFilm { get; init; }

    /// <summary>A sheet of graphene.</summary>
    public bool? Graphene { get; init; }

    /// <summary>For a sheet, the direction of transport in its two lattice vectors.</summary>
    [Range(-1000, 1000), Length(2, 2)]
    public IReadOnlyList<int>? Direction { get; init; }

    /// <summary>The size of a silicon wire. The default is 1, the thinnest.</summary>
    [Range(1, 50)]
    public int? WireSize { get; init; }

    /// <summary>The dimer rows of the drain's ribbon, which makes a junction.</summary>
    [Range(2, 1000)]
    public int? DrainRibbon { get; init; }

    /// <summary>The folder of a pw.x run of a supercell, which lies between leads of the first run.</summary>
    public string? Scatterer { get; init; }

    /// <summary>The folder of a pw.x run of the drain's lead, if that is another.</summary>
    public string? DrainLead { get; init; }

    /// <summary>What must agree where those runs meet. The default is the potential.</summary>
    public RunAlignment? Align { get; init; }

    /// <summary>The wire's period, if its file gives no lattice.</summary>
    [Range(0, 1e5, MinimumIsExclusive = true)]
    public double? PeriodAngstrom { get; init; }

    /// <summary>The wire's direction in its file, if the atoms leave it open or it touches its images.</summary>
    [Range(-1e6, 1e6), Length(3, 3)]
    public IReadOnlyList<double>? Axis { get; init; }

    /// <summary>
    /// How far an atom of the file may be moved to its periodic place. The default is 0.002 to 0.015.
    /// </summary>
    [Range(0, 0.05, MinimumIsExclusive = true)]
    public double? ToleranceAngstrom { get; init; }

    /// <summary>The elements of a version 4 POSCAR, one for each count.</summary>
    public IReadOnlyList<string>? Elements { get; init; }

    /// <summary>Which of the file's frames to read: 0 is the first, and -1 the last.</summary>
    [Range(-1e6, 1e6)]
    public int? Frame { get; init; }

    /// <summary>
    /// The empirical potentials. By default mayer for all-sp2 carbon, zunger for silicon, else kurokawa.
    /// </summary>
    public PotentialSet? Potentials { get; init; }

    /// <summary>Their plane-wave cutoff. The default is 32 for kurokawa, 20 for mayer and 48 for zunger.</summary>
    [Range(0, 1000, MinimumIsExclusive = true)]
    public double? CutoffRy { get; init; }

    /// <summary>By how much the empty bands are raised, as a density functional's gap is too small.</summary>
    [Range(-10.0, 10)]
    public double? ScissorEv { get; init; }
}

/// <summary>The built-in empirical pseudopotentials.</summary>
public enum PotentialSet
{
    /// <summary><see cref="PseudopotentialSet.Kurokawa"/>.</summary>
    Kurokawa,

    /// <summary><see cref="PseudopotentialSet.Mayer"/>.</summary>
    Mayer,

    /// <summary><see cref="PseudopotentialSet.Zunger"/>.</summary>
    Zunger,
}

/// <summary>How the zeros of energy of imported runs are brought together.</summary>
public enum RunAlignment
{
    /// <summary><see cref="Alignment.Potential"/>.</summary>
    Potential,

    /// <summary><see cref="Alignment.FermiLevel"/>.</summary>
    Fermi,
}
