namespace Bloch;

/// <summary>A part of a gate that is at one potential.</summary>
/// <param name="Gate">The gate's number.</param>
/// <param name="Region">Where it is.</param>
/// <param name="VacuumLevel">The vacuum level that it faces, from the zero of the bands, eV.</param>
internal sealed record GateElectrode(int Gate, Region Region, double VacuumLevel)
{
    /// <summary>
    /// The electrodes of a device's gates, given how far the vacuum above it lies over that below, eV.
    /// </summary>
    /// <remarks>
    /// A work function counts from the vacuum level that the metal faces. A polar sheet has one on each side, so a gate
    /// with a plate on both is two electrodes. Without a work function, each plate has the affinity of its own side.
    /// </remarks>
    public static GateElectrode[] Of(Electrostatics problem, double vacuumStep) =>
        [.. problem.Gates.SelectMany((gate, number) => Of(gate, number, vacuumStep))];

    private static IEnumerable<GateElectrode> Of(Gate gate, int number, double vacuumStep)
    {
        if (vacuumStep == 0 || gate.WorkFunction is null)
        {
            return [new(number, gate.Region, 0)];
        }

        if (gate.Region.Solids.Any(solid => solid.Y0 < 0 && solid.Y1 > 0))
        {
            throw Guard.Refusal(
                $"Gate '{gate.Name}' reaches both sides of a polar sheet, whose vacuum levels are " +
                $"{Math.Abs(vacuumStep):F2} eV apart. Make it of plates that each lie above the sheet or below it.");
        }

        return gate.Region.Solids.GroupBy(solid => Math.Sign(solid.Y0 + solid.Y1))
            .Select(side => new GateElectrode(number, new([.. side]), side.Key * vacuumStep / 2));
    }
}
