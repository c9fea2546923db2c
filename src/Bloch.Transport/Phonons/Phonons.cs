namespace Bloch;

/// <summary>Long acoustic waves, which scatter elastically, each with an energy of kT.</summary>
/// <param name="DeformationPotential">The shift of a band edge for unit strain.</param>
/// <param name="KilometresPerSecond">The speed of sound.</param>
public sealed record AcousticPhonons(Energy DeformationPotential, double KilometresPerSecond);

/// <summary>An optical or intervalley mode, of one energy.</summary>
/// <param name="ElectronVoltsPerCentimetre">The deformation potential: the shift for unit displacement.</param>
/// <param name="Energy">The phonon's energy.</param>
public sealed record OpticalPhonons(double ElectronVoltsPerCentimetre, Energy Energy);

/// <summary>The vibrations that scatter carriers. They are in equilibrium, at the contacts' temperature.</summary>
public sealed record Phonons
{
    /// <summary>The elastic scattering, if any.</summary>
    public AcousticPhonons? Acoustic { get; init => field = value is null ? null : Checked(value); }

    /// <summary>The inelastic modes.</summary>
    public IReadOnlyList<OpticalPhonons> Optical
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            field = [.. value.Select(Checked)];
        }
    } = [];

    /// <summary>
    /// If set, each cell is cut across into regions about this wide, which scatter independently. By default a cell is
    /// one region.
    /// </summary>
    public Length? RegionWidth
    {
        get;
        init => field = value is null or { Angstroms: >= 1 } ? value
            : throw Guard.Bad(nameof(RegionWidth), $"A region of {value} holds no atom. Give 1 Å or more.");
    }

    /// <summary>The largest step of the energy grid. By default it follows from the coupling and from kT.</summary>
    public Energy? EnergyStep
    {
        get;
        init => field = value is null or { ElectronVolts: >= 1e-5 and <= 0.05 } ? value
            : throw Guard.Bad(nameof(EnergyStep), $"{value} cannot be a step. Give 1e-5 to 0.05 eV.");
    }

    /// <summary>The passes after which a Born iteration ends in a <see cref="BornException"/>.</summary>
    public int MaxPasses { get; init => field = Guard.AtLeast(value, 1, "the number of passes"); } = 1000;

    internal bool Couples => Acoustic?.DeformationPotential.ElectronVolts > 0 || Inelastic.Any();

    internal IEnumerable<OpticalPhonons> Inelastic => Optical.Where(mode => mode.ElectronVoltsPerCentimetre > 0);

    internal Settings Settings => new()
    {
        { "acoustic.deformation_potential", Acoustic?.DeformationPotential },
        { "acoustic.kilometres_per_second", Acoustic?.KilometresPerSecond },
        { "optical", Inelastic.Select(SettingsOf) },
        { "region_width", RegionWidth },
        { "energy_step", EnergyStep },
    };

    /// <summary>D² kT / m u² for a mass of one dalton, eV².</summary>
    internal double Elastic(double kT)
    {
        if (Acoustic is null)
        {
            return 0;
        }

        double angstromsPerSecond = 1e13 * Acoustic.KilometresPerSecond;
        return kT * Math.Pow(Acoustic.DeformationPotential.ElectronVolts / angstromsPerSecond, 2) / Constants.Dalton;
    }

    /// <summary>(ħD)² / 2mħω for a mass of one dalton, eV².</summary>
    internal static double Strength(OpticalPhonons mode) =>
        Math.Pow(Constants.ReducedPlanck * 1e-8 * mode.ElectronVoltsPerCentimetre, 2)
        / (2 * Constants.Dalton * mode.Energy.ElectronVolts);

    private static Settings SettingsOf(OpticalPhonons mode) =>
        new() { { "electron_volts_per_centimetre", mode.ElectronVoltsPerCentimetre }, { "energy", mode.Energy } };

    private static AcousticPhonons Checked(AcousticPhonons mode)
    {
        if (mode is not { DeformationPotential.ElectronVolts: >= 0 and <= 200, KilometresPerSecond: >= 0.1 and <= 100 })
        {
            throw Guard.Bad(nameof(Acoustic),
                $"{mode.DeformationPotential} at {mode.KilometresPerSecond} km/s is no acoustic mode. Give 0 to " +
                $"200 eV, and a speed of 0.1 to 100 in km/s.");
        }

        return mode;
    }

    private static OpticalPhonons Checked(OpticalPhonons? mode)
    {
        if (mode is not
            { ElectronVoltsPerCentimetre: 0 or (>= 1e4 and <= 1e11), Energy.ElectronVolts: >= 0.002 and <= 1 })
        {
            throw Guard.Bad(nameof(Optical),
                $"{mode?.ElectronVoltsPerCentimetre} eV/cm at {mode?.Energy} is no optical mode. Give 1e4 to " +
                $"1e11 in eV/cm (1 eV/Å is 1e8), and an energy of 0.002 to 1 eV.");
        }

        return mode;
    }
}
