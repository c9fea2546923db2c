namespace Bloch;

/// <summary>
/// A device between two contacts, with phonons. Its spectra are linear between the energies of the Born solution.
/// </summary>
internal sealed class BornSolution(PhononTransport transport, BornSpectrum spectrum) : ISteadySolution
{
    // Carriers in a cell.
    private const double ChargeTolerance = 1e-8;

    private readonly int cells = spectrum.System.Device.Cells;

    public double[] Energies => Array.ConvertAll(spectrum.Energies, energy => energy.Energy);

    public double[] WattsToLattice => PerCell(cell => Constants.ConductanceQuantum * spectrum.System.Step
        * spectrum.Energies.Sum(energy => energy.Energy * spectrum.Sum(cell, energy.Outflow)));

    public double Amperes(RunControl control) => spectrum.Amperes;

    public double[] AmperesThroughCells(RunControl control)
    {
        double[] flux = Densities.Sum(Array.ConvertAll(spectrum.Energies, spectrum.Through));
        return PerCell(cell => Constants.ConductanceQuantum * spectrum.System.Step * flux[cell]);
    }

    public double[][] SpectralCurrent(double[] energies, RunControl control) => Interpolated(
        energies, energy => Array.ConvertAll(spectrum.Through(energy), flux => Constants.ConductanceQuantum * flux));

    public (double[][] States, double[][] Filled) Spectrum(double[] energies, RunControl control)
    {
        // The spectral function is 2π times the states of one spin.
        double[] States(BornEnergy energy) => PerCell(cell => spectrum.Sum(cell, j => energy.States[j]) / Math.PI);
        double[] Filled(BornEnergy energy) => PerCell(cell =>
            spectrum.Sum(cell, j => (energy.Source.Filled * energy.States[j]) + energy.Surplus[j]) / Math.PI);
        return (Interpolated(energies, States), Interpolated(energies, Filled));
    }

    public (MobileCharge Charge, DeviceHamiltonian Device) Carriers(CarrierWeights carriers, RunControl control)
    {
        // The charge may need other channels than the current did. A stage of its own keeps calls independent.
        var reservoirs = spectrum.Reservoirs!;
        var own = transport.Fresh();
        MobileCharge Count(DeviceHamiltonian device)
        {
            var solved = device == spectrum.System.Device
                ? spectrum
                : own.SolveInOwnChannels(device, reservoirs, [], control).Spectrum;
            return own.Carriers(solved, carriers, ChargeTolerance, control);
        }

        return ChannelRefinement.Converge(spectrum.System.Device, Count,
            (device, charge) => ChannelRefinement.ForCharge(device, charge.Density, reservoirs.ThermalEnergy), control);
    }

    private double[] PerCell(Func<int, double> value) => [.. Enumerable.Range(0, cells).Select(value)];

    private double[][] Interpolated(double[] energies, Func<BornEnergy, double[]> row)
    {
        double[][] rows = Array.ConvertAll(spectrum.Energies, energy => row(energy));
        return Array.ConvertAll(energies, energy =>
        {
            double place = Math.Round((energy - spectrum.Energies[0].Energy) / spectrum.System.Step, 9);
            int below = Math.Clamp((int)place, 0, rows.Length - 2);
            double share = Math.Clamp(place - below, 0, 1);
            return PerCell(cell => double.Lerp(rows[below][cell], rows[below + 1][cell], share));
        });
    }
}
