namespace Bloch;

/// <summary>What the import of a density-functional run found. Immutable.</summary>
public sealed class ImportReport
{
    internal ImportReport(ImportedCrystal run)
    {
        VacuumLevel = Energy.FromElectronVolts(run.Zero);
        VacuumStep = Energy.FromElectronVolts(run.VacuumStep);
        IsConvergenceKnown = run.Run.IsConvergenceKnown;
        FermiLevel = run.FermiLevel;
        LevelError = run.LevelError is { } error ? Energy.FromElectronVolts(error) : null;
        HeldOutError = run.HeldOutError is { } heldOut ? Energy.FromElectronVolts(heldOut) : null;
    }

    /// <summary>
    /// The zero of our energies on the run's own scale: the plateau of its potential in the vacuum. A polar sheet has
    /// one on each side, and this is their mean.
    /// </summary>
    public Energy VacuumLevel { get; }

    /// <summary>How far the vacuum level above a polar sheet (y &gt; 0) lies over that below it; else zero.</summary>
    public Energy VacuumStep { get; }

    /// <summary>False if the run's files do not show whether its potential is self-consistent.</summary>
    public bool IsConvergenceKnown { get; }

    /// <summary>The run's Fermi level, from that zero. A metal keeps it, unless its bands only touch there.</summary>
    public Energy? FermiLevel { get; }

    /// <summary>The largest difference of a filled level from the run's own; null if the run gave none.</summary>
    public Energy? LevelError { get; }

    /// <summary>
    /// The strengths of ultrasoft and PAW atoms and of a Hubbard U are fitted to four fifths of the run's states. This
    /// is the largest error of a level among the others; null if nothing had to be fitted.
    /// </summary>
    public Energy? HeldOutError { get; }
}
