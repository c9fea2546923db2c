using Bloch.IO;

namespace Bloch.Tests;

/// <summary>Leads and a scatterer from separate runs, against pwcond.x.</summary>
[Trait("Category", "Slow")]
public sealed class JoinedRunTests : IDisposable
{
    private readonly Espresso espresso = new();

    public JoinedRunTests() => Assert.SkipUnless(Espresso.IsInstalled, "Quantum ESPRESSO is not installed.");

    public void Dispose() => espresso.Dispose();

    [Fact]
    public void A_drain_that_lies_to_the_side_of_the_source_stays_there() =>
        Within(0.01, [2.518, 1.864, 1.950], Spectrum(Run("al-source"), Run("al-offset"), Run("al-drain")));

    [Fact]
    public void Electrons_tunnel_through_a_gap_in_the_wire() => Within(0.02,
        Spectrum(Run("al-lead"), Run("al-gap"), null).Zip([0.0435, 0.0082, 0.0147], (own, exact) => (own / exact) - 1));

    [Fact]
    public void Runs_with_different_functionals_are_refused_by_name()
    {
        var other = Run("al-lead", "nat=1", "input_dft='PBE', nat=1");
        Refuses<ArgumentException>(() => StretchHamiltonian.Import(Run("al-lead"), other), "functional PZ", "uses PBE");
    }

    [Fact]
    public void A_pseudopotential_that_was_swapped_after_the_run_is_refused_by_name()
    {
        string folder = espresso.Finish("graphane");
        File.Copy(espresso["pseudo/H.coulomb-ae.UPF"], Path.Combine(folder, "graphane.save", "H.pz-vbc.UPF"), true);
        Refuses<StructureFormatException>(() => EspressoRun.Read(folder), "'H.pz-vbc.UPF'", "is another");
    }

    [Fact]
    public void Runs_with_different_pseudopotentials_are_refused_by_name()
    {
        var other = Run("graphane", "H.pz-vbc.UPF", "H.coulomb-ae.UPF", "nat=4", "input_dft='PZ', nat=4");
        Refuses<ArgumentException>(() => StretchHamiltonian.ImportSheet(Run("graphane"), (1, 2), other),
            "pseudopotential of H", "H.coulomb-ae.UPF");
    }

    [Fact]
    public void A_run_that_wrote_little_into_an_outdir_is_found_from_its_input()
    {
        string folder = espresso["tidy"];
        Directory.CreateDirectory(folder);
        foreach (var (program, file) in new[] { ("pw.x", "scf.in"), ("pp.x", "potential.in") })
        {
            string input = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Espresso", "al-lead", file))
                .Replace("'.'", "'tmp'", StringComparison.Ordinal);
            File.WriteAllText(Path.Combine(folder, file), input);
            Espresso.Run(folder, program, file);
        }

        // With disk_io = 'nowf', pw.x makes no such copy.
        File.Delete(Path.Combine(folder, "tmp", "al-lead.save", "Al.pz-vbc.UPF"));
        Within(1e-3, [PlaneWaveHamiltonian.Import(EspressoRun.Read(folder)).Imported!.LevelError!.Value.ElectronVolts]);
    }

    private static double[] Spectrum(GroundState source, GroundState scatterer, GroundState? drain)
    {
        var basis = StretchBasis.Compute(StretchHamiltonian.Import(source, scatterer, drain, Alignment.FermiLevel));
        var system = new OpenSystem(basis.Cover(Window(-0.3, 1.3)).InAxialPotential(_ => default));
        return [.. system.Transmission(EVs(1, 0.5, 0)).Select(point => point.Transmission)];
    }

    /// <summary>A deck's run, with pairs of a text in its input and what replaces it.</summary>
    private GroundState Run(string deck, params string[] changes) => EspressoRun.Read(espresso.Finish(deck,
        input => changes.Chunk(2)
            .Aggregate(input, (text, pair) => text.Replace(pair[0], pair[1], StringComparison.Ordinal)),
        changes.Length == 0 ? deck : $"other {deck}"));
}
