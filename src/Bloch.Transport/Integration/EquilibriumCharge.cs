using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The charge of a device in equilibrium at one Fermi level: ρ = −(2/π) Im ∫ w(E) G(E) dE.</summary>
internal sealed class EquilibriumCharge
{
    // The energies are summed in this many fixed groups, so that the order of the sum never depends on the threads.
    private const int Groups = 8;

    private readonly DeviceHamiltonian device;
    private readonly Carriers carriers;
    private readonly Complex[] energies;
    private readonly Weights[,] weights;

    public EquilibriumCharge(DeviceHamiltonian device, Reservoirs reservoirs, Contact contact, Carriers carriers)
    {
        const double Spin = -2 / Math.PI;
        double level = reservoirs.Level(contact), smooth = reservoirs.SmoothEnergy;
        var (line, step) = Contour.Line(level, device.MidGap.Min(), device.MidGap.Max(), smooth);
        var poles = Contour.Poles(level, reservoirs.ThermalEnergy, smooth);
        (this.device, this.carriers, energies) = (device, carriers, [.. line, .. poles.Select(p => p.Energy)]);
        weights = new Weights[energies.Length, device.Cells];
        for (int c = 0; c < device.Cells; c++)
        {
            for (int e = 0; e < line.Length; e++)
            {
                Complex f = Fermi.Of((line[e] - level) / smooth), t = Fermi.Of((line[e] - device.MidGap[c]) / smooth);
                Complex electrons = Spin * step * f * (1 - t), holes = Spin * step * (1 - f) * t;
                weights[e, c] = new(electrons, holes, electrons * (1 - f) / smooth, holes * f / smooth);
            }

            // f(T) − f(T₀) is confined near μ, so t(μ) splits it. Electrons minus holes stays exact.
            double hole = Spin * Fermi.Of((level - device.MidGap[c]) / smooth), electron = Spin - hole;
            for (int e = 0; e < poles.Length; e++)
            {
                var (_, weight, slope) = poles[e];
                weights[line.Length + e, c] = new(electron * weight, -hole * weight, electron * slope, hole * slope);
            }
        }
    }

    public void AddTo(MobileCharge charge, ContactSolver contacts, RunControl control)
    {
        var traces = new Complex[energies.Length, device.Cells];
        for (int s = 0; s < device.Chains.Length; s++)
        {
            AddSector(device.Chains[s], contacts, charge.Density.All(s).RealPart, traces, control);
        }

        for (int e = 0; e < energies.Length; e++)
        {
            for (int c = 0; c < device.Cells; c++)
            {
                var (weight, trace) = (weights[e, c], traces[e, c]);
                charge.Electrons[c] += (weight.Electrons * trace).Imaginary;
                charge.Holes[c] += (weight.Holes * trace).Imaginary;
                charge.ElectronSlope[c] += (weight.ElectronSlope * trace).Imaginary;
                charge.HoleSlope[c] += (weight.HoleSlope * trace).Imaginary;
            }
        }

        charge.Energies += energies.Length;
    }

    private static void AddImaginary(Complex weight, Dense g, Dense sum)
    {
        Blas.Add(weight.Real, g.ImaginaryPart, sum);
        Blas.Add(weight.Imaginary, g.RealPart, sum);
    }

    private void AddSector(
        DeviceChain chain, ContactSolver contacts, Dense total, Complex[,] traces, RunControl control)
    {
        int ranks = control.Ranks?.Size ?? 1, groups = Groups * ranks;
        using var scratch = Scratch.Open();
        var parts = new Dense[Groups];
        for (int part = 0; part < Groups; part++)
        {
            parts[part] = scratch.Real(total.Rows, total.Columns);
        }

        control.Share(groups, group =>
        {
            Blas.Clear(parts[group / ranks]);
            for (int e = group; e < energies.Length; e += groups)
            {
                control.Cancellation.ThrowIfCancellationRequested();
                AddEnergy(chain, contacts, e, parts[group / ranks], traces);
            }
        });
        Array.ForEach(parts, part => Blas.Add(1, part, total));
    }

    private void AddEnergy(DeviceChain chain, ContactSolver contacts, int e, Dense density, Complex[,] traces)
    {
        var sector = chain.Sector;
        GreensFunction.Visit(chain, contacts, energies[e], (c, left, coupling, right) =>
        {
            var weight = (carriers.Electrons * weights[e, c].Electrons) + (carriers.Holes * weights[e, c].Holes);
            var cell = density.RowRange(c * 2 * sector.Size, 2 * sector.Size);
            AddImaginary(weight, left, sector.Left(cell));
            AddImaginary(weight, coupling, sector.Coupling(cell));
            AddImaginary(weight, right, sector.Right(cell));
            traces[e, c] += GreensFunction.Trace(sector, left, coupling, right);
        });
    }

    private readonly record struct Weights(Complex Electrons, Complex Holes, Complex ElectronSlope, Complex HoleSlope);
}
