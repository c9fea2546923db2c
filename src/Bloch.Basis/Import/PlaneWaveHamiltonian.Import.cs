namespace Bloch;

public sealed partial class PlaneWaveHamiltonian
{
    // eV. An import is refused if it misses one of the run's own levels by more than this.
    private const double LevelTolerance = 5e-3;

    // eV. The waves of that check need only this residual, since a level errs by about its square over the gap.
    private const double CheckingResidual = 0.02;

    // A run's wave vector across is rounded to so many decimals, so that one on the axis is exactly on it.
    private const int WaveVectorDecimals = 7;

    /// <summary>What the import found, if this is the Hamiltonian of a density-functional run.</summary>
    public ImportReport? Imported => model is ImportedCrystal run ? new(run) : null;

    /// <summary>How far the vacuum level above a polar sheet lies over that below it, eV.</summary>
    internal double VacuumStep => (model as ImportedCrystal)?.VacuumStep ?? 0;

    double IKnownOperator.FlatTop => (model as ImportedCrystal)?.Overhang ?? 0;

    Energy? IKnownOperator.FermiLevel => Imported?.FermiLevel;

    /// <summary>
    /// The Hamiltonian of a density-functional run of a wire. The wire is turned to run along z and centred, and its
    /// energies count from the vacuum level. A cell starts between the atoms, and holds several periods if the
    /// projectors are longer than one.
    /// </summary>
    /// <param name="run">The run. The bands at one of its wave vectors are solved, and compared with its own.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    /// <exception cref="ArgumentException">There is no wire, or a level is more than 5 meV off.</exception>
    public static PlaneWaveHamiltonian Import(GroundState run, RunControl? control = null)
    {
        var crystal = Checked(run, control ?? RunControl.Default);
        return new PlaneWaveHamiltonian(crystal.AsElement(), new PlaneWaveOptions());
    }

    /// <summary>The same for a sheet, in the least rectangular cell that has a side along the current.</summary>
    /// <param name="run">The run. Its third lattice vector must be at right angles to the two in the sheet.</param>
    /// <param name="direction">The direction of transport, as multiples of those two.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static PlaneWaveHamiltonian ImportSheet(
        GroundState run, (int U, int V) direction, RunControl? control = null)
    {
        var crystal = Checked(run, control ?? RunControl.Default, direction);
        return new PlaneWaveHamiltonian(crystal.AsElement(), new PlaneWaveOptions());
    }

    IEnumerable<PlacedIon> IKnownOperator.IonsReaching(double from, double to)
    {
        // Å. A projector that only touches the range does not reach into it.
        const double Touching = 1e-6;
        foreach (var site in model.Sites)
        {
            if (model.Ions.GetValueOrDefault(site.Element) is not { Strengths.Length: > 0 } ion)
            {
                continue;
            }

            // The ion repeats with the period. These are its first and its last image that reach into the range.
            int first = (int)Math.Ceiling(((from - ion.Reach + Touching) / lattice.Period) - site.Place.W);
            int last = (int)Math.Floor(((to + ion.Reach - Touching) / lattice.Period) - site.Place.W);
            for (int image = first; image <= last; image++)
            {
                yield return new(ion, lattice, site.Place + new Fractional(0, 0, image), Cutoff.ElectronVolts);
            }
        }
    }

    /// <summary>A run as a wire, once it has given the run's own filled levels at one wave vector.</summary>
    internal static ImportedCrystal Checked(GroundState run, RunControl control, (int, int)? direction = null,
        RunCell? lead = null)
    {
        ArgumentNullException.ThrowIfNull(run);
        run.Validate();
        control.Report(Stage.PlaneWaves, $"Importing {run.Name}");
        var cell = new RunCell(run, direction, lead);
        var crystal = ImportedCrystal.Of(run, cell);
        if (run.Levels.Count == 0)
        {
            return crystal;
        }

        double error = LevelError(run, cell, crystal, control);
        if (!(error <= LevelTolerance))
        {
            throw Guard.Bad(nameof(run),
                $"The potential and the projectors of {run.Name} miss its own levels by {1000 * error:F1} meV, and " +
                $"{1000 * LevelTolerance} are allowed. Either the potential is from another run, or the run is not " +
                $"converged (take conv_thr = 1e-8), or its Hamiltonian has terms that they lack.");
        }

        return crystal with { LevelError = error };
    }

    /// <summary>How far the crystal's filled levels are from the run's own at one of its wave vectors, eV.</summary>
    private static double LevelError(GroundState run, RunCell cell, ImportedCrystal crystal, RunControl control)
    {
        // A wave vector of the run, in fractions of the reciprocal lattice of our cell.
        Fractional InCell((double A, double B, double C) k)
        {
            double[] parts = [.. cell.Sides.Select(side => (side.A * k.A) + (side.B * k.B) + (side.C * k.C))];
            double u = Math.Round(parts[0], WaveVectorDecimals);
            double v = Math.Round(parts[1], WaveVectorDecimals);
            return new Fractional(u, v, parts[2]).Wrapped;
        }

        // A wave vector along the wire keeps the symmetry, and so is cheapest.
        static bool IsOffAxis(Fractional k) => k.U != 0 || k.V != 0;
        var point = run.Levels.MinBy(point => IsOffAxis(InCell(point.WaveVector)));
        var k = InCell(point.WaveVector);

        // Our cell may hold several of the run's, and then has that many times its bands.
        int cells = cell.Places.Length / run.Atoms.Count;
        int filled = (int)Math.Ceiling(crystal.Spins * crystal.Electrons / cells / 2);
        int bands = Math.Min(point.Energies.Count, filled);
        var atPoint = new PlaneWaveOptions { Across = IsOffAxis(k) ? (k.U, k.V) : null };
        var hamiltonian = new PlaneWaveHamiltonian(crystal, atPoint);
        var solved = hamiltonian.SolveTo(2 * k.W, cells * bands, CheckingResidual, control.Local);
        double[] ours = [.. solved.Energies.Select(level => level.ElectronVolts + crystal.Zero)];
        double[] theirs = [.. point.Energies.Take(bands).Select(level => level.ElectronVolts)];
        if (cells == 1)
        {
            return Numerics.Blas.Distance(theirs, ours);
        }

        // A larger cell has other wave vectors' levels among ours, which may end below the run's last.
        var reached = theirs.Where((level, band) => band == 0 || level <= ours[^1] + LevelTolerance);
        return reached.Max(level => ours.Min(own => Math.Abs(level - own)));
    }
}
