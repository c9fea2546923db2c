namespace Bloch;

/// <summary>The plane-wave box across the wire: a parallelogram centred on the axis, first side along x.</summary>
public sealed record CrossSection
{
    private CrossSection(Length width, Length height, Length shear)
    {
        Guard.Positive(width.Angstroms, "the width of the box in angstrom", nameof(width));
        Guard.Positive(height.Angstroms, "the height of the box in angstrom", nameof(height));
        Width = width;
        Height = height;
        Shear = shear;
    }

    /// <summary>The first lattice vector is (Width, 0).</summary>
    public Length Width { get; }

    /// <summary>The second lattice vector is (Shear, Height).</summary>
    public Length Height { get; }

    /// <summary>The x component of the second lattice vector; zero for a rectangle.</summary>
    public Length Shear { get; }

    /// <summary>Whether the atoms go on across the box along x, as those of a sheet do.</summary>
    public bool IsSheet { get; private init; }

    /// <summary>The rectangular cell of a sheet in the plane y = 0, which repeats along x.</summary>
    public static CrossSection OfSheet(Length width, Length height) => new(width, height, default) { IsSheet = true };

    /// <summary>A rectangular box.</summary>
    public static CrossSection Rectangle(Length width, Length height) => new(width, height, default);

    /// <summary>The box with the lattice vectors (width, 0) and (shear, height).</summary>
    public static CrossSection Parallelogram(Length width, Length height, Length shear) => new(width, height, shear);
}
