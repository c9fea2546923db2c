namespace Bloch.Testing;

/// <summary>A small transistor of any sheet, in its on state: leads of 2 nm and a gate of 2.5 nm.</summary>
internal static class SheetTransistor
{
    /// <summary>Solves it from a cold start, n-type for a sign of 1 and p-type for −1.</summary>
    public static BiasPoint Solve(PlaneWaveHamiltonian sheet, int sign, RunControl? control = null)
    {
        var basis = SheetBasis.Compute(sheet, new() { KeepValenceEdge = false }, control);
        int Cells(double nanometres) => (int)Math.Round(nanometres / sheet.Crystal.Period.Nanometres);

        // A cone has few states, so a tenth of the dopants fill it as far.
        bool hasGap = basis.Edges.Gap > Energy.FromElectronVolts(0.05);
        var device = Device.Transistor(sheet.Crystal, new()
        {
            Cells = (2 * Cells(2)) + Cells(2.5),
            ChannelCells = Cells(2.5),
            DonorsPerNanometre = sign * (hasGap ? 0.2 : 0.02),
            GateWorkFunction = sign > 0 ? null : -basis.Edges.Valence,
        });
        SelfConsistencyOptions loop = new()
        {
            GridSpacing = Length.FromAngstroms(1),
            Tolerance = Energy.FromElectronVolts(5e-5),
        };
        return Simulation.Of(device).UseBasis(basis).UseTransport().UseFiniteElementPoisson().UseSelfConsistency(loop)
            .Build().Solve(new(Voltage.FromVolts(0.4 * sign), Voltage.FromVolts(0.2 * sign)), control);
    }
}
