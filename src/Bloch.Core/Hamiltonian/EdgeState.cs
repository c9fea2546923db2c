using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The state at the conduction edge of the bare wire; in a metal, at its Fermi level.</summary>
internal static class EdgeState
{
    private const int Intervals = 24;

    // States this close in energy (eV) count alike, so that a degenerate edge is averaged.
    private const double Spread = 2e-3;

    /// <summary>Its density matrix on one cell, normalised to one electron.</summary>
    public static DensityBlocks Density(CellBasis basis, Sector[] sectors, RunControl control)
    {
        // Energies count from the edge. In a semiconductor the valence band is left out, however small the gap.
        double floor = basis.Edges.Gap.ElectronVolts > 0 ? -basis.Edges.Gap.ElectronVolts / 2 : double.NegativeInfinity;
        double Distance(double energy) => energy < floor ? 1e6 - energy : Math.Abs(energy);
        double K(int item) => Math.PI * (item % (Intervals + 1)) / Intervals;
        var energies = new double[sectors.Length * (Intervals + 1)][];
        control.For(energies.Length, item =>
        {
            var wire = sectors[item / (Intervals + 1)].Wire;
            wire.Bands(K(item), energies[item] = new double[wire.Size]);
        });

        double nearest = energies.Min(at => at.Min(Distance));
        double Weight(double e) => Distance(e) - nearest > 10 * Spread ? 0 : Math.Exp((nearest - Distance(e)) / Spread);
        double total = energies.Sum(at => at.Sum(Weight));
        var density = new DensityBlocks(sectors, 1, complex: true);
        foreach (int item in Enumerable.Range(0, energies.Length).Where(i => energies[i].Sum(Weight) > 0))
        {
            int s = item / (Intervals + 1), n = sectors[s].Size;
            var states = Dense.Complex(2 * n, n);
            sectors[s].Wire.Bands(K(item), new double[n], states.RowRange(0, n));
            Blas.Add(Complex.FromPolarCoordinates(1, K(item)), states.RowRange(0, n), states.RowRange(n, n));
            for (int band = 0; band < n; band++)
            {
                var state = states.ColumnRange(band, 1);
                Blas.Multiply(state, state, density[s, 0], Weight(energies[item][band]) / total, 1, opB: Op.Adjoint);
            }
        }

        return density;
    }
}
