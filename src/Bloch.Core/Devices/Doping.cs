namespace Bloch;

/// <summary>An amount of dopants in the body of a transistor, in the unit that suits its shape.</summary>
public readonly record struct Doping
{
    private const double AngstromsPerCentimetre = 1e8;
    private const double AngstromsPerNanometre = 10;

    // The dopants in 1 Å, 1 Å² or 1 Å³.
    private readonly double amount;

    // Which of those it is: 1, 2 or 3.
    private readonly int dimensions;

    private Doping(double value, double angstromsPerUnit, int dimensions)
    {
        amount = Guard.Finite(value, "a doping") / Math.Pow(angstromsPerUnit, dimensions);
        this.dimensions = dimensions;
    }

    /// <summary>Dopants in each nanometre of a wire's length.</summary>
    public static Doping PerNanometre(double value) => new(value, AngstromsPerNanometre, dimensions: 1);

    /// <summary>Dopants in each cm² of a sheet, or of a wire's body as it is seen from above.</summary>
    public static Doping PerSquareCentimetre(double value) => new(value, AngstromsPerCentimetre, dimensions: 2);

    /// <summary>Dopants in each cm³ of the body.</summary>
    public static Doping PerCubicCentimetre(double value) => new(value, AngstromsPerCentimetre, dimensions: 3);

    /// <summary>The value and its unit, in the invariant culture.</summary>
    public override string ToString() => dimensions switch
    {
        1 => InvariantText.Of($"{amount * AngstromsPerNanometre:G6} nm⁻¹"),
        2 => InvariantText.Of($"{amount * Math.Pow(AngstromsPerCentimetre, 2):G6} cm⁻²"),
        _ => InvariantText.Of($"{amount * Math.Pow(AngstromsPerCentimetre, 3):G6} cm⁻³"),
    };

    /// <summary>The dopants in 1 Å of a body's length.</summary>
    /// <param name="width">The body's extent along x, Å.</param>
    /// <param name="area">Its cross-section, Å².</param>
    /// <param name="isSheet">Whether that is one cell of an endless sheet.</param>
    internal double PerAngstrom(double width, double area, bool isSheet)
    {
        if (isSheet && dimensions == 1 && amount != 0)
        {
            throw Guard.Bad("layout", $"A sheet has no width, so it cannot be doped with {this}. Dope it per cm².");
        }

        return dimensions switch
        {
            1 => amount,
            2 => amount * width,
            _ => amount * area,
        };
    }
}
