namespace Bloch;

public sealed partial class PlaneWaveHamiltonian
{
    // Å. A projector that only touches a range does not reach into it.
    private const double Touching = 1e-6;

    /// <summary>What the import found, if this is the Hamiltonian of a density-functional run.</summary>
    public ImportReport? Imported => model is ImportedCrystal run ? new(run) : null;

    /// <summary>
    /// Whether it has collinear magnetism, and no spin has been chosen. A basis then takes both spins, but plane waves
    /// are solved for one at a time, which <see cref="OfSpin"/> gives.
    /// </summary>
    public bool IsMagnetic => model is ImportedCrystal { Exchange: not null };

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
    /// <exception cref="ArgumentException">
    /// There is no wire, a level is more than 5 meV off, or the run's waves do not determine the strengths of its
    /// atoms.
    /// </exception>
    public static PlaneWaveHamiltonian Import(GroundState run, RunControl? control = null)
    {
        var crystal = RunImporter.Import(run, control ?? RunControl.Default);
        return new PlaneWaveHamiltonian(crystal.AsElement(), new PlaneWaveOptions());
    }

    /// <summary>The same for a sheet, in the least rectangular cell that has a side along the current.</summary>
    /// <param name="run">The run. Its third lattice vector must be at right angles to the two in the sheet.</param>
    /// <param name="direction">The direction of transport, as multiples of those two.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static PlaneWaveHamiltonian ImportSheet(
        GroundState run, (int U, int V) direction, RunControl? control = null)
    {
        var crystal = RunImporter.Import(run, control ?? RunControl.Default, direction);
        return new PlaneWaveHamiltonian(crystal.AsElement(), new PlaneWaveOptions());
    }

    /// <summary>One spin of a magnet. Each of its bands holds one electron, and it counts only its own.</summary>
    /// <param name="spin">Up or down.</param>
    /// <exception cref="InvalidOperationException">It is not <see cref="IsMagnetic"/>.</exception>
    public PlaneWaveHamiltonian OfSpin(Spin spin)
    {
        Channel.RequireUpOrDown(spin);
        return IsMagnetic ? InChannel(spin) : throw Guard.Refusal(
            $"This Hamiltonian has no two spins to choose from. Import a run with nspin = 2, or solve it as it is.");
    }

    IEnumerable<PlacedIon> IKnownOperator.IonsReaching(double from, double to)
    {
        foreach (var ion in Images(site => site.Ion, from, to))
        {
            yield return ion;
        }

        foreach (var orbitals in Images(site => site.Ion?.Hubbard, from, to))
        {
            double z = orbitals.Place.Z;
            double reach = orbitals.Ion.Projectors.Reach;
            var near = Images(site => site.Ion, z - reach, z + reach)
                .Where(ion => ion.Ion.Projectors.Charges is not null && Math.Abs(ion.Place.Z - z) < reach);
            yield return orbitals with { Neighbours = [.. near.Select(ion => ion.Moved(-z))] };
        }
    }

    /// <summary>
    /// One spin of an imported crystal. That need not be magnetic itself, if it is joined to a magnet.
    /// </summary>
    internal PlaneWaveHamiltonian InChannel(Spin spin) => new(((ImportedCrystal)model).OfSpin(spin), options);

    private void RequireOneSpin()
    {
        if (IsMagnetic)
        {
            throw Guard.Refusal($"Each spin of a magnet has bands of its own. Choose one with OfSpin.");
        }
    }

    /// <summary>Those images along z of one part of each atom whose projectors reach into a range of z, Å.</summary>
    private IEnumerable<PlacedIon> Images(Func<Site, Ion?> part, double from, double to)
    {
        foreach (var site in sites)
        {
            if (part(site) is not { Projectors.Count: > 0 } ion)
            {
                continue;
            }

            // The ion repeats with the period. These are its first and its last image that reach into the range.
            double reach = ion.Projectors.Reach;
            int first = (int)Math.Ceiling(((from - reach + Touching) / lattice.Period) - site.Place.W);
            int last = (int)Math.Floor(((to + reach - Touching) / lattice.Period) - site.Place.W);
            for (int image = first; image <= last; image++)
            {
                var place = lattice.Place(site.Place + new Fractional(0, 0, image));
                yield return new(ion, lattice, place, Cutoff.ElectronVolts);
            }
        }
    }
}
