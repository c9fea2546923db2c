namespace Bloch;

/// <summary>A length of wire, from z = 0, among its gates, dielectrics and dopants. Immutable.</summary>
public sealed class Device
{
    /// <summary>A device of identical cells.</summary>
    /// <param name="crystal">One cell of the wire.</param>
    /// <param name="cells">How often it repeats between the contacts.</param>
    /// <param name="electrostatics">
    /// The surroundings. Their box must run from z = 0 to the end of the last cell.
    /// </param>
    public Device(Crystal crystal, int cells, Electrostatics electrostatics)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        ArgumentNullException.ThrowIfNull(electrostatics);
        (Crystal, Cells, Electrostatics) = (crystal, Guard.AtLeast(cells, 2, "the number of cells"), electrostatics);
        Position lower = electrostatics.Box.Lower, upper = electrostatics.Box.Upper;
        if (Math.Abs(lower.Z.Angstroms) > 1e-6 || Math.Abs((upper.Z - Length).Angstroms) > 1e-6)
        {
            throw Guard.Bad(nameof(electrostatics),
                $"The box runs from z = {lower.Z} to {upper.Z}, but {cells} cells run from 0 to {Length}. Let the box end at cells * crystal.Period.");
        }

        foreach (var (element, at) in crystal.Atoms)
        {
            if (at.X <= lower.X || at.X >= upper.X || at.Y <= lower.Y || at.Y >= upper.Y)
            {
                throw Guard.Bad(nameof(electrostatics),
                    $"The {element} atom at {at} is not inside the box from {lower} to {upper}. Widen the box.");
            }
        }
    }

    /// <summary>One cell of the wire.</summary>
    public Crystal Crystal { get; }

    /// <summary>The number of cells between the contacts.</summary>
    public int Cells { get; }

    /// <summary>The distance between the contacts.</summary>
    public Length Length => Cells * Crystal.Period;

    /// <summary>The gates, dielectrics and doping.</summary>
    public Electrostatics Electrostatics { get; }

    /// <summary>
    /// A transistor on any wire, with a box-shaped gate, named "gate", 10 Å from its outermost atoms.
    /// </summary>
    public static Device Transistor(Crystal crystal, TransistorLayout? layout = null)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        var (x, y) = crystal.Reach(hydrogen: true);
        return (layout ?? new TransistorLayout()).Build(crystal, x + 10, y + 10);
    }

    /// <summary>
    /// A transistor on an armchair ribbon, with a box-shaped gate, named "gate", 10 Å from its plane and 11.25 Å from its
    /// outermost carbon atoms. The defaults give the reference transistor.
    /// </summary>
    public static Device RibbonTransistor(int width = 25, TransistorLayout? layout = null)
    {
        var ribbon = Crystal.ArmchairRibbon(width);
        return (layout ?? new TransistorLayout()).Build(ribbon, ribbon.Reach(hydrogen: false).X + 11.25, 10);
    }

    /// <summary>Net donors in the cell next to a contact.</summary>
    internal double DonorsAt(Contact contact) => Crystal.Period.Angstroms * Electrostatics.DonorsPerLength(
        (contact == Contact.Source ? Crystal.Period / 2 : Length - (Crystal.Period / 2)).Angstroms);
}
