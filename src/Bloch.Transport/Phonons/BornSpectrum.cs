namespace Bloch;

/// <summary>The Born solution at every energy of a range. One thread solves it, and then any may read it.</summary>
internal sealed class BornSpectrum
{
    /// <summary>The current is the same in every cell to this share of itself.</summary>
    public const double Conservation = 1e-4;

    /// <summary>A flux of this many open channels is lost in rounding.</summary>
    public const double Noise = 1e-11;

    // So is this share of an inflow.
    private const double Rounding = 1e-13;

    /// <param name="system">The device.</param>
    /// <param name="reservoirs">The contacts.</param>
    /// <param name="range">In eV.</param>
    /// <param name="before">A solution to start from.</param>
    public BornSpectrum(BornSystem system, Reservoirs reservoirs, (double Lowest, double Highest) range,
        BornSpectrum? before)
    {
        (System, Reservoirs) = (system, reservoirs);

        // The energies do not move with the potential, and miss the round ones at which band edges are put.
        int first = (int)Math.Floor(range.Lowest / system.Step), end = (int)Math.Ceiling(range.Highest / system.Step);
        Guard.Fits(64.0 * (end - first) * (system.Regions.Count + system.Device.Chains.Sum(chain =>
            Math.Pow(chain.Lead(Contact.Source).Size, 2))), $"A grid of {end - first} energies",
            "Give a larger Phonons.EnergyStep, or reduce the basis to a narrower window.");
        Energies = [.. Enumerable.Range(first, end - first).Select(i => (i + 0.5) * system.Step).Select(energy =>
            new BornEnergy(system, energy, reservoirs.OccupationOf(Contact.Source, energy),
                -reservoirs.Imbalance(energy)))];
        Start(reservoirs, before?.Reservoirs == reservoirs && before.System.Regions.Count == system.Regions.Count
            ? before : null);
    }

    /// <summary>One energy of an elastic system, at which the source is full and the drain empty.</summary>
    public BornSpectrum(BornSystem system, double energy)
    {
        System = system;
        Energies = [new(system, energy, new(1, 0, 0), -1)];
        Array.Fill(Energies[0].Width, system.EdgeWidth);
        Array.Fill(Energies[0].Excess, -0.5);
    }

    public BornSystem System { get; }

    public Reservoirs? Reservoirs { get; }

    public BornEnergy[] Energies { get; }

    /// <summary>The flux from the source, summed over the energies.</summary>
    public double Flux => Energies.Sum(energy => energy.Flux[0]);

    public double Amperes => Constants.ConductanceQuantum * System.Step * Flux;

    /// <summary>How far the sums over the even and over the odd energies lie from their mean, as a share.</summary>
    public double GridError => Math.Abs(Energies.Select((energy, i) => (i % 2 == 0 ? 1 : -1) * energy.Flux[0]).Sum())
        / Math.Max(Math.Abs(Flux), 1e-20);

    /// <summary>Each chain's part of the flux from the source.</summary>
    public double[] FluxByChain() => Densities.Sum(Array.ConvertAll(Energies, energy => energy.FluxByChain));

    /// <summary>Each chain's part of the states of all regions and energies, each energy counted by a weight.</summary>
    public double[] StatesByChain(Func<BornEnergy, double> weight) =>
        [.. System.Device.Chains.Select((_, chain) => Energies.Sum(energy => weight(energy) * energy.StatesByChain[chain]))];

    /// <summary>Iterates until the widths are good to a share, and the inflows to another.</summary>
    public void Converge(double widths, double inflows, RunControl control)
    {
        int count = System.Stride == 0 ? Energies.Length : Math.Min(System.Stride, Energies.Length);
        BornEnergy[] Rungs(int ladder) => [.. Energies.Where((_, i) => i % count == ladder)];
        double[][] Parts(int ladder) => [.. Rungs(ladder).SelectMany(rung => rung.Parts)];

        // Threads take a ladder each if there are many, and otherwise share its rungs.
        bool few = count < 2 * control.Threads;
        double[][] solved = (few ? control with { Threads = 1 } : control).Gather(count, ladder =>
        {
            double[] failure = new BornLadder(System, Rungs(ladder))
                .Converge(widths, inflows, few ? control.Local : control.Serial);
            return (double[])[.. Parts(ladder).SelectMany(part => part), .. failure];
        });
        foreach (var (ladder, numbers) in solved.Index())
        {
            int place = 0;
            foreach (double[] part in Parts(ladder))
            {
                Array.Copy(numbers, place, part, 0, part.Length);
                place += part.Length;
            }

            if (place < numbers.Length)
            {
                throw new BornException(Energies[ladder].Energy, numbers[place..]);
            }
        }
    }

