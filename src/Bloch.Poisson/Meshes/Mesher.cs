namespace Bloch;

/// <summary>Where the finite elements come from. Immutable.</summary>
public abstract record Mesher
{
    private protected Mesher()
    {
    }

    /// <summary>What determines its meshes.</summary>
    internal abstract Settings Settings { get; }

    /// <summary>Meshes the box, or if it can only the positive side of <paramref name="mirrors"/>.</summary>
    internal abstract Mesh Build(Electrostatics problem, ChargeGrid? grid, Mirrors mirrors, RunControl control);

    private protected static Length? RequireSpacing(Length? spacing, string name)
    {
        Guard.Positive(spacing?.Angstroms ?? 1, "a mesh spacing in Å", name);
        return spacing;
    }

    private protected static double ShortestSide(Solid box) =>
        Math.Min(box.X1 - box.X0, Math.Min(box.Y1 - box.Y0, box.Z1 - box.Z0));
}
