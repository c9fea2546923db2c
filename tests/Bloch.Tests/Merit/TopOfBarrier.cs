using MathNet.Numerics.RootFinding;
using static Bloch.Tests.Fets;

namespace Bloch.Tests;

/// <summary>
/// A long cylindrical gate round the band E = 2t (1 − cos ka), and the top-of-the-barrier model of it. The body screens
/// so well that it is nearly at one potential.
/// </summary>
/// <param name="OxidePermittivity">That of the oxide, whose thickness is always the same.</param>
/// <param name="BodyPermittivity">That of the body.</param>
internal sealed record TopOfBarrier(double OxidePermittivity, double BodyPermittivity = 300)
{
    public const double BodyRadius = 7;
    public const double GateRadius = 15;
    public const double ThermalEnergy = 300 * Boltzmann;

    // eV. The mass is about that of a free electron, so that the barrier is smooth on the scale of a wavelength.
    private const double Hopping = 0.25;

    // Å. The mean distance between two carriers across the wire.
    private const double CarrierRadius = 1;

    /// <summary>The capacitance of a coaxial layer, in electrons per eV and Å.</summary>
    public static double Coaxial(double permittivity, double inner, double outer) =>
        2 * Math.PI * permittivity / Coulomb / Math.Log(outer / inner);

    /// <summary>The electrons in 1 Å, if each contact fills the half of the band that leaves it.</summary>
    public static double Electrons(double edge, double drain) => Midpoints(0, Math.PI, 4000)
        .Select(ka => edge + (2 * Hopping * (1 - Math.Cos(ka))))
        .Average(energy => Filling(energy, 0, 300) + Filling(energy, -drain, 300)) / TightBinding.Period;

    public Simulation Build(double gateNanometres)
    {
        FetLayout layout = new()
        {
            GateLength = Nanometres(gateNanometres),
            LeadLength = Nanometres(8),
            LeadDoping = Doping.PerNanometre(1),
            Gate = GateShape.Cylindrical,
            BodyThickness = Angstroms(2 * BodyRadius),
            BodyPermittivity = BodyPermittivity,
            OxidePermittivity = OxidePermittivity,
            EquivalentOxideThickness = Angstroms((GateRadius - BodyRadius) * 3.9 / OxidePermittivity),
        };
        var band = TightBinding.Orthogonal(new[,] { { 2 * Hopping } }, new[,] { { -Hopping } }, gap: 6);
        return Stages(layout, band).UseSelfConsistency(new() { GridSpacing = Angstroms(2) }).Build();
    }

    /// <summary>The band edge at which the gate holds its electrons: U = −V + n/C.</summary>
    public double Edge(double gate, double drain)
    {
        double inverseCapacitance = (1 / Coaxial(OxidePermittivity, BodyRadius, GateRadius))
            + (1 / Coaxial(BodyPermittivity, CarrierRadius, BodyRadius));
        return Bisection.FindRoot(edge => edge + gate - (Electrons(edge, drain) * inverseCapacitance), -1, 1, 1e-10);
    }

    /// <summary>The current of one mode that is open above that edge.</summary>
    public double Amperes(double gate, double drain)
    {
        double top = Edge(gate, drain);
        double Supplied(double level) => Math.Log(1 + Math.Exp((level - top) / ThermalEnergy));
        return Quantum * ThermalEnergy * (Supplied(0) - Supplied(-drain));
    }
}
