using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The charge of a device with phonons: they set the filling of the states, and not their number.</summary>
/// <remarks>
/// The Born states themselves cannot be counted. Their self-energy has no real part, so they break the sum rule, and a
/// narrow level falls between the energies of their grid. So the charge of a cell is
/// n = n₀ + (n₁ − n₀) X / F. Here n₀ and n₁ are the exact charges of the unbroadened states in equilibrium with one
/// contact and with the other. X is the Born solution's charge in excess of the first contact's filling, and F is what
/// that would be with the second's. Most of the Born states' error cancels in X / F. The result is exact in
/// equilibrium, and wherever scattering brings the carriers to either contact's level.
/// </remarks>
internal sealed class BornCharge
{
    // The energies are summed in this many fixed groups, so that the order of the sum never depends on the threads.
    private const int Groups = 8;

    // An energy that adds fewer carriers than this to every cell is left out.
    private const double Negligible = 1e-13;

    // Fewer carriers than this in a cell are lost in the error of the contour, and are not rescaled.
    private const double Noise = 1e-6;

    private readonly BornSpectrum spectrum;
    private readonly DeviceHamiltonian device;
    private readonly Contact reference, other;
    private readonly double split;

    // The sums over the even energies of the grid, and over the odd ones.
    private readonly Sums[] halves;

    /// <param name="spectrum">A solution between two reservoirs.</param>
    public BornCharge(BornSpectrum spectrum)
    {
        this.spectrum = spectrum;
        device = spectrum.System.Device;
        var reservoirs = spectrum.Reservoirs!;
        reference = DensityIntegral.FillsBoundStates(device, reservoirs);
        other = OpenChainSolver.Other(reference);
        split = NeutralWire.SplitEnergy(device, reservoirs);
        halves = [new(device.Cells), new(device.Cells)];
        foreach (var (i, energy) in spectrum.Energies.Index())
        {
            for (int c = 0; c < device.Cells; c++)
            {
                double states = PerEnergy * spectrum.Sum(c, j => energy.States[j]);
                double excess = (OfSource(energy) * states) + (PerEnergy * spectrum.Sum(c, j => energy.Surplus[j]));
                halves[i % 2].Add(c, HoleShare(energy, c), excess, Difference(energy) * states);
            }
        }
    }

    /// <summary>
    /// How far the even or the odd energies alone would move a cell's charge, as a share of the most.
    /// </summary>
    public double GridError { get; private set; }

    // Turns a spectral function at one point of the grid into carriers.
    private double PerEnergy => Channel.BothSpins * spectrum.System.Step / (2 * Math.PI);

    /// <summary>The carriers.</summary>
    /// <param name="equilibrium">Gives those of the unbroadened states between some reservoirs.</param>
    /// <param name="carriers">Which density matrix to build.</param>
    /// <param name="control">Threads and processes.</param>
    public MobileCharge Count(Func<Reservoirs, MobileCharge> equilibrium, CarrierWeights carriers, RunControl control)
    {
        var charge = equilibrium(spectrum.Reservoirs!.InEquilibriumWith(reference));
        var full = equilibrium(spectrum.Reservoirs.InEquilibriumWith(other));
        var electrons = Rescale(charge.Electrons, charge.ElectronSlope, full.Electrons, full.ElectronSlope, 0);
        var holes = Rescale(charge.Holes, charge.HoleSlope, full.Holes, full.HoleSlope, 1);
        double most = Math.Max(Math.Max(charge.Electrons.Max(), charge.Holes.Max()), 1e-3);
        GridError = Math.Max(electrons.Error, holes.Error) / most;

        var excess = new CellDensities(device.Chains, carriers.Complex);
        AddExcess(excess, control, (energy, c) =>
        {
            double t = HoleShare(energy, c);
            return (carriers.Electrons * electrons.Scales[c] * (1 - t)) - (carriers.Holes * holes.Scales[c] * t);
        });
        excess.Sum(control);
        for (int s = 0; s < device.Chains.Count; s++)
        {
            Blas.Axpy(1, excess.Of(s).Storage, charge.Density.Of(s).Storage);
        }

        return charge;
    }

    /// <summary>The other contact's filling, less that of the reference.</summary>
    private double Difference(BornEnergy energy) => other == Contact.Drain ? energy.Drain : -energy.Drain;

