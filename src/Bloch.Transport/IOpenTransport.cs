namespace Bloch;

/// <summary>A built-in transport stage, whose results can be read in detail.</summary>
internal interface IOpenTransport : ITransport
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
}
