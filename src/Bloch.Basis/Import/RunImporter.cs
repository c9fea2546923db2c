namespace Bloch;

/// <summary>Turns a run into a crystal, and proves the result against the run's own states.</summary>
internal sealed class RunImporter
{
    /// <summary>eV. An import is refused if it misses one of the run's own levels by more than this.</summary>
    public const double LevelTolerance = 5e-3;

    // eV. A level this near to the Fermi level counts as filled, since some runs give the highest filled one as that.
    private const double SameLevel = 1e-6;

    // eV. A larger mean leftover of the filled states shows that the local potential is not theirs.
    private const double LeftoverTolerance = 0.1;

    // All spins and wave vectors of a run are converged alike. One that fits so many times worse has a wrong file.
    private const double WorseRatio = 5;

    // eV. Below this leftover, that ratio is one of rounding errors.
    private const double NotableLeftover = 5e-3;

    // The potentials of a magnet are told apart on no more bands than this, at one wave vector.
    private const int TellingBands = 16;

    private readonly GroundState run;
    private readonly RunCell cell;
    private readonly RunControl control;
    private readonly Ion[] bare;

    // The highest energy that holds electrons, eV.
    private readonly double filledLevel;

    private RunImporter(GroundState run, RunCell cell, RunControl control)
    {
        this.run = run;
        this.cell = cell;
        this.control = control;
        bare = BareIons(run, cell);
        filledLevel = FilledLevel(run) + SameLevel;
    }

    /// <summary>A run as a wire or a sheet, once it has given the run's own levels.</summary>
    /// <param name="run">The run.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    /// <param name="direction">That of transport, if it is a sheet.</param>
    /// <param name="lead">The cell of the lead that it is joined to, if there is one.</param>
    public static ImportedCrystal Import(
        GroundState run, RunControl control, (int, int)? direction = null, RunCell? lead = null)
    {
        ArgumentNullException.ThrowIfNull(run);
        run.Validate();
        control.Report(Stage.PlaneWaves, $"Importing {run.Name}");
        var importer = new RunImporter(run, new RunCell(run, direction, lead), control.Local);
        var crystal = run.Magnetism is null ? importer.Proved(importer.Try(run, new(run))) : importer.Magnet();
        return crystal.CountedFromVacuum();
    }

    /// <summary>The ion of each atom, with the strengths that its pseudopotential gives.</summary>
    private static Ion[] BareIons(GroundState run, RunCell cell)
    {
        // The residuals reach to three times the sphere's radius along z, and a little more in a short cell.
        double reach = (3.2 * Math.Sqrt(run.Cutoff.ElectronVolts / Constants.Kinetic))
            + (4 * Math.PI / Math.Min(1, cell.Lattice.Period));
        Ion IonOf(IonCore core) => Ion.Bare(new(core, reach, run.SpinOrbit)) with
        {
            Hubbard = core.HubbardOrbital is { } orbital ? IonOf(new(core.Valence, [orbital], [[default]])) : null,
        };
        var species = run.Atoms.Select(atom => atom.Core).Distinct().ToDictionary(core => core, IonOf);
        return [.. run.Atoms.Select(atom => species[atom.Core])];
    }

    /// <summary>The run's Fermi level in eV. If it gives none, its levels are filled from the bottom.</summary>
    private static double FilledLevel(GroundState run)
    {
        var points = run.Levels.Concat(run.Magnetism?.SpinDownLevels ?? []);
        double[] levels = [.. points.SelectMany(point => point.Energies).Select(level => level.ElectronVolts).Order()];
        double perLevel = run.SpinOrbit || run.Magnetism is not null ? 1 : 2;
        int filled = (int)Math.Ceiling(run.Levels.Count * run.Atoms.Sum(atom => atom.Core.Valence) / perLevel);
        return run.FermiLevel?.ElectronVolts ?? levels.Take(filled).LastOrDefault();
    }

    /// <summary>Both spins of a magnet, each with the potential that gives its levels.</summary>
    private ImportedCrystal Magnet()
    {
        GroundState[] spins = [run.OfSpin(Spin.Up), run.OfSpin(Spin.Down)];
        GridPotential[] potentials = Array.ConvertAll(spins, spin => new GridPotential(spin));
        double Misfit(int spin, int potential) => MisfitOf(spins[spin], potentials[potential]);
        if (Misfit(0, 1) * Misfit(1, 0) < Misfit(0, 0) * Misfit(1, 1))
        {
            (spins[0], spins[1]) =
                (spins[0] with { Potential = spins[1].Potential }, spins[1] with { Potential = spins[0].Potential });
            Array.Reverse(potentials);
        }

        Trial[] trials = [.. spins.Zip(potentials, Try)];
        var worse = trials.MaxBy(trial => trial.Fit?.Leftover)!;
        double least = trials.Min(trial => trial.Fit?.Leftover) ?? 0;
        if (worse.Fit?.Leftover > Math.Max(WorseRatio * least, NotableLeftover))
        {
            throw WrongPotential(worse);
        }

        var sorted = spins[0] with { Magnetism = run.Magnetism! with { SpinDownPotential = spins[1].Potential } };
        return ImportedCrystal.Magnet(sorted, Proved(trials[0]), Proved(trials[1]));
    }

