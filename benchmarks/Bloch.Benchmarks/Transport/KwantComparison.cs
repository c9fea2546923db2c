using System.Runtime.InteropServices;
using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>One energy of the reference device beside Kwant, and the whole curve in units of Kwant's energy.</summary>
internal sealed class KwantComparison : IPeerComparison
{
    private const int CurveBudget = 1500;

    // All three are open in both contacts.
    private static readonly double[] Energies = [0.05, 0.15, 0.3];

    public string Name => "transport";

    public IEnumerable<PeerRow> Run()
    {
        var basis = BlochBasis.Compute(
            new PlaneWaveHamiltonian(Crystal.ArmchairRibbon(25), PseudopotentialSet.Kurokawa, Cutoffs.Ribbon));
        var reduced = basis.Cover(new EnergyWindow(Energy.FromElectronVolts(-1.15), Energy.FromElectronVolts(1.15)));
        yield return Compare("reduced basis", Barrier(reduced), Energies, runs: 3, target: 15);
        yield return Compare(
            "reduced basis, mirrors unused", Barrier(WithoutMirrors(reduced)), Energies, runs: 3, target: 30);
        yield return Compare("full basis", Barrier(basis.Full), Energies[1..2], runs: 1, target: 3);

        // The yardstick is fixed at 46 functions, so that a smaller basis does not move it.
        var unit = Compare(
            "reduced basis, given to Kwant as dense blocks of 46", Barrier(reduced), Energies,
            runs: 3, target: 15, "46");
        yield return unit;
        CurveRun two = CurveRun.InNewProcess(threads: 2), one = CurveRun.InNewProcess(threads: 1);
        yield return new PeerRow("The reference curve from atoms, two threads", two.Seconds,
            $"{CurveBudget} energies of Kwant at size 46", CurveBudget * unit.PeerSeconds, 1)
        { Note = $"{two.Seconds / unit.PeerSeconds:F0} energies; {two.Describe()}" };
        yield return new PeerRow(
            "The same, against one thread", two.Seconds, $"one thread ({one.Describe()})", one.Seconds, 1.8);
    }

    /// <summary>A smooth barrier on the reference transistor's 40 cells, with its 0.2 V between the contacts.</summary>
    private static DeviceHamiltonian Barrier(CellBasis basis) => DeviceHamiltonian.InAxialPotential(basis, 40, z =>
    {
        double x = (z.Angstroms - 85.2) / 25;
        return Energy.FromElectronVolts(-0.15 - (0.1 * Math.Tanh(x)) + (0.3 * Math.Exp(-x * x)));
    });

    private static CellBasis WithoutMirrors(CellBasis basis) =>
        new(basis.Crystal, [ChainGroups.Join([.. basis.Chains], Mirrors.None, zero: 0)], basis.Edges, basis.Window);

    public static PeerRow Compare(
        string what, DeviceHamiltonian device, double[] energies, int runs, double? target, params string[] denseSize)
    {
        var open = new OpenSystem(device);
        double[] Solve() => [.. open.Transmission(energies.Select(Energy.FromElectronVolts),
            new RunControl { Threads = 1 }).Select(p => p.Transmission)];
        double seconds = Timing.Best(() => Solve(), runs * 20) / energies.Length;
        string sizes = string.Join(" and ", Sizes(device).Distinct());
        string file = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(file, MemoryMarshal.AsBytes(Matrices(device, energies).AsSpan()));
            var peer = PeerDriver.Python("kwant_energy.py", [file, $"{runs}", .. denseSize]);
            double? difference = peer?.GetProperty("transmissions").EnumerateArray()
                .Zip(Solve(), (a, b) => Math.Abs((a.GetDouble() / b) - 1)).Max();
            return difference > 1e-7
                ? throw new InvalidOperationException($"Kwant's transmission differs by {difference} in the {what}.")
                : new PeerRow(
                    $"Transmission and states per energy, {what}: {device.Cells} cells, nodes of {sizes}", seconds,
                    $"Kwant {peer?.GetProperty("version")} with MUMPS",
                    peer?.GetProperty("seconds").GetDouble(), target)
                { Note = $"T agrees to {difference:0e0}" };
        }
        finally
        {
            File.Delete(file);
        }
    }

    private static int[] Sizes(DeviceHamiltonian device) =>
        [.. Enumerable.Range(0, device.Chains[0].Nodes).Select(node => device.Chains.Sum(c => c.Blocks.Size(node)))];

    private static double[] Matrices(DeviceHamiltonian device, double[] energies)
    {
        double[] Whole(Func<BlockChain, Dense> block)
        {
            var whole = Blas.BlockDiagonal([.. device.Chains.Select(chain => block(chain.Blocks))]);
            return [.. Enumerable.Range(0, whole.Rows).SelectMany(row => whole.Row(row).ToArray())];
        }

        int[] sizes = Sizes(device);
        var hops = Enumerable.Range(0, sizes.Length - 1);
        return
        [
            sizes.Length, energies.Length, .. energies, .. sizes.Select(size => (double)size),
            .. sizes.SelectMany((_, i) => Whole(c => c.Onsite(i)).Concat(Whole(c => c.Overlap(i)))),
            .. hops.SelectMany(i => Whole(c => c.Hopping(i)).Concat(Whole(c => c.HoppingOverlap(i)))),
        ];
    }
}
