namespace Bloch;

/// <summary>The two ends of a device.</summary>
public enum Contact
{
    /// <summary>The end at z = 0.</summary>
    Source,

    /// <summary>The end at the largest z.</summary>
    Drain,
}

/// <summary>The Fermi levels and the temperature of the two contacts.</summary>
public sealed record Reservoirs
{
    /// <summary>Fermi tails are followed for this many kT.</summary>
    internal const double Tail = 12;

    /// <summary>The temperature below which the split into electrons and holes stops sharpening, K.</summary>
    internal const double RoomTemperature = 300;

    // K. The lowest temperature that the energy integrals are built for.
    private const double Coldest = 1;

    // K. The highest.
    private const double Hottest = 2000;

    /// <summary>Two contacts, with their Fermi levels on the scale of the device's potential energy.</summary>
    public Reservoirs(Energy source, Energy drain, Temperature temperature)
    {
        Source = source;
        Drain = drain;
        Temperature = Checked(temperature);
    }

    /// <summary>The source's Fermi level.</summary>
    public Energy Source { get; }

    /// <summary>The drain's Fermi level.</summary>
    public Energy Drain { get; }

    /// <summary>The temperature of both.</summary>
    public Temperature Temperature { get; }

    /// <summary>The contact that fills bound states. When null, the potential decides.</summary>
    internal Contact? FillsBoundStates { get; init; }

    /// <summary>The parts whose dips are filled. Only a simulation knows of any, from its gates and doping.</summary>
    internal UniformParts Parts { get; init; }

    internal double ThermalEnergy => Constants.Boltzmann * Temperature.Kelvins;

    /// <summary>kT, but no less than at room temperature.</summary>
    internal double SmoothEnergy => Constants.Boltzmann * Math.Max(Temperature.Kelvins, RoomTemperature);

    /// <summary>The lowest energy at which the contacts' fillings differ, eV.</summary>
    internal double Lowest => Math.Min(Source.ElectronVolts, Drain.ElectronVolts) - (Tail * ThermalEnergy);

    /// <summary>The highest energy that a contact fills, eV.</summary>
    internal double Highest => Math.Max(Source.ElectronVolts, Drain.ElectronVolts) + (Tail * ThermalEnergy);

    internal static Temperature Checked(Temperature temperature)
    {
        if (temperature.Kelvins is not (>= Coldest and <= Hottest))
        {
            throw Guard.Bad(nameof(temperature),
                $"{temperature} is outside the range that the energy integrals are built for. Give 1 K to 2000 K.");
        }

        return temperature;
    }

    /// <summary>The same with both Fermi levels at that of one contact.</summary>
    internal Reservoirs InEquilibriumWith(Contact contact)
    {
        var level = contact == Contact.Source ? Source : Drain;
        return new(level, level, Temperature) { FillsBoundStates = contact };
    }

    internal double Level(Contact contact) => (contact == Contact.Source ? Source : Drain).ElectronVolts;
}
