using System.Numerics;

namespace Bloch.Plotting;

public sealed partial class Figure
{
    /// <summary>A transmission curve with more points is drawn without markers, which would hide it.</summary>
    private const int MostMarkedPoints = 40;

    private static Axis EnergyAxis => new("Energy (eV)");

    /// <summary>Band structures, one over the other: the first in solid lines, any others dashed.</summary>
    /// <param name="k">The wave vectors, in units of π/period.</param>
    /// <param name="sets">Each with its name in the legend and, for each k, its ascending energies.</param>
    public static Figure Bands(
        IEnumerable<double> k, params IEnumerable<(string Label, IEnumerable<IEnumerable<Energy>> Energies)> sets)
    {
        double[] at = NonEmpty(k, "wave vectors", nameof(k));
        return Lines(new("k (π/period)"), EnergyAxis, NonEmpty(sets, "bands", nameof(sets)).SelectMany((set, index) =>
        {
            Energy[][] table = [.. NonEmpty(set.Energies, "energies", nameof(sets)).Select(levels => levels.ToArray())];
            if (table.Length != at.Length)
            {
                throw Guard.Bad(nameof(sets),
                    $"'{set.Label}' has {table.Length} lists of energies for {at.Length} wave vectors. " +
                    $"Give one list for each k.");
            }

            var columns = at.Zip(table).OrderBy(c => c.First).ToArray();
            return Enumerable.Range(0, table.Max(levels => levels.Length)).Select(band => new Curve(
                set.Label, columns.Where(c => band < c.Second.Length)
                    .Select(c => (c.First, c.Second[band].ElectronVolts)),
                index == 0 ? CurveStyle.Line : CurveStyle.Dashed));
        }));
    }

    /// <summary>
    /// A complex band structure: travelling modes to the right, by |Re k|, and decaying ones to the left, by |Im k|.
    /// </summary>
    /// <param name="modes">The energy and the wave number, in units of π/period, of each mode.</param>
    /// <param name="fastestDecay">The largest |Im k| that is shown.</param>
    public static Figure ComplexBands(IEnumerable<(Energy Energy, Complex WaveVector)> modes, double fastestDecay = 0.5)
    {
        Guard.Positive(fastestDecay, "the largest decay shown");
        var axis = new Axis("← |Im k|    |Re k| →    (π/period)") { Unsigned = true };
        var curves = NonEmpty(modes, "modes", nameof(modes))
            .GroupBy(mode => Math.Abs(mode.WaveVector.Imaginary) < 1e-9).OrderByDescending(kind => kind.Key)
            .Select(kind => new Curve(kind.Key ? "travelling" : "decaying", kind.Select(mode =>
                (kind.Key ? Math.Abs(mode.WaveVector.Real) : -Math.Abs(mode.WaveVector.Imaginary),
                    mode.Energy.ElectronVolts)), CurveStyle.Points))
            .ToArray();
        double[] shown = [0, .. curves.SelectMany(c => c.Points).Select(p => p.X).Where(x => x >= -fastestDecay)];
        return Lines(axis.Between(shown.Min() - 0.02, shown.Max() + 0.02), EnergyAxis, curves);
    }

    /// <summary>Transmission against energy, under the number of modes that bounds it.</summary>
    public static Figure Transmission(IEnumerable<(Energy Energy, double Transmission, int Modes)> points)
    {
        var all = NonEmpty(points, "points", nameof(points)).OrderBy(p => p.Energy).ToArray();
        return Lines(EnergyAxis, new("Transmission (per spin)"),
            new Curve("modes", all.Select(p => (p.Energy.ElectronVolts, (double)p.Modes)),
                CurveStyle.Dashed)
            { Colour = Palette.Grey },
            new Curve("transmission", all.Select(p => (p.Energy.ElectronVolts, p.Transmission)),
                all.Length > MostMarkedPoints ? CurveStyle.Line : CurveStyle.LineAndPoints));
    }

    /// <summary>The conduction and valence edges along devices, each pair in one colour.</summary>
    public static Figure BandEdges(params IEnumerable<(string Label, DeviceHamiltonian Device)> devices) =>
        Lines(Projection.AxisAlong(2), new("Band edges (eV)"),
            NonEmpty(devices, "devices", nameof(devices)).SelectMany(d => EdgesOf(d.Device, d.Label, null)));