    private double HoleShare(BornEnergy energy, int cell) => Fermi.Of((energy.Energy - device.Split[cell]) / split);

    /// <summary>The source's filling, over which the Born surplus counts, less that of the reference.</summary>
    private double OfSource(BornEnergy energy) => reference == Contact.Source ? 0 : Difference(energy);

    /// <summary>Moves the counts of one kind of carrier from n₀ to n, and their slopes with them.</summary>
    /// <returns>
    /// The factor (n₁ − n₀) / F of each cell, and the largest change that half the energies would make.
    /// </returns>
    private (double[] Scales, double Error) Rescale(
        double[] counts, double[] slopes, double[] fullCounts, double[] fullSlopes, int kind)
    {
        // The other contact's level adds electrons where it takes holes away.
        double noise = Math.CopySign(Noise, spectrum.Reservoirs!.Level(other) - spectrum.Reservoirs.Level(reference));
        noise = kind == 0 ? noise : -noise;
        double[] scales = new double[device.Cells];
        double error = 0;
        for (int c = 0; c < device.Cells; c++)
        {
            var (even, odd) = (halves[0].Of(kind, c), halves[1].Of(kind, c));
            double excess = even.Excess + odd.Excess, full = even.Full + odd.Full + noise;
            double exact = fullCounts[c] - counts[c] + noise;
            scales[c] = exact / full;
            double apart = (even.Excess / (even.Full + (noise / 2))) - (odd.Excess / (odd.Full + (noise / 2)));
            error = Math.Max(error, Math.Abs(exact * apart / 2));
            counts[c] += scales[c] * excess;
            slopes[c] = double.Lerp(slopes[c], fullSlopes[c], Math.Clamp(excess / full, 0, 1));
        }

        return (scales, error);
    }

    /// <summary>
    /// Adds this process's share of the excess's density matrix, with a factor for each energy and cell.
    /// </summary>
    private void AddExcess(CellDensities density, RunControl control, Func<BornEnergy, int, double> factor)
    {
        bool Counts(BornEnergy energy) => Enumerable.Range(0, device.Cells).Any(c => Negligible < PerEnergy
            * spectrum.Sum(c, j => Math.Abs(energy.Drain * energy.States[j]) + Math.Abs(energy.Surplus[j])));
        BornEnergy[] counted =
            [.. control.OwnItems(spectrum.Energies.Length).Select(i => spectrum.Energies[i]).Where(Counts)];
        foreach (var (s, chain) in device.Chains.Index())
        {
            using var scratch = Scratch.Open();
            var parts = new BlockArray[Groups];
            for (int group = 0; group < Groups; group++)
            {
                parts[group] = new BlockArray(density.Of(s), scratch);
                parts[group].Storage.Clear();
            }

            double perEnergy = chain.Channel.WeightPerSpin * PerEnergy;
            control.For(Groups, group =>
            {
                foreach (var energy in counted.Where((_, i) => i % Groups == group))
                {
                    void Add(int cell, CellGreensFunction block, Complex weight) =>
                        block.AddSpectralPart(perEnergy * factor(energy, cell) * weight, parts[group][cell]);

                    // The states are −2 Im G, and the surplus is Im (i N).
                    energy.Visit(s,
                        (cell, green) => Add(cell, green, -2 * OfSource(energy)),
                        (cell, surplus, share) => Add(cell, surplus, new(0, share)));
                }
            });
            foreach (var part in parts)
            {
                Blas.Axpy(1, part.Storage, density.Of(s).Storage);
            }
        }
    }

    /// <summary>X and F in each cell, for electrons (kind 0) and for holes (kind 1).</summary>
    private sealed class Sums(int cells)
    {
        private readonly double[,] excesses = new double[2, cells], fulls = new double[2, cells];

        public (double Excess, double Full) Of(int kind, int cell) => (excesses[kind, cell], fulls[kind, cell]);

        /// <summary>Adds a filling at an energy whose states count as holes by a share.</summary>
        public void Add(int cell, double holeShare, double excess, double full)
        {
            excesses[0, cell] += (1 - holeShare) * excess;
            fulls[0, cell] += (1 - holeShare) * full;
            excesses[1, cell] -= holeShare * excess;
            fulls[1, cell] -= holeShare * full;
        }
    }
}