    /// <summary>How badly a potential suits one spin, in eV: by its waves if it has any, else by its levels.</summary>
    private double MisfitOf(GroundState spin, GridPotential potential)
    {
        if (spin.Waves.Count == 0)
        {
            return LevelCheck.Of(Try(spin, potential).Crystal, cell, control).Error;
        }

        int bands = Math.Min(TellingBands, spin.Levels[0].Energies.Count);
        var samples = Sampler(spin, potential).Sample(point: 0, bands, control);

        // The best of the states has converged, whatever the others have done.
        return samples.SelectMany(sample => sample.States).Min(state => state.Leftover);
    }

    private StateSampler Sampler(GroundState spin, GridPotential potential) =>
        new(spin, cell, new(bare), potential.InRun(cell));

    /// <summary>The crystal of a run or of one of its spins, with any strengths fitted.</summary>
    private Trial Try(GroundState spin, GridPotential potential)
    {
        StrengthFit? fit = null;
        if (run.Atoms.Any(atom => atom.Core.IsFitted))
        {
            control.Report(Stage.PlaneWaves, $"Fitting the strengths of the atoms of {run.Name} to its waves");
            fit = new(spin, bare, Sampler(spin, potential), filledLevel, control);
        }

        var crystal = ImportedCrystal.Of(spin, cell, potential.InCell(cell), fit?.Ions ?? bare);
        if (run.Magnetism is not null)
        {
            // Each level of one spin holds one electron.
            double electrons = spin.Levels.Average(point => point.Energies.Count(e => e.ElectronVolts <= filledLevel));
            double valence = run.Atoms.Sum(atom => atom.Core.Valence);
            crystal = crystal with { Spin = Spin.Up, ElectronShare = electrons / valence };
        }

        return new(crystal, fit);
    }

    /// <summary>A crystal that has passed all tests, with their figures.</summary>
    private ImportedCrystal Proved(Trial trial)
    {
        var (crystal, fit) = trial;
        if (fit is not null)
        {
            RequireFilesOfOneRun(fit);
        }

        if (fit?.Leftover > LeftoverTolerance)
        {
            throw WrongPotential(trial);
        }

        if (fit is not null && !(fit.HeldOutError <= LevelTolerance))
        {
            throw Undetermined(crystal, fit.HeldOutError is { } missed
                ? InvariantText.Of($"they miss a level that was held back by {1000 * missed:F1} meV")
                : "there are too few to hold any back as a test");
        }

        if (run.Levels.Count == 0)
        {
            return crystal;
        }

        var (error, doubt) = LevelCheck.Of(crystal, cell, control);
        if (doubt > LevelTolerance)
        {
            throw Undetermined(crystal, InvariantText.Of($"they leave a level uncertain by {1000 * doubt:F0} meV"));
        }

        if (!(error <= LevelTolerance))
        {
            throw Mismatch(crystal.Run, InvariantText.Of(
                $"miss its own levels by {1000 * error:F1} meV, and {1000 * LevelTolerance} are allowed"));
        }

        return crystal with { LevelError = error, HeldOutError = fit?.HeldOutError };
    }

    /// <summary>Refuses a file whose waves do not suit the potential, though those of another file do.</summary>
    private void RequireFilesOfOneRun(StrengthFit fit)
    {
        var (file, leftover) = fit.LeftoverByFile.MaxBy(own => own.Value);
        if (leftover > Math.Max(LeftoverTolerance, WorseRatio * fit.LeftoverByFile.Values.Min()))
        {
            throw Guard.Bad(nameof(run),
                $"The waves in '{file}' are from another run than the rest of {run.Name}: whatever the strengths, " +
                $"{1000 * leftover:F0} meV are left over. Run pw.x again, in a folder of its own.");
        }
    }

    private ArgumentException WrongPotential(Trial trial) => Mismatch(trial.Crystal.Run, InvariantText.Of(
        $"do not give its own waves: whatever the strengths, {1000 * trial.Fit!.Leftover:F0} meV are left over"));

    private ArgumentException Mismatch(GroundState spin, string how)
    {
        string ofSpin = spin.PotentialRecipe is { } recipe
            ? $" The potential of one spin may be missing. {recipe}"
            : "";
        return Guard.Bad(nameof(run),
            $"The potential and the projectors of {run.Name} {how}. Either the potential is from another run, or the " +
            $"run is not converged (take conv_thr = 1e-8), or its Hamiltonian has terms that they lack.{ofSpin}");
    }

    private ArgumentException Undetermined(ImportedCrystal crystal, string evidence)
    {
        // Half as many again as the run has, and no fewer than were tested.
        int stored = crystal.Run.Levels.Max(point => point.Energies.Count);
        int bands = Math.Max(3 * stored / 2, stored + (2 * crystal.Spins * LevelCheck.EmptyBands));
        return Guard.Bad(nameof(run),
            $"The waves of {run.Name} do not determine the strengths D of its atoms: {evidence}, and " +
            $"{1000 * LevelTolerance} meV are allowed. Repeat the run with these lines, and with more k-points if it " +
            $"has only one or two.\n  in &system: nbnd = {bands}\n" +
            $"  in &electrons: conv_thr = 1e-9, diago_full_acc = .true.\n");
    }

    /// <summary>A crystal that is still to be proved, and the fit of its strengths if it needed one.</summary>
    private sealed record Trial(ImportedCrystal Crystal, StrengthFit? Fit);
}
