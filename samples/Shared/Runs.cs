using Bloch.IO;

namespace Bloch.Samples;

/// <summary>The runs of Quantum ESPRESSO that the command line names.</summary>
internal static class Runs
{
    /// <summary>The lead, the whole device if there is a scatterer, and what the import found.</summary>
    public static (PlaneWaveHamiltonian, StretchHamiltonian?, string) Import(
        CommandLine options, (int, int)? direction, RunControl control)
    {
        GroundState? Read(string option) => !options.Has(option) ? null
            : Directory.Exists(options.Text(option)) ? EspressoRun.Read(options.Text(option))
            : throw options.Bad(option, "there is no such folder. Check the path");
        var (lead, scatterer, drain) = (Read("--espresso")!, Read("--scatterer"), Read("--drain-lead"));
        var alignment = (scatterer is null ? "potential" : options.Text("--align").ToLowerInvariant()) switch
        {
            "potential" => Alignment.Potential,
            "fermi" => Alignment.FermiLevel,
            _ => throw options.Bad("--align", "there is no such alignment. Give potential or fermi"),
        };
        var stretch = scatterer is null ? null
            : direction is null ? StretchHamiltonian.Import(lead, scatterer, drain, alignment, control)
            : StretchHamiltonian.ImportSheet(lead, direction.Value, scatterer, drain, alignment, control);
        var wire = stretch?.Source ?? (direction is { } way
            ? PlaneWaveHamiltonian.ImportSheet(lead, way, control)
            : PlaneWaveHamiltonian.Import(lead, control));
        string mismatch = stretch?.Mismatch is { } step
            ? $"; the runs' potentials differ by up to {1000 * step.ElectronVolts:F0} meV where they meet" : "";
        string unknown = wire.Imported!.IsConvergenceKnown ? "" : "; whether the run is converged is unknown";
        return (wire, stretch,
            $"imported at {wire.Cutoff.Rydbergs:G6} Ry, within {1000 * wire.Imported.LevelError?.ElectronVolts:F2} " +
            $"meV of the run's levels; its vacuum level is at {wire.Imported.VacuumLevel.ElectronVolts:F5} " +
            $"eV{mismatch}{unknown}");
    }
}
