namespace Bloch;

/// <summary>A converged point as plain numbers: what is saved, and what passes between ranks.</summary>
/// <param name="Terminals">Where it is.</param>
/// <param name="Amperes">The current into the drain.</param>
/// <param name="Seconds">The time that it took.</param>
/// <param name="Residuals">The residual of each step, eV.</param>
/// <param name="Window">The window that was asked of the basis.</param>
/// <param name="Response">The potential and the charge on the folded grid.</param>
internal sealed record PointRecord(
    Terminals Terminals, double Amperes, double Seconds, double[] Residuals, EnergyWindow Window, ChargeResponse Response)
{
    /// <summary>Hands the record that one rank holds to all of them. The others pass null.</summary>
    public static PointRecord Broadcast(PointRecord? record, Terminals terminals, IRankGroup ranks)
    {
        double[] Share(double[]? values)
        {
            double[] length = [values?.Length ?? 0];
            ranks.Sum(length);
            double[] shared = values is null ? new double[(int)length[0]] : [.. values];
            ranks.Sum(shared);
            return shared;
        }

        double[] numbers = Share(record is null ? null
            : [record.Amperes, record.Seconds, record.Window.Lowest.ElectronVolts, record.Window.Highest.ElectronVolts, .. record.Residuals]);
        return new(terminals, numbers[0], numbers[1], numbers[4..],
            new EnergyWindow(Energy.FromElectronVolts(numbers[2]), Energy.FromElectronVolts(numbers[3])),
            new ChargeResponse(Share(record?.Response.Potential), Share(record?.Response.Charge), Share(record?.Response.Gases)));
    }
}

/// <summary>Where a simulation keeps its converged points.</summary>
internal interface IPointStore
{
    /// <summary>The saved point at these terminals, if there is one.</summary>
    PointRecord? Find(Terminals terminals);

    void Save(PointRecord point);
}
