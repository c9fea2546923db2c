namespace Bloch.Plotting;

public sealed partial class Figure
{
    // The energies in the spectrum of a point.
    private const int SpectrumEnergies = 241;

    // eV. By default a spectrum reaches this far beyond the Fermi levels and the carriers' band edges.
    private const double SpectrumMargin = 0.2;

    // At its peak, the spectral current reaches over this share of the device's length.
    private const double CurrentReach = 0.2;

    /// <summary>
    /// A converged point by energy: its local density of states under the band edges and the Fermi levels, and from
    /// each contact inward the current per eV that crosses it. The basis is widened to the energies as needed.
    /// </summary>
    /// <param name="point">The point.</param>
    /// <param name="lowest">The lowest energy. By default it lies below the edges of the carriers' bands.</param>
    /// <param name="highest">The highest. By default it lies above those edges.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static Figure Spectrum(
        BiasPoint point, Energy? lowest = null, Energy? highest = null, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(point);
        if (point.Transport is not IHasSpectra stage)
        {
            throw Guard.Bad(nameof(point),
                $"This point was solved by {point.Transport.GetType().Name}, whose states are its own. Draw them " +
                $"with Figure.LocalDensityOfStates.");
        }

        Energy[] levels = [.. CarrierLevels(point)];
        var margin = Energy.FromElectronVolts(SpectrumMargin);
        var range = new EnergyWindow(lowest ?? levels.Min() - margin, highest ?? levels.Max() + margin);
        var step = (range.Highest - range.Lowest) / (SpectrumEnergies - 1);
        Energy[] energies = [.. Enumerable.Range(0, SpectrumEnergies).Select(i => range.Lowest + (i * step))];

        var wide = point.Covering(energies[0], energies[^1]);
        var spectrum = stage.Spectrum(wide, energies, control);
        return LocalDensityOfStates(wide.Hamiltonian, energies, spectrum.States, wide.Reservoirs)
            .WithCurves(CurrentsAtContacts(point.Device, energies, spectrum.Currents))
            .WithYRange(range.Lowest.ElectronVolts, range.Highest.ElectronVolts)
            .WithTitle($"{point.Bias}");
    }

    /// <summary>The conduction and valence edges of converged points, each pair in one colour.</summary>
    public static Figure EdgesAlong(params IEnumerable<(string Label, BiasPoint Point)> points) => Lines(
        Projection.AxisAlong(2),
        new("Band edges (eV)"),
        NonEmpty(points, "points", nameof(points))
            .SelectMany(each => EdgesOf(each.Point.Edges, each.Point.Device.CellBoundaries, each.Label, null)));

    /// <summary>
    /// The Fermi levels, and all along the device the edges of the bands that the leads' carriers are in.
    /// </summary>
    private static IEnumerable<Energy> CarrierLevels(BiasPoint point)
    {
        Energy[] fermiLevels = [default, Energy.FromElectronVolts(-point.Bias.Drain.Volts)];
        bool[] hasElectrons = [point.Edges[0].MidGap <= fermiLevels[0], point.Edges[^1].MidGap <= fermiLevels[1]];
        var edges = point.Edges.SelectMany(
            cell => hasElectrons.Select(electrons => electrons ? cell.Conduction : cell.Valence));
        return fermiLevels.Concat(edges);
    }

    private static Curve[] CurrentsAtContacts(
        Device device, Energy[] energies, IReadOnlyList<IReadOnlyList<double>> currents)
    {
        double length = device.Length.Nanometres;
        double peak = currents.Max(row => Math.Max(Math.Abs(row[0]), Math.Abs(row[^1])));
        double scale = peak > 0 ? CurrentReach * length / peak : 0;
        string label = InvariantText.Of(
            $"current, up to {peak * device.ReportedCells:0.0e0} {device.CurrentUnit} per eV");
        Curve From(double contact, int inward, Index cell)
        {
            var sizes = currents.Select(row => contact + (inward * scale * Math.Abs(row[cell])));
            var points = sizes.Zip(energies.Select(energy => energy.ElectronVolts));
            return new(label, points) { Colour = Palette.Vermilion };
        }

        return [From(0, inward: 1, cell: 0), From(length, inward: -1, cell: ^1)];
    }
}
