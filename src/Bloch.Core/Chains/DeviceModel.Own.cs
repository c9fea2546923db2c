using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Bloch.Numerics;

namespace Bloch;

// A model from chains that a user gives.
public sealed partial class DeviceModel : IHasSettings
{
    // eV. A user's chains hold at all energies, and this window stands for that.
    private const double Everywhere = 1000;

    /// <summary>A model from your own chains.</summary>
    /// <param name="device">It gives the lengths of the cells, and the atoms whose masses scatter phonons.</param>
    /// <param name="chains">Each has a cell for every cell of the device.</param>
    /// <param name="fermiLevel">
    /// That of the undoped leads, on the scale of the chains' energies: any energy in their gap, from which the band
    /// edges are found. If it lies in a band, the lead is a metal.
    /// </param>
    /// <param name="countsFromVacuum">
    /// Whether the chains' energies count from the vacuum level. Only then can a gate have a work function.
    /// </param>
    public DeviceModel(Device device, IEnumerable<Chain> chains, Energy fermiLevel, bool countsFromVacuum = false)
        : this(device, Checked(device, chains), fermiLevel, countsFromVacuum)
    {
    }

    private DeviceModel(Device device, Chain[] chains, Energy fermiLevel, bool countsFromVacuum)
        : this(chains, CellsOf(device, chains, fermiLevel, countsFromVacuum), device.Planes)
    {
        Atoms = device.Stretch?.Atoms;
        Regions = RegionsOf(Cells);
    }

    Settings IHasSettings.Settings
    {
        get
        {
            var digests = Chains.SelectMany(chain => chain.Cells).Distinct().ToDictionary(cell => cell, DigestOf);
            Settings OfChain(Chain chain) => new()
            {
                { "weight", chain.Channel.Weight },
                { "matrices", Fingerprints.Digest(string.Concat(chain.Cells.Select(cell => digests[cell]))) },
            };

            return new()
            {
                { "chains", Chains.Select(OfChain) },
                { "mid_gap", Energy.FromElectronVolts(Rounded(Source.Edges.MidGap.ElectronVolts)) },
                { "counts_from_vacuum", Source.CountsFromVacuum },
            };
        }
    }

    /// <summary>To 1e-9, since the last bits of a sine differ between platforms. Adding 0 turns −0 into 0.</summary>
    private static double Rounded(double value) => Math.Round(value, 9) + 0.0;

