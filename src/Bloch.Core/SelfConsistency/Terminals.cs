namespace Bloch;

/// <summary>A point on the way to a bias: the gates and the drain in volts, and the temperature in kelvin.</summary>
internal sealed record Terminals(double[] Gates, double Drain, double Kelvins)
{
    public double[] Voltages => [.. Gates, Drain];

    /// <summary>Halfway in voltage, and in the logarithm of temperature.</summary>
    public Terminals Halfway(Terminals other)
    {
        double[] gates = [.. Gates.Zip(other.Gates, (a, b) => (a + b) / 2)];
        return new(gates, (Drain + other.Drain) / 2, Math.Sqrt(Kelvins * other.Kelvins));
    }
}
