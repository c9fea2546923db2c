namespace Bloch;

/// <summary>A built-in transport stage, whose results can be read in detail.</summary>
internal interface IOpenTransport : ITransport, IHasSpectra
{
    /// <summary>The same contacts and options without scattering.</summary>
    BallisticTransport Coherent { get; }

    /// <summary>The carriers of a device between two contacts.</summary>
    /// <param name="device">The device, fitted to the contacts by <see cref="BallisticTransport.Fitted"/>.</param>
    /// <param name="reservoirs">The contacts.</param>
    /// <param name="energies">Energies in eV at which its spectra will be read.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    ISteadySolution Solve(DeviceHamiltonian device, Reservoirs reservoirs, double[] energies, RunControl control);

    /// <summary>The transmission at energies in eV, when the lattice has a thermal energy kT.</summary>
    TransmissionPoint[] Transmission(DeviceHamiltonian device, double[] energies, double kT, RunControl control);

    PointSpectrum IHasSpectra.Spectrum(BiasPoint point, Energy[] energies, RunControl? control)
    {
        // Bound states show only if they are broadened. Phonons do that, and otherwise one step of the energies does.
        var broadening = Traits.Scatters ? default : (energies[1] - energies[0]) / 2;
        var system = new OpenSystem(point);
        return new(
            system.LocalDensityOfStates(energies, broadening, control),
            system.SpectralCurrent(point.Reservoirs, energies, control));
    }
}