    /// <summary>Iterates until the same current flows through every cell and into the drain.</summary>
    public void ConserveCurrent(RunControl control)
    {
        for (double tolerance = 1e-5; ;)
        {
            Converge(Math.Max(tolerance, 1e-6), tolerance, control);
            double flux = Flux, allowed = (Conservation * Math.Abs(flux) / 2) + (Noise * Energies.Length);
            double[][] through = Array.ConvertAll(Energies, Through);
            double leak = Enumerable.Range(0, System.Device.Cells).Select(c => through.Sum(own => own[c]))
                .Append(Energies.Sum(energy => energy.Flux[1])).Max(other => Math.Abs(other - flux));

            // Below the noise only the source's side can be checked, by its own convergence.
            if (leak <= allowed && (Conservation * Math.Abs(flux) > leak || leak == 0 || tolerance <= Rounding))
            {
                return;
            }

            tolerance = tolerance > Rounding
                ? Math.Max(Rounding, tolerance * Math.Min(0.1, 0.3 * Conservation * Math.Abs(flux) / leak))
                : throw Guard.Refusal(
                    $"The flux of {flux:G4} changes by {leak:G2} along the device. Check that the basis has no " +
                    $"dependent functions, and that the contacts' self-energies are the retarded ones.");
        }
    }

    /// <summary>The flux through the middle of each cell at one energy.</summary>
    public double[] Through(BornEnergy energy)
    {
        double[] through = new double[System.Device.Cells];
        double flux = energy.Flux[0];
        for (int c = 0; c < through.Length; c++)
        {
            double lost = Sum(c, energy.Outflow);
            (through[c], flux) = (flux - (lost / 2), flux - lost);
        }

        return through;
    }

    /// <summary>A sum over the regions of a cell.</summary>
    public double Sum(int cell, Func<int, double> value) => Enumerable
        .Range(System.Regions.Start(cell), System.Regions.Start(cell + 1) - System.Regions.Start(cell)).Sum(value);

    /// <summary>
    /// Widths start too large, since zero solves the equations too. The majority carriers start with the filling of
    /// the contact on their side of the barrier, and the others with that of bound states.
    /// </summary>
    private void Start(Reservoirs reservoirs, BornSpectrum? before)
    {
        var device = System.Device;
        bool electrons = reservoirs.Lowest + reservoirs.Highest >= device.Split[0] + device.Split[^1];
        int top = Enumerable.Range(0, device.Cells).MaxBy(c => electrons ? device.Edge[c] : -device.Split[c]);
        bool boundToDrain = DensityIntegral.FillsBoundStates(device, reservoirs) == Contact.Drain;
        double widest = Math.Max(System.EdgeWidth, System.Step);
        foreach (var energy in Energies)
        {
            var old = before?.Energies.ElementAtOrDefault(
                (int)Math.Round((energy.Energy - before.Energies[0].Energy) / before.System.Step));
            foreach (var (j, c) in System.Regions.CellOf.Index())
            {
                bool drain = energy.Energy > device.Split[c] == electrons ? c > top : boundToDrain;

                // Where a band's tail has newly come, its width is the root of how far it has.
                double moved = old is null ? widest : Math.Abs(device.Edge[c] - before!.System.Device.Edge[c]);
                energy.Width[j] = double.Hypot(old?.Width[j] ?? 0, Math.Sqrt(Math.Min(moved, widest / 4) * widest));
                energy.Excess[j] = old is null ? drain ? energy.Drain : 0
                    : Math.Clamp(old.Excess[j], -energy.Source.Filled, energy.Source.Empty);
            }
        }
    }
}
