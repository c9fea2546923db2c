namespace Bloch;

/// <summary>
/// A device between two contacts, with phonons. Its spectra are linear between the energies of the Born solution.
/// </summary>
internal sealed class BornSolution(PhononTransport transport, BornSpectrum spectrum) : ISteadySolution
{
    // A charge is found to so many carriers in a cell.
    private const double ChargeTolerance = 1e-8;

    // A position on the grid is rounded to so many decimals of a step, so that a grid energy gets exactly its own row.
    private const int PositionDecimals = 9;

    private readonly int cells = spectrum.System.Device.Cells;

    public double[] Energies => Array.ConvertAll(spectrum.Energies, point => point.Energy);

    public double[] WattsToLattice => PerCell(WattsToLatticeIn);

    // Turns a flux at one energy of the grid into a current.
    private double AmperesPerFlux => Constants.ConductanceQuantum * spectrum.System.Step;

    public double Amperes(RunControl control) => spectrum.Amperes;

    public double Amperes(Spin spin, RunControl control)
    {
        var shares = spectrum.System.Device.Chains.Select(chain => chain.Channel.ShareOf(spin));
        return shares.Zip(spectrum.AmperesByChain(), (share, amperes) => share * amperes).Sum();
    }

    public double[] AmperesThroughCells(RunControl control)
    {
        double[][] fluxByEnergy = Array.ConvertAll(spectrum.Energies, spectrum.FluxThroughCells);
        return Array.ConvertAll(Densities.Sum(fluxByEnergy), flux => AmperesPerFlux * flux);
    }

    public double[][] SpectralCurrent(double[] energies, RunControl control)
    {
        double[] CurrentPerEnergy(BornEnergy point) =>
            Array.ConvertAll(spectrum.FluxThroughCells(point), flux => Constants.ConductanceQuantum * flux);

        return Interpolate(energies, CurrentPerEnergy);
    }

    public (double[][] States, double[][] Filled) Spectrum(double[] energies, RunControl control)
    {
        double[] States(BornEnergy point) => StatesPerCell(region => point.States[region]);

        double[] Filled(BornEnergy point) =>
            StatesPerCell(region => (point.Source.Filled * point.States[region]) + point.Surplus[region]);

        return (Interpolate(energies, States), Interpolate(energies, Filled));
    }

    public (MobileCharge Charge, DeviceHamiltonian Device) Carriers(CarrierWeights carriers, RunControl control)
    {
        // The charge may need other channels than the current did. A stage of its own keeps calls independent.
        var reservoirs = spectrum.Reservoirs!;
        var stage = transport.Fresh();

        MobileCharge Count(DeviceHamiltonian device)
        {
            var solved = device == spectrum.System.Device
                ? spectrum
                : stage.SolveInOwnChannels(device, reservoirs, [], control).Spectrum;
            return stage.Carriers(solved, carriers, ChargeTolerance, control);
        }

        IEnumerable<int> Unresolved(DeviceHamiltonian device, MobileCharge charge) =>
            ChannelRefinement.ForCharge(device, charge.Density, reservoirs.ThermalEnergy);

        return ChannelRefinement.Converge(spectrum.System.Device, Count, Unresolved, control);
    }

    /// <summary>The power that carriers lose in a cell: each energy times the net flux that leaves it.</summary>
    private double WattsToLatticeIn(int cell)
    {
        double energyFlux = 0;
        foreach (var point in spectrum.Energies)
        {
            energyFlux += point.Energy * spectrum.SumOverRegions(cell, point.Outflow);
        }

        return AmperesPerFlux * energyFlux;
    }

    /// <summary>The states per eV of both spins, from a spectral function, which is 2π times those of one.</summary>
    private double[] StatesPerCell(Func<int, double> spectralFunction) =>
        PerCell(cell => spectrum.SumOverRegions(cell, spectralFunction) / Math.PI);

    private double[] PerCell(Func<int, double> value) => [.. Enumerable.Range(0, cells).Select(value)];

    /// <summary>A row for each of some energies, between the rows at the energies of the grid.</summary>
    private double[][] Interpolate(double[] energies, Converter<BornEnergy, double[]> rowAt)
    {
        double[][] onGrid = Array.ConvertAll(spectrum.Energies, rowAt);
        double[][] rows = new double[energies.Length][];
        for (int i = 0; i < energies.Length; i++)
        {
            double steps = (energies[i] - spectrum.Energies[0].Energy) / spectrum.System.Step;
            double position = Math.Round(steps, PositionDecimals);
            int below = Math.Clamp((int)position, 0, onGrid.Length - 2);
            double share = Math.Clamp(position - below, 0, 1);
            rows[i] = PerCell(cell => double.Lerp(onGrid[below][cell], onGrid[below + 1][cell], share));
        }

        return rows;
    }
}
