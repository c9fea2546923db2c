namespace Bloch;

/// <summary>How the levels of an imported crystal, solved anew at one wave vector, compare with its run's.</summary>
/// <param name="Error">The largest difference of a filled level, eV.</param>
/// <param name="Doubt">How uncertain any fitted strengths leave the filled and the lowest empty levels, eV.</param>
internal readonly record struct LevelCheck(double Error, double Doubt)
{
    /// <summary>The empty bands of the run's cell whose uncertainty is looked at.</summary>
    public const int EmptyBands = 4;

    // eV. The waves need only this residual, since a level errs by about its square over the gap.
    private const double Residual = 0.02;

    // A run's wave vector across is rounded to so many decimals, so that one on the axis is exactly on it.
    private const int WaveVectorDecimals = 7;

    public static LevelCheck Of(ImportedCrystal crystal, RunCell cell, RunControl control)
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
        var point = crystal.Run.Levels.MinBy(point => IsOffAxis(InCell(point.WaveVector)));
        var k = InCell(point.WaveVector);
        var atPoint = new PlaneWaveOptions { Across = IsOffAxis(k) ? (k.U, k.V) : null };
        var hamiltonian = new PlaneWaveHamiltonian(crystal, atPoint);

        // Our cell may hold several of the run's, and then has that many times its bands.
        int cells = cell.Places.Length / crystal.Run.Atoms.Count;
        double electronsPerBand = WaveForm.Of(hamiltonian).Channel.ElectronsPerState;
        int filled = (int)Math.Ceiling(crystal.Electrons / cells / electronsPerBand);
        int compared = Math.Clamp(filled, 1, point.Energies.Count);
        bool isFitted = crystal.Run.Atoms.Any(atom => atom.Core.IsFitted);
        int bands = isFitted ? filled + (crystal.Spins * EmptyBands) : compared;
        var solved = hamiltonian.SolveTo(2 * k.W, cells * bands, Residual, control);

        double[] ours = [.. solved.Energies.Take(cells * compared).Select(level => level.ElectronVolts + crystal.Zero)];
        double[] theirs = [.. point.Energies.Take(compared).Select(level => level.ElectronVolts)];
        var lattice = crystal.Lattice with { Across = atPoint.Across ?? default };
        return new(ErrorOf(ours, theirs), isFitted ? DoubtOf(solved, crystal.Sites, lattice, control) : 0);
    }

    private static double ErrorOf(double[] ours, double[] theirs)
    {
        if (ours.Length == theirs.Length)
        {
            return Numerics.Blas.Distance(theirs, ours);
        }

        // A larger cell has other wave vectors' levels among ours, which may end below the run's last.
        var reached = theirs.Where((level, band) => band == 0 || level <= ours[^1] + RunImporter.LevelTolerance);
        return reached.Max(level => ours.Min(own => Math.Abs(level - own)));
    }

    private static double DoubtOf(BlochWaves states, Site[] sites, Lattice lattice, RunControl control)
    {
        var terms = new IonTerms([.. sites.Select(site => site.Ion!)]);
        Cartesian[] places = Array.ConvertAll(sites, site => lattice.Place(site.Place));
        Cartesian[] waveVectors = [.. states.Waves.PlaneWaves.Select(g => lattice.WaveVector(g, states.WaveVector))];
        var projectors = new ProjectorColumns(terms, places, waveVectors, lattice.Volume);
        var amplitudes = projectors.Amplitudes(projectors.Overlaps(states.Waves.Unfold(), control));

        // Like atoms may err alike, so their errors are added, and not their variances.
        double[] doubts = new double[states.Energies.Count];
        foreach (var (term, (_, ion)) in terms.Terms.Index())
        {
            foreach (var (state, variance) in (ion.Doubt?.OfLevels(terms.RowsOf(term, amplitudes)) ?? []).Index())
            {
                doubts[state] += Math.Sqrt(variance);
            }
        }

        return doubts.Max();
    }
}
