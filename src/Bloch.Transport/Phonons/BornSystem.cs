using System.Numerics;

namespace Bloch;

/// <summary>A device with its phonons at one temperature, on an even grid of energies. Immutable.</summary>
internal sealed class BornSystem
{
    // eV. No finer step is chosen, unless the temperature asks for it.
    private const double FinestStep = 1e-3;

    // eV². A coupling times a number of cells that scatters about 1% of the thermal carriers.
    private const double Faint = 1e-3;

    // eV². The same for about a fifth of them.
    private const double Diffusive = 20 * Faint;

    // Each phonon's energy is a whole number of steps, to this share of itself.
    private const double Rounding = 0.02;

    /// <param name="device">The device.</param>
    /// <param name="solver">Its contacts.</param>
    /// <param name="phonons">The modes.</param>
    /// <param name="kT">In eV.</param>
    /// <param name="halvings">How often the step is halved.</param>
    public BornSystem(DeviceHamiltonian device, OpenChainSolver solver, Phonons phonons, double kT, int halvings = 0)
    {
        (Device, Solver, MaxPasses) = (device, solver, phonons.MaxPasses);
        Regions = new PhononRegions(device, phonons.RegionWidth);
        Elastic = phonons.Elastic(kT);
        OpticalPhonons[] modes = [.. phonons.Inelastic];
        double Bose(double energy) => 1 / (Math.Exp(energy / kT) - 1);

        // A coupling a smooths the edge of a band of hopping t over (a²/t)^(1/3), and t is about 1 eV.
        double coupling = Elastic + modes.Sum(mode => 2 * Phonons.Strength(mode) * Bose(mode.Energy.ElectronVolts));
        double mass = Math.Max(device.Model.Cells[0].Mass, device.Model.Cells[^1].Mass);
        EdgeWidth = Math.Pow(coupling / mass, 2.0 / 3);
        Step = phonons.EnergyStep?.ElectronVolts ?? Math.Min(kT / 3, Math.Max(EdgeWidth / 3, FinestStep));
        if (modes.Length > 0)
        {
            double first = modes.MaxBy(Phonons.Strength)!.Energy.ElectronVolts;
            bool Divides(double step) => modes.All(mode =>
                Math.Abs(Math.IEEERemainder(mode.Energy.ElectronVolts, step)) <= Rounding * mode.Energy.ElectronVolts);
            Step = Enumerable.Range((int)Math.Ceiling((first / Step) - 1e-9), 1 << 20).Select(n => first / n)
                .First(Divides);
        }

        Modes = [.. from mode in modes
                    let steps = (int)Math.Round(mode.Energy.ElectronVolts / Step)
                    select (steps << halvings, Phonons.Strength(mode), Bose(steps * Step))];
        double emitting = (coupling + modes.Sum(Phonons.Strength)) / mass;
        IsFaint = Math.Pow(emitting, 2.0 / 3) < Step && emitting * device.Cells < Faint;
        BallisticShare = 1 / (1 + Math.Pow(emitting * device.Cells / Diffusive, 2));
        Step /= 1 << halvings;
        Stride = Modes.Aggregate(0, (stride, mode) => (int)BigInteger.GreatestCommonDivisor(stride, mode.Steps));
    }

    public DeviceHamiltonian Device { get; }

    public OpenChainSolver Solver { get; }

    public PhononRegions Regions { get; }

    public int MaxPasses { get; }

    /// <summary>The acoustic coupling for a mass of one dalton, eV².</summary>
    public double Elastic { get; }

    /// <summary>Each inelastic mode's energy in steps, its coupling likewise, and its number of phonons.</summary>
    public (int Steps, double Strength, double Bose)[] Modes { get; }

    /// <summary>About how far scattering smooths a band edge, eV.</summary>
    public double EdgeWidth { get; }

    /// <summary>Whether hardly a carrier scatters, so that the band edges stay too sharp for the grid.</summary>
    public bool IsFaint { get; }

    /// <summary>
    /// How far the device still acts as a ballistic one, whose leads must be told to be reservoirs: from 1 to 0. With
    /// more scattering they have a resistance, and their carriers a level that falls along them.
    /// </summary>
    public double BallisticShare { get; }

    /// <summary>In eV.</summary>
    public double Step { get; }

    /// <summary>Only energies that are a multiple of so many steps apart exchange carriers; 0 if none do.</summary>
    public int Stride { get; }
}
