namespace Bloch;

public sealed partial class PlaneWaveHamiltonian
{
    // An error bar enlarges the box by less than the check does, since that is most of its cost. It raises the cutoff
    // by more, since a low one errs in steps.
    private const double CutoffStep = 1.25, MoreVacuum = 4, FinerCutoff = 1.5, FinerVacuum = 2;
    private const double NearEdge = 1;

    /// <summary>
    /// Solves again with a cutoff 25% higher, and again in a box 4 Å wider and higher, and tells how far the two
    /// highest filled and two lowest empty bands move at k = 0, 0.5 and 1, apart from a shift common to all. Levels
    /// more than 1 eV from the highest filled or lowest empty one are left out.
    /// </summary>
    public PlaneWaveConvergence CheckConvergence(RunControl? control = null)
    {
        var potentials = (model as EmpiricalCrystal)?.Potentials ?? throw Guard.Refusal(
            $"An imported potential holds only at its own cutoff and in its own box. Repeat its run with larger ones.");
        var sharper = new PlaneWaveHamiltonian(Crystal, potentials, options with { Cutoff = CutoffStep * Cutoff });
        var emptier =
            new PlaneWaveHamiltonian(Crystal.Enlarged(MoreVacuum), potentials, options with { Cutoff = Cutoff });
        double[] own = FrontierBands(control);
        int bands = own.Length / 3;
        double valence = own.Where((_, i) => i % bands < bands - 2).DefaultIfEmpty(own.Min()).Max();
        double conduction = own.Where((_, i) => i % bands >= bands - 2).Min();
        bool Counts(double e) =>
            e >= Math.Min(valence, conduction) - NearEdge && e <= Math.Max(valence, conduction) + NearEdge;
        Energy Change(PlaneWaveHamiltonian other)
        {
            double[] shifts = [.. other.FrontierBands(control).Zip(own).Where(e => Counts(e.Second))
                .Select(e => e.First - e.Second)];
            return Energy.FromElectronVolts(shifts.Max() - shifts.Min());
        }

        return new PlaneWaveConvergence(Change(sharper), Change(emptier));
    }

    /// <summary>The same with a higher cutoff in a larger box; null if the potential is imported.</summary>
    internal PlaneWaveHamiltonian? Finer() => model is not EmpiricalCrystal { Potentials: var potentials } ? null
        : new(Crystal.Enlarged(FinerVacuum), potentials, options with { Cutoff = FinerCutoff * Cutoff });

    private double[] FrontierBands(RunControl? control) => [.. ((double[])[0, 0.5, 1]).SelectMany(k =>
        Solve(k, (int)Math.Ceiling(Electrons / 2) + 2, control).Energies.TakeLast(4).Select(e => e.ElectronVolts))];
}

/// <summary>
/// How far the bands near the gap are from their limit. See <see cref="PlaneWaveHamiltonian.CheckConvergence"/>.
/// </summary>
public sealed record PlaneWaveConvergence
{
    internal PlaneWaveConvergence(Energy cutoffError, Energy vacuumError) =>
        (CutoffError, VacuumError) = (cutoffError, vacuumError);

    /// <summary>The largest change of a difference between two of the energies, when the cutoff is raised.</summary>
    public Energy CutoffError { get; }

    /// <summary>The same when the box is enlarged.</summary>
    public Energy VacuumError { get; }
}
