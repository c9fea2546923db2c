using System.Numerics;

namespace Bloch;

internal sealed partial record ImportedCrystal
{
    // Å. An atom's exchange field is the potential's, smoothed with a Gaussian of this width.
    private const double AtomWidth = 0.5;

    // Å. Across a domain wall, the exchange field turns as an error function of this standard deviation.
    private const double WallWidth = 0.4;

    // The Fourier series of a wall ends where its Gaussian has fallen over so many standard deviations.
    private const double WallTerms = 6;

    /// <summary>In a magnet, what spin up has in excess of <see cref="Potential"/> and spin down lacks.</summary>
    public CrystalPotential? Exchange { get; init; }

    /// <summary>Up or down if it is one spin of a magnet, else both.</summary>
    public Spin Spin { get; init; }

    /// <summary>The share of the atoms' electrons that it holds: less than all if it is one spin.</summary>
    public double ElectronShare { get; init; } = 1;

    /// <summary>That share for each spin. In a metal they are estimates, which only set the numbers of bands.</summary>
    private (double Up, double Down) SpinShares { get; init; } = (0.5, 0.5);

    /// <summary>The range of z, in Å, within which the exchange field has been reversed, if it has.</summary>
    private (double From, double To)? Domain { get; init; }

    /// <summary>A magnet, from the crystal of each spin.</summary>
    public static ImportedCrystal Magnet(GroundState run, ImportedCrystal up, ImportedCrystal down) => up with
    {
        Run = run,
        Sites = [.. up.Sites.Zip(down.Sites, (own, other) => own with { Ion = Ion.OfMagnet(own.Ion!, other.Ion!) })],
        Potential = new(up.Potential.Reach, g => (up.Potential[g] + down.Potential[g]) / 2),
        Exchange = new(up.Potential.Reach, g => (up.Potential[g] - down.Potential[g]) / 2),
        Spin = Spin.Both,
        ElectronShare = 1,
        SpinShares = (up.ElectronShare, down.ElectronShare),
        LevelError = new[] { up.LevelError, down.LevelError }.Max(),
        HeldOutError = new[] { up.HeldOutError, down.HeldOutError }.Max(),
    };

    /// <summary>The crystal that one spin moves in.</summary>
    public ImportedCrystal OfSpin(Spin spin)
    {
        int sign = spin == Spin.Up ? 1 : -1;
        return this with
        {
            Sites = Array.ConvertAll(Sites, site => site with { Ion = site.Ion!.OfSpin(sign) }),
            Potential = Exchange is null ? Potential : new(Potential.Reach, g => Potential[g] + (sign * Exchange[g])),
            Exchange = null,
            Spin = spin,
            ElectronShare = spin == Spin.Up ? SpinShares.Up : SpinShares.Down,
        };
    }

    /// <summary>The same with all spins reversed.</summary>
    public ImportedCrystal Reversed() => Exchange is null ? this : this with
    {
        Run = Run.WithSpinsReversed(),
        Sites = Array.ConvertAll(Sites, site => site with { Ion = site.Ion!.Magnetised(-1) }),
        Exchange = new(Exchange.Reach, g => -Exchange[g]),
        SpinShares = (SpinShares.Down, SpinShares.Up),
    };

    /// <summary>The same with the exchange field reversed between two domain walls, whose z are given in Å.</summary>
    public ImportedCrystal ReversedBetween(double from, double to)
    {
        // The factor on the field is 1 less twice a smoothed box, and these are its Fourier coefficients along z.
        double period = Lattice.Period;
        double share = (to - from) / period;
        Complex Coefficient(int n)
        {
            double box = n == 0 ? share : double.SinPi(n * share) / (Math.PI * n);
            double smoothing = Math.Exp(-Math.Pow(2 * Math.PI * n * WallWidth / period, 2) / 2);
            var phase = Complex.FromPolarCoordinates(1, -Math.PI * n * (from + to) / period);
            return (n == 0 ? 1 : 0) - (2 * box * smoothing * phase);
        }

        int highest = (int)Math.Ceiling(WallTerms * period / (2 * Math.PI * WallWidth));
        var series = Enumerable.Range(-highest, (2 * highest) + 1).Select(n => (N: n, Value: Coefficient(n))).ToArray();
        double Factor(Site site) =>
            series.Sum(term => (term.Value * Lattice.Phase(new(0, 0, -term.N), site.Place)).Real);
        Complex Product(PlaneWave g)
        {
            Complex sum = 0;
            foreach (var (n, value) in series)
            {
                sum += value * Exchange![g with { Z = g.Z - n }];
            }

            return sum;
        }

        var (up, down) = SpinShares;
        return this with
        {
            Sites = Array.ConvertAll(Sites, site => site with { Ion = site.Ion!.Magnetised(Factor(site)) }),
            Exchange = new(Exchange!.Reach, Product),
            SpinShares = (double.Lerp(up, down, share), double.Lerp(down, up, share)),
            Domain = (from, to),
        };
    }

    /// <summary>The exchange field at each atom, eV. It is negative where spin up is the majority.</summary>
    public double[] ExchangeAtAtoms() =>
        Array.ConvertAll(Sites, site => Exchange is null ? 0 : Smoothed(Exchange, site.Place, AtomWidth));
}
