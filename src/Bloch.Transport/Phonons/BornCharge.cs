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

    // An energy that adds fewer carriers than this to every cell is left out of the density matrix.
    private const double NegligibleCarriers = 1e-13;

    // Fewer carriers than this in a cell are lost in the error of the contour, and are not rescaled.
    private const double ContourNoise = 1e-6;

    // The error of the grid is a share of the fullest cell's carriers, or of so many if it has fewer.
    private const double FewCarriers = 1e-3;

    private readonly BornSpectrum spectrum;
    private readonly DeviceHamiltonian device;
    private readonly Reservoirs reservoirs;

    // The contact that fills the bound states, and gives n₀.
    private readonly Contact reference;

    // The contact that gives n₁.
    private readonly Contact other;

    // The kT of the split into electrons and holes, eV.
    private readonly double splitKT;

    private readonly GridSums electronSums;
    private readonly GridSums holeSums;

    /// <param name="spectrum">A solution between two reservoirs.</param>
    public BornCharge(BornSpectrum spectrum)
    {
        this.spectrum = spectrum;
        device = spectrum.System.Device;
        reservoirs = spectrum.Reservoirs!;
        reference = DensityIntegral.FillsBoundStates(device, reservoirs);
        other = OpenChainSolver.Other(reference);
        splitKT = NeutralWire.SplitEnergy(device, reservoirs);
        electronSums = new GridSums(device.Cells);
        holeSums = new GridSums(device.Cells);
        for (int index = 0; index < spectrum.Energies.Length; index++)
        {
            AddToSums(index);
        }
    }

    /// <summary>
    /// How far the even or the odd energies alone would move a cell's charge, as a share of the fullest cell's. It is
    /// set by <see cref="Count"/>.
    /// </summary>
    public double GridError { get; private set; }

    // Turns a spectral function at one point of the grid into carriers.
    private double CarriersPerSpectralWeight => Channel.BothSpins * spectrum.System.Step / (2 * Math.PI);

    /// <summary>The carriers.</summary>
    /// <param name="equilibrium">Gives those of the unbroadened states between some reservoirs.</param>
    /// <param name="carriers">Which density matrix to build.</param>
    /// <param name="control">Threads and processes.</param>
    public MobileCharge Count(Func<Reservoirs, MobileCharge> equilibrium, CarrierWeights carriers, RunControl control)
    {
        var charge = equilibrium(reservoirs.InEquilibriumWith(reference));
        var atOtherLevel = equilibrium(reservoirs.InEquilibriumWith(other));
        var electrons = Rescale(charge, atOtherLevel, electrons: true);
        var holes = Rescale(charge, atOtherLevel, electrons: false);
        double mostCarriers = Math.Max(charge.Electrons.Max(), charge.Holes.Max());
        GridError = Math.Max(electrons.Error, holes.Error) / Math.Max(mostCarriers, FewCarriers);

        // The density matrix gains the Born excess, rescaled as the counts were. An excess filling takes holes away.
        double FactorOfExcess(BornEnergy point, int cell)
        {
            double holeShare = HoleShare(point, cell);
            double asElectrons = carriers.Electrons * electrons.Scales[cell] * (1 - holeShare);
            double asHoles = carriers.Holes * holes.Scales[cell] * holeShare;
            return asElectrons - asHoles;
        }

        var excess = new CellDensities(device.Chains, carriers.Complex);
        BornEnergy[] ownPoints = OwnPointsThatMatter(control);
        for (int chain = 0; chain < device.Chains.Count; chain++)
        {
            AddExcess(excess.Of(chain), chain, ownPoints, FactorOfExcess, control);
        }

        excess.Sum(control);
        for (int chain = 0; chain < device.Chains.Count; chain++)
        {
            Blas.Axpy(1, excess.Of(chain).Storage, charge.Density.Of(chain).Storage);
        }

        return charge;
    }

    /// <summary>The other contact's filling, less that of the reference.</summary>
    private double OtherOverReference(BornEnergy point) => other == Contact.Drain ? point.Drain : -point.Drain;

    /// <summary>The source's filling, over which the Born surplus counts, less that of the reference.</summary>
    private double SourceOverReference(BornEnergy point) => reference == Contact.Source ? 0 : OtherOverReference(point);

    /// <summary>The share by which the states of a cell at an energy count as those of holes.</summary>
    private double HoleShare(BornEnergy point, int cell) => Fermi.Of((point.Energy - device.Split[cell]) / splitKT);

    /// <summary>Adds one energy of the grid to X and F.</summary>
    private void AddToSums(int index)
    {
        var point = spectrum.Energies[index];
        for (int cell = 0; cell < device.Cells; cell++)
        {
            double states = CarriersPerSpectralWeight * spectrum.SumOverRegions(cell, j => point.States[j]);
            double surplus = CarriersPerSpectralWeight * spectrum.SumOverRegions(cell, j => point.Surplus[j]);
            double excess = (SourceOverReference(point) * states) + surplus;
            double full = OtherOverReference(point) * states;
            double holeShare = HoleShare(point, cell);
            electronSums.Add(index, cell, 1 - holeShare, excess, full);
            holeSums.Add(index, cell, -holeShare, excess, full);
        }
    }

    /// <summary>Moves the counts of one kind of carrier from n₀ to n, and their slopes with them.</summary>
    /// <param name="charge">It holds n₀, and is changed.</param>
    /// <param name="atOtherLevel">It holds n₁.</param>
    /// <param name="electrons">True for the electrons, and false for the holes.</param>
    /// <returns>
    /// The factor (n₁ − n₀) / F of each cell, and the largest change that half the energies would make.
    /// </returns>
    private (double[] Scales, double Error) Rescale(MobileCharge charge, MobileCharge atOtherLevel, bool electrons)
    {
        var (counts, slopes) = CarrierCounts.Of(charge, electrons);
        var (otherCounts, otherSlopes) = CarrierCounts.Of(atOtherLevel, electrons);
        var sums = electrons ? electronSums : holeSums;

        // The noise is added to both n₁ − n₀ and F, with their sign, so that their ratio is one where both are tiny.
        // The other contact's level adds electrons where it takes holes away.
        double electronNoise = Math.CopySign(ContourNoise, reservoirs.Level(other) - reservoirs.Level(reference));
        double noise = electrons ? electronNoise : -electronNoise;
        double[] scales = new double[device.Cells];
        double error = 0;
        for (int cell = 0; cell < device.Cells; cell++)
        {
            var even = sums.OverEven[cell];
            var odd = sums.OverOdd[cell];
            double excess = even.Excess + odd.Excess;
            double full = even.Full + odd.Full + noise;
            double exactFull = otherCounts[cell] - counts[cell] + noise;
            scales[cell] = exactFull / full;
            counts[cell] += scales[cell] * excess;
            slopes[cell] = double.Lerp(slopes[cell], otherSlopes[cell], Math.Clamp(excess / full, 0, 1));

            double evenRatio = even.Excess / (even.Full + (noise / 2));
            double oddRatio = odd.Excess / (odd.Full + (noise / 2));
            error = Math.Max(error, Math.Abs(exactFull * (evenRatio - oddRatio) / 2));
        }

        return (scales, error);
    }

    /// <summary>This process's share of the energies, without those that add next to nothing.</summary>
    private BornEnergy[] OwnPointsThatMatter(RunControl control)
    {
        var ownPoints = control.OwnItems(spectrum.Energies.Length).Select(index => spectrum.Energies[index]);
        return [.. ownPoints.Where(Matters)];
    }

    private bool Matters(BornEnergy point)
    {
        double MostExcess(int region) => Math.Abs(point.Drain * point.States[region]) + Math.Abs(point.Surplus[region]);

        for (int cell = 0; cell < device.Cells; cell++)
        {
            if (CarriersPerSpectralWeight * spectrum.SumOverRegions(cell, MostExcess) > NegligibleCarriers)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Adds a chain's excess at some energies to its density, with a factor by energy and cell.</summary>
    private void AddExcess(
        BlockArray density, int chain, BornEnergy[] points, Func<BornEnergy, int, double> factor, RunControl control)
    {
        using var scratch = Scratch.Open();
        var partialSums = new BlockArray[Groups];
        for (int group = 0; group < Groups; group++)
        {
            partialSums[group] = new BlockArray(density, scratch);
            partialSums[group].Storage.Clear();
        }

        control.For(Groups, group =>
        {
            for (int i = group; i < points.Length; i += Groups)
            {
                AddExcessAt(points[i], partialSums[group], chain, factor);
            }
        });

        foreach (var partialSum in partialSums)
        {
            Blas.Axpy(1, partialSum.Storage, density.Storage);
        }
    }

    private void AddExcessAt(BornEnergy point, BlockArray density, int chain, Func<BornEnergy, int, double> factor)
    {
        double chainWeight = device.Chains[chain].Channel.WeightPerSpin * CarriersPerSpectralWeight;

        // The spectral function is −2 Im G, and it counts with the source's filling over that of the reference.
        void AddStates(int cell, CellGreensFunction green)
        {
            Complex weight = -2 * SourceOverReference(point);
            green.AddSpectralPart(chainWeight * factor(point, cell) * weight, density[cell]);
        }

        // The surplus N is Hermitian, and so it is Im (i N).
        void AddSurplus(int cell, CellGreensFunction surplus, double share)
        {
            var weight = new Complex(0, share);
            surplus.AddSpectralPart(chainWeight * factor(point, cell) * weight, density[cell]);
        }

        point.Visit(chain, AddStates, AddSurplus);
    }

    /// <summary>
    /// X (the excess) and F (the full excess) of one kind of carrier in each cell. The even and the odd energies of the
    /// grid are summed apart, since their difference shows the error of the grid.
    /// </summary>
    private sealed class GridSums(int cells)
    {
        public (double Excess, double Full)[] OverEven { get; } = new (double, double)[cells];

        public (double Excess, double Full)[] OverOdd { get; } = new (double, double)[cells];

        /// <summary>Adds the filled states at one energy, each of which makes so many carriers of this kind.</summary>
        public void Add(int energyIndex, int cell, double carriersPerState, double excess, double full)
        {
            var sums = int.IsEvenInteger(energyIndex) ? OverEven : OverOdd;
            sums[cell].Excess += carriersPerState * excess;
            sums[cell].Full += carriersPerState * full;
        }
    }
}
