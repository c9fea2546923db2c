namespace Bloch;

/// <summary>A stretch of real energies in one chain, as a map from −1 ≤ u ≤ 1 that smooths the integrand.</summary>
/// <param name="Chain">The chain.</param>
/// <param name="From">The contact that injects.</param>
/// <param name="Map">Gives E and dE/du.</param>
internal sealed record EnergyPanel(int Chain, Contact From, Func<double, (double Energy, double Slope)> Map)
{
    public double Width => Map(1).Energy - Map(-1).Energy;

    /// <summary>The panel from a to b. At a band edge E is quadratic in u, which removes the square root.</summary>
    public static EnergyPanel Between(
        int chain, Contact from, (double Energy, bool Edge) a, (double Energy, bool Edge) b) =>
        new(chain, from, u =>
        {
            double width = b.Energy - a.Energy, t = (1 + u) / 2;
            var (sine, cosine) = Math.SinCos(Math.PI * t / 2);
            return (a.Edge, b.Edge) switch
            {
                (true, true) => (a.Energy + (width * sine * sine), width * Math.PI / 2 * sine * cosine),
                (true, false) => (a.Energy + (width * t * t), width * t),
                (false, true) => (b.Energy - (width * (1 - t) * (1 - t)), width * (1 - t)),
                _ => (a.Energy + (width * t), width / 2),
            };
        });

    public EnergyPanel[] Split(int pieces) =>
        [.. Enumerable.Range(0, pieces)
            .Select(i => Within((2.0 * i / pieces) - 1, (2.0 * (i + 1) / pieces) - 1, w => (w, 1)))];

    /// <summary>Pieces with u = centre + width sinh w, where a Lorentzian that wide is the smooth 1/cosh w.</summary>
    public IEnumerable<EnergyPanel> AroundResonance(double centre, double width, double longestPiece)
    {
        foreach (double end in (double[])[Math.Asinh((-1 - centre) / width), Math.Asinh((1 - centre) / width)])
        {
            int pieces = (int)Math.Ceiling(Math.Abs(end) / longestPiece);
            for (int i = 0; i < pieces; i++)
            {
                double a = end * i / pieces, b = end * (i + 1) / pieces;
                yield return Within(
                    Math.Min(a, b), Math.Max(a, b), w => (centre + (width * Math.Sinh(w)), width * Math.Cosh(w)));
            }
        }
    }

    private EnergyPanel Within(double a, double b, Func<double, (double U, double Slope)> inner) =>
        new(Chain, From, v =>
    {
        var (u, innerSlope) = inner(((a + b) / 2) + (v * (b - a) / 2));
        var (energy, slope) = Map(u);
        return (energy, slope * innerSlope * (b - a) / 2);
    });
}