    /// <summary>The band edges over the local density of states, whose top four decades are shown.</summary>
    /// <param name="device">The device.</param>
    /// <param name="energies">Ascending energies.</param>
    /// <param name="states">
    /// For each energy, the states per eV in each cell, as OpenSystem.LocalDensityOfStates gives them.
    /// </param>
    /// <param name="reservoirs">The contacts, if their Fermi levels are to be marked.</param>
    public static Figure LocalDensityOfStates(
        DeviceHamiltonian device, IEnumerable<Energy> energies, IEnumerable<IEnumerable<double>> states,
        Reservoirs? reservoirs = null) => OverCells("States per cell (1/eV)", device, energies, states, reservoirs);

    /// <summary>The size of the current at each energy along a device, over four decades.</summary>
    /// <remarks>That of a sheet is shown for a micrometre of width.</remarks>
    /// <param name="device">The device, whose band edges are drawn too.</param>
    /// <param name="energies">Ascending energies.</param>
    /// <param name="currents">For each energy, the current per eV through each cell.</param>
    public static Figure SpectralCurrent(
        DeviceHamiltonian device, IEnumerable<Energy> energies, IEnumerable<IEnumerable<double>> currents)
    {
        ArgumentNullException.ThrowIfNull(device);
        var crystal = device.Basis.Crystal;
        var sizes = NonEmpty(currents, "currents", nameof(currents))
            .Select(row => row.Select(current => crystal.ReportedCells * Math.Abs(current)));
        return OverCells(crystal.IsSheet ? "Current (A/µm/eV)" : "Current (A/eV)", device, energies, sizes, null);
    }

    private static Figure OverCells(string quantity, DeviceHamiltonian device, IEnumerable<Energy> energies,
        IEnumerable<IEnumerable<double>> states, Reservoirs? reservoirs)
    {
        Curve[] edges = EdgesOf(device, "band edges", Palette.White);
        double[][] table = [.. NonEmpty(states, "states", nameof(states)).Select(row => row.ToArray())];
        if (table.FirstOrDefault(row => row.Length != device.Cells) is { } wrong)
        {
            throw Guard.Bad(nameof(states),
                $"An energy has {wrong.Length} values for {device.Cells} cells. Give the states of this device.");
        }

        double length = device.CellBoundaries[^1].Nanometres, most = table.Max(row => row.Max());
        var scale = new Axis(quantity, logarithmic: most > 0);
        var map = HeatMap(Projection.AxisAlong(2), EnergyAxis,
            most > 0 && double.IsFinite(most) ? scale.Between(1e-4 * most, most) : scale,
            edges[0].Points.Select(p => p.X),
            NonEmpty(energies, "energies", nameof(energies)).Select(e => e.ElectronVolts),
            table.Select(row => (double[])[row[0], .. row, row[^1]])).WithCurves(edges);
        Curve Level(Energy level, double from, double to) =>
            new("Fermi levels", [(from, level.ElectronVolts), (to, level.ElectronVolts)],
                CurveStyle.Dashed)
            { Colour = Palette.Black };
        return reservoirs is null ? map : map.WithCurves(
            Level(reservoirs.Source, 0, length / 4), Level(reservoirs.Drain, 0.75 * length, length));
    }

    private static Curve[] EdgesOf(DeviceHamiltonian device, string label, uint? colour)
    {
        ArgumentNullException.ThrowIfNull(device);
        return EdgesOf(device.Edges, device.CellBoundaries, label, colour);
    }

    /// <summary>Each cell's edges at its centre, carried on to the contacts.</summary>
    private static Curve[] EdgesOf(
        IReadOnlyList<BandEdges> edges, IReadOnlyList<Length> planes, string label, uint? colour)
    {
        int cells = edges.Count;
        Curve Profile(Func<BandEdges, Energy> edge) => new(label, Enumerable.Range(-1, cells + 2).Select(cell =>
            ((planes[Math.Max(cell, 0)] + planes[Math.Min(cell + 1, cells)]).Nanometres / 2,
                edge(edges[Math.Clamp(cell, 0, cells - 1)]).ElectronVolts)))
        { Colour = colour };
        return [Profile(e => e.Conduction), Profile(e => e.Valence)];
    }
}