    /// <summary>A hash of all numbers of a cell. Its coupling counts by its matrix of one uneven potential.</summary>
    private static string DigestOf(ChainCell cell)
    {
        Complex[] numbers =
        [
            .. cell.Hamiltonian().Enumerate(),
            .. cell.Overlap().Enumerate(),
            .. cell.Coupling.MatrixOf(ChainCell.UnevenPotential).Enumerate(),
        ];
        double[] rounded = [.. numbers.SelectMany(z => new[] { z.Real, z.Imaginary }).Select(Rounded)];
        return Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(rounded.AsSpan())));
    }

    private static Chain[] Checked(Device device, IEnumerable<Chain> chains)
    {
        ArgumentNullException.ThrowIfNull(device);
        ArgumentNullException.ThrowIfNull(chains);
        Chain[] all = [.. chains];
        Guard.AtLeast(all.Length, 1, "the number of chains", nameof(chains));
        foreach (var (index, chain) in all.Index())
        {
            if (chain?.Cells.Count != device.Cells || chain.Channel.Weight == 0)
            {
                throw Guard.Bad(nameof(chains),
                    $"Chain {index} has {chain?.Cells.Count} cells and a weight of {chain?.Channel.Weight}. Give it " +
                    $"the device's {device.Cells} cells, and a share above zero.");
            }

            if (chain.Channel.Odd != Mirrors.None)
            {
                throw Guard.Bad(nameof(chains),
                    $"Chain {index} has a parity, which a potential without that mirror would not conserve. Give it " +
                    $"a new Channel if it is to stay apart from the other parities.");
            }

            RequireOrbitalsInside(chain, device.Planes);
        }

        return all;
    }

    private static void RequireOrbitalsInside(Chain chain, double[] planes)
    {
        foreach (var (index, cell) in chain.Cells.Index())
        {
            double length = planes[index + 1] - planes[index];
            foreach (var centre in (cell.Coupling as OrbitalCoupling)?.Centres ?? [])
            {
                if (centre.Z.Angstroms < -Solid.Slack || centre.Z.Angstroms > length + Solid.Slack)
                {
                    throw Guard.Bad("chains",
                        $"An orbital of cell {index} lies at z = {centre.Z}, outside that cell. Count z from the " +
                        $"cell's own start, from 0 to {length:G6} Å.");
                }
            }
        }
    }

    private static ModelCell[] CellsOf(Device device, Chain[] chains, Energy fermiLevel, bool countsFromVacuum)
    {
        bool Repeats(int cell, Contact side) => chains.All(chain => AreEqual(chain.Cells[cell], chain.EndCell(side)));
        CellBasis Wire(Contact side)
        {
            Chain[] period = Array.ConvertAll(chains, chain => chain.Over([chain.EndCell(side)]));
            var window = new EnergyWindow(Energy.FromElectronVolts(-Everywhere), Energy.FromElectronVolts(Everywhere));
            var edges = EdgesAbout(period, fermiLevel.ElectronVolts);
            return new(device.CrystalAt(side), period, edges, window) { CountsFromVacuum = countsFromVacuum };
        }

        var source = Wire(Contact.Source);
        var drain = Repeats(device.Cells - 1, Contact.Source) ? source : Wire(Contact.Drain);
        var cells = new ModelCell[device.Cells];
        for (int c = 0; c < cells.Length; c++)
        {
            bool isSource = Repeats(c, Contact.Source);
            bool isDrain = Repeats(c, Contact.Drain);
            bool nearSource = isSource || (!isDrain && 2 * c < cells.Length);
            double length = device.Planes[c + 1] - device.Planes[c];
            cells[c] = new(Math.Round(length, 9), nearSource ? source : drain, isSource || isDrain);
        }

        return cells;
    }

    private static bool AreEqual(ChainCell a, ChainCell b) => a == b
        || (a.Coupling.Equals(b.Coupling) && a.LeftSize == b.LeftSize && a.Hamiltonian().Equals(b.Hamiltonian()));

    /// <summary>The runs of cells that repeat neither lead. Each is neutral when filled up to mid-gap.</summary>
    private static List<ScatteringRegion> RegionsOf(ModelCell[] cells)
    {
        List<ScatteringRegion> regions = [];
        int first = 0;
        for (int c = 0; c < cells.Length; c++)
        {
            if (cells[c].IsPerfect)
            {
                if (first < c)
                {
                    regions.Add(new(first, c, ExtraElectrons: 0, WarningsAt: _ => []));
                }

                first = c + 1;
            }
        }

        return regions;
    }

    /// <summary>The ends of the gap around a level in eV. A side with no band mirrors the other side.</summary>
    private static BandEdges EdgesAbout(Chain[] period, double level)
    {
        double valence = double.NegativeInfinity;
        double conduction = double.PositiveInfinity;
        foreach (var lead in period.Select(chain => chain.Cells[0].Matrices.Repeated))
        {
            // Bands are in order of energy, so only the two beside the level can bound the gap.
            int below = lead.Bands[0].Count(energy => energy < level);
            if (below > 0)
            {
                valence = Math.Max(valence, -lead.Bands.Least(below - 1, sign: -1));
            }

            if (below < lead.Size)
            {
                conduction = Math.Min(conduction, lead.Bands.Least(below, sign: 1));
            }
        }

        if (valence >= level || conduction <= level)
        {
            return new(Energy.FromElectronVolts(level), Energy.FromElectronVolts(level));
        }

        valence = double.IsFinite(valence) ? valence : (2 * level) - conduction;
        conduction = double.IsFinite(conduction) ? conduction : (2 * level) - valence;
        return new(Energy.FromElectronVolts(valence), Energy.FromElectronVolts(conduction));
    }
}
