namespace Bloch;

/// <summary>A range of real energies in one chain, as a map from −1 ≤ u ≤ 1 that smooths the integrand.</summary>
/// <param name="Chain">The chain.</param>
/// <param name="From">The contact that injects.</param>
/// <param name="Map">Gives E and dE/du, in eV, at some u.</param>
internal sealed record EnergyPanel(int Chain, Contact From, Func<double, (double Energy, double Slope)> Map)
{
    /// <summary>In eV.</summary>
    public double Width => Map(1).Energy - Map(-1).Energy;

    /// <summary>
    /// The panel between two energies. At an end that is a band edge, E is quadratic in u, which removes the 1/√E of
    /// the density of states.
    /// </summary>
    public static EnergyPanel Between(
        int chain, Contact from, (double Energy, bool IsEdge) lower, (double Energy, bool IsEdge) upper)
    {
        double width = upper.Energy - lower.Energy;
        return new EnergyPanel(chain, from, Map);

        (double Energy, double Slope) Map(double u)
        {
            // t runs from 0 to 1.
            double t = (1 + u) / 2;
            if (lower.IsEdge && upper.IsEdge)
            {
                var (sine, cosine) = Math.SinCos(Math.PI * t / 2);
                return (lower.Energy + (width * sine * sine), width * Math.PI / 2 * sine * cosine);
            }

            if (lower.IsEdge)
            {
                return (lower.Energy + (width * t * t), width * t);
            }

            if (upper.IsEdge)
            {
                return (upper.Energy - (width * (1 - t) * (1 - t)), width * (1 - t));
            }

            return (lower.Energy + (width * t), width / 2);
        }
    }

    /// <summary>Pieces of equal length in u.</summary>
    public EnergyPanel[] Split(int count)
    {
        var pieces = new EnergyPanel[count];
        for (int i = 0; i < count; i++)
        {
            double start = (2.0 * i / count) - 1;
            double end = (2.0 * (i + 1) / count) - 1;
            pieces[i] = Piece(start, end, u => (u, 1));
        }

        return pieces;
    }

    /// <summary>Pieces with u = centre + width sinh w, where a Lorentzian that wide is the smooth 1/cosh w.</summary>
    /// <param name="centre">The resonance's position in u.</param>
    /// <param name="width">Its half-width in u.</param>
    /// <param name="longestPiece">The longest range of w that one piece may have.</param>
    public EnergyPanel[] AroundResonance(double centre, double width, double longestPiece)
    {
        List<EnergyPanel> pieces = [];
        AddPiecesOutTo(Math.Asinh((-1 - centre) / width));
        AddPiecesOutTo(Math.Asinh((1 - centre) / width));
        return [.. pieces];

        void AddPiecesOutTo(double end)
        {
            int count = (int)Math.Ceiling(Math.Abs(end) / longestPiece);
            for (int i = 0; i < count; i++)
            {
                double inner = end * i / count;
                double outer = end * (i + 1) / count;
                pieces.Add(Piece(Math.Min(inner, outer), Math.Max(inner, outer), Substitution));
            }
        }

        (double U, double Slope) Substitution(double w) => (centre + (width * Math.Sinh(w)), width * Math.Cosh(w));
    }

    /// <summary>The part of this panel over a range of a new variable w, given u and du/dw.</summary>
    private EnergyPanel Piece(double start, double end, Func<double, (double U, double Slope)> substitution)
    {
        return new EnergyPanel(Chain, From, MapOfPiece);

        (double Energy, double Slope) MapOfPiece(double position)
        {
            double w = ((start + end) / 2) + (position * (end - start) / 2);
            var (u, uSlope) = substitution(w);
            var (energy, energySlope) = Map(u);
            return (energy, energySlope * uSlope * (end - start) / 2);
        }
    }
}
