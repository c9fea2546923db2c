namespace Bloch;

public sealed partial class Crystal
{
    /// <summary>The volume of the plane-wave box over one period, Å³.</summary>
    internal double Volume => CrossSection.Width.Angstroms * CrossSection.Height.Angstroms * Period.Angstroms;

    /// <summary>The largest |x| and |y| of the atoms, Å.</summary>
    internal (double X, double Y) Reach(bool hydrogen)
    {
        Position[] at = [default, .. Atoms.Where(a => hydrogen || a.Element != "H").Select(a => a.Position)];
        return (at.Max(p => Math.Abs(p.X.Angstroms)), at.Max(p => Math.Abs(p.Y.Angstroms)));
    }
}
