using System.Numerics;

namespace Bloch;

/// <summary>The Fermi function 1/(1 + eˣ).</summary>
internal static class Fermi
{
    public static double Of(double x) => 1 / (1 + Math.Exp(x));

    public static Complex Of(Complex x)
    {
        // Only an exponential that decays is formed, since a complex one that overflows would give NaN.
        if (x.Real > 0)
        {
            var decaying = Complex.Exp(-x);
            return decaying / (1 + decaying);
        }

        return Complex.One / (1 + Complex.Exp(x));
    }

    /// <summary>How full a contact is at this energy.</summary>
    public static double Filling(this Reservoirs reservoirs, Contact contact, double energy) =>
        Of((energy - reservoirs.Level(contact)) / reservoirs.ThermalEnergy);

    /// <summary>One minus the filling, without the loss of digits.</summary>
    public static double Vacancy(this Reservoirs reservoirs, Contact contact, double energy) =>
        Of((reservoirs.Level(contact) - energy) / reservoirs.ThermalEnergy);

    /// <summary>d(filling)/dμ, 1/eV.</summary>
    public static double Slope(this Reservoirs reservoirs, Contact contact, double energy) =>
        reservoirs.Filling(contact, energy) * reservoirs.Vacancy(contact, energy) / reservoirs.ThermalEnergy;

    public static Occupation OccupationOf(this Reservoirs reservoirs, Contact contact, double energy) => new(
        Filled: reservoirs.Filling(contact, energy),
        Empty: reservoirs.Vacancy(contact, energy),
        Slope: reservoirs.Slope(contact, energy));

    /// <summary>f_s − f_d, written as f_s (1 − f_d) − f_d (1 − f_s), which keeps its digits in both tails.</summary>
    public static double Imbalance(this Reservoirs reservoirs, double energy)
    {
        double forward = reservoirs.Filling(Contact.Source, energy) * reservoirs.Vacancy(Contact.Drain, energy);
        double backward = reservoirs.Filling(Contact.Drain, energy) * reservoirs.Vacancy(Contact.Source, energy);
        return forward - backward;
    }
}
