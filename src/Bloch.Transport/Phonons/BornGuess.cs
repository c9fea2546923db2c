namespace Bloch;

/// <summary>The widths and fillings from which the Born iteration starts.</summary>
/// <remarks>
/// Widths start too large, since zero solves the equations too. Without an earlier solution, the majority carriers
/// start with the filling of the contact on their side of the barrier, and the others with that of bound states.
/// </remarks>
internal static class BornGuess
{
    // A band edge counts as having moved by no more than this share of its width.
    private const double MostShiftInEdgeWidths = 0.25;

    /// <summary>Sets the widths and the excess fillings of a spectrum.</summary>
    /// <param name="spectrum">It lies between two reservoirs.</param>
    /// <param name="earlier">A solution between the same reservoirs and with the same regions, if there is one.</param>
    public static void Write(BornSpectrum spectrum, BornSpectrum? earlier)
    {
        var system = spectrum.System;
        var device = system.Device;
        var reservoirs = spectrum.Reservoirs!;
        bool majorityAreElectrons = MajorityAreElectrons(device, reservoirs);
        int topOfBarrier = TopOfBarrier(device, reservoirs);
        bool drainFillsBoundStates = DensityIntegral.FillsBoundStates(device, reservoirs) == Contact.Drain;
        double edgeWidth = Math.Max(system.EdgeWidth, system.Step);

        foreach (var point in spectrum.Energies)
        {
            if (earlier?.NearestTo(point.Energy) is { } earlierPoint)
            {
                Continue(point, earlierPoint, earlier.System.Device);
            }
            else
            {
                StartAfresh(point);
            }
        }

        void StartAfresh(BornEnergy point)
        {
            for (int region = 0; region < system.Regions.Count; region++)
            {
                int cell = system.Regions.CellOf[region];
                bool holdsElectrons = point.Energy > device.Split[cell];
                bool holdsMajority = holdsElectrons == majorityAreElectrons;
                bool isFilledByDrain = holdsMajority ? cell > topOfBarrier : drainFillsBoundStates;
                point.Width[region] = WidthAfterShift(edgeWidth, edgeWidth);
                point.Excess[region] = isFilledByDrain ? point.Drain : 0;
            }
        }

        void Continue(BornEnergy point, BornEnergy earlierPoint, DeviceHamiltonian earlierDevice)
        {
            for (int region = 0; region < system.Regions.Count; region++)
            {
                int cell = system.Regions.CellOf[region];
                double shift = Math.Abs(device.Edge[cell] - earlierDevice.Edge[cell]);
                point.Width[region] = double.Hypot(earlierPoint.Width[region], WidthAfterShift(shift, edgeWidth));
                point.Excess[region] =
                    Math.Clamp(earlierPoint.Excess[region], -point.Source.Filled, point.Source.Empty);
            }
        }
    }

    /// <summary>The cell in which the majority carriers have their highest potential energy.</summary>
    public static int TopOfBarrier(DeviceHamiltonian device, Reservoirs reservoirs)
    {
        bool forElectrons = MajorityAreElectrons(device, reservoirs);
        double Height(int cell) => forElectrons ? device.Edge[cell] : -device.Split[cell];
        return Enumerable.Range(0, device.Cells).MaxBy(Height);
    }

    private static bool MajorityAreElectrons(DeviceHamiltonian device, Reservoirs reservoirs) =>
        reservoirs.Lowest + reservoirs.Highest >= device.Split[0] + device.Split[^1];

    /// <summary>
    /// The width at an energy that a band's tail may newly have reached, eV. It grows as the square root of how far the
    /// band has shifted.
    /// </summary>
    private static double WidthAfterShift(double shift, double edgeWidth) =>
        Math.Sqrt(Math.Min(shift, MostShiftInEdgeWidths * edgeWidth) * edgeWidth);
}
