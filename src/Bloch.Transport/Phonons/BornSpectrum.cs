namespace Bloch;

/// <summary>The Born solution at every energy of a range. One thread solves it, and then any may read it.</summary>
internal sealed class BornSpectrum
{
    /// <summary>The current is the same in every cell to this share of itself.</summary>
    public const double Conservation = 1e-4;

    /// <summary>A flux of this many open channels is lost in rounding.</summary>
    public const double Noise = 1e-11;

    // To conserve the current, the iteration is first run to this relative tolerance.
    private const double FirstTolerance = 1e-5;

    // This share of an inflow is lost in rounding, so no tighter tolerance is asked of it.
    private const double LeastInflowTolerance = 1e-13;

    // However tight the tolerance of the inflows, that of the widths is no tighter than this.
    private const double LeastWidthTolerance = 1e-6;

    // Where only the source's flux must settle, each round multiplies the tolerance by this.
    private const double SettlingTightening = 0.2;

    // The tolerance of the widths is then no tighter than this part of that flux's.
    private const double SettledWidths = 0.1;

    // While the current leaks, each round multiplies the tolerance by this factor or a smaller one.
    private const double LeastTightening = 0.1;

    // The next round aims at this share of the leak that conservation allows.
    private const double LeakAimedAt = 0.3;

    // The error of the grid is a share of the flux, or of this if the flux is smaller.
    private const double LeastFlux = 1e-20;

    // At each energy, a region takes about so many bytes, and so does each element of a lead's self-energy.
    private const double BytesPerUnknown = 64;

    // With fewer ladders than this for each thread, the threads share the rungs of one ladder at a time.
    private const int LeastLaddersPerThread = 2;

    /// <summary>The energies of a range, with a first guess that is still to be converged.</summary>
    /// <param name="system">The device.</param>
    /// <param name="reservoirs">The contacts.</param>
    /// <param name="range">In eV.</param>
    /// <param name="before">A solution to start from.</param>
    public BornSpectrum(BornSystem system, Reservoirs reservoirs, (double Lowest, double Highest) range,
        BornSpectrum? before)
    {
        System = system;
        Reservoirs = reservoirs;

        // The energies lie at (i + ½) steps from the band edge of the lead that injects. So they move with the steps in
        // its density of states. If those crossed them, the charge would be a rough function of the potential.
        bool sourceInjects = DensityIntegral.FillsBoundStates(system.Device, reservoirs) == Contact.Drain;
        double origin = system.Device.Edge[sourceInjects ? 0 : ^1];
        int first = (int)Math.Floor((range.Lowest - origin) / system.Step);
        int end = (int)Math.Ceiling((range.Highest - origin) / system.Step);
        RequireMemory(system, end - first);
        Energies = new BornEnergy[end - first];
        for (int i = first; i < end; i++)
        {
            double energy = origin + ((i + 0.5) * system.Step);
            var source = reservoirs.OccupationOf(Contact.Source, energy);
            Energies[i - first] = new BornEnergy(system, energy, source, drain: -reservoirs.Imbalance(energy));
        }

        bool canContinue = before?.Reservoirs == reservoirs && before.System.Regions.Count == system.Regions.Count;
        BornGuess.Write(this, canContinue ? before : null);
    }

    /// <summary>One energy of an elastic system, at which the source is full and the drain empty.</summary>
    public BornSpectrum(BornSystem system, double energy)
    {
        System = system;
        var full = new Occupation(Filled: 1, Empty: 0, Slope: 0);
        var point = new BornEnergy(system, energy, source: full, drain: -1);
        Energies = [point];

        // Every region starts midway between the fillings of the contacts.
        Array.Fill(point.Width, system.EdgeWidth);
        Array.Fill(point.Excess, point.Drain / 2);
    }

    public BornSystem System { get; }

    /// <summary>The contacts; null for the one energy of an elastic system.</summary>
    public Reservoirs? Reservoirs { get; }

    /// <summary>The points of the grid, ascending.</summary>
    public BornEnergy[] Energies { get; }

    /// <summary>The flux from the source, summed over the energies.</summary>
    public double Flux => Energies.Sum(point => point.Flux[BornEnergy.AtSource]);

    public double Amperes => Constants.ConductanceQuantum * System.Step * Flux;

    /// <summary>How far the sums over the even and over the odd energies lie from their mean, as a share.</summary>
    public double GridError
    {
        get
        {
            double evenLessOdd = 0;
            for (int i = 0; i < Energies.Length; i++)
            {
                double flux = Energies[i].Flux[BornEnergy.AtSource];
                evenLessOdd += int.IsEvenInteger(i) ? flux : -flux;
            }

            return Math.Abs(evenLessOdd) / Math.Max(Math.Abs(Flux), LeastFlux);
        }
    }

    // The energies of a ladder exchange carriers only with each other. Without optical modes, each energy is one.
    private int Ladders => System.Stride == 0 ? Energies.Length : Math.Min(System.Stride, Energies.Length);

    /// <summary>Each chain's part of the flux from the source.</summary>
    public double[] FluxByChain() => Densities.Sum(Array.ConvertAll(Energies, point => point.FluxByChain));

    /// <summary>Each chain's part of the current.</summary>
    public double[] AmperesByChain() =>
        Array.ConvertAll(FluxByChain(), flux => Constants.ConductanceQuantum * System.Step * flux);

    /// <summary>Each chain's part of the states of all regions and energies, each energy counted by a weight.</summary>
    public double[] StatesByChain(Func<BornEnergy, double> weight)
    {
        double[] states = new double[System.Device.Chains.Count];
        foreach (var point in Energies)
        {
            double weightOfPoint = weight(point);
            for (int chain = 0; chain < states.Length; chain++)
            {
                states[chain] += weightOfPoint * point.StatesByChain[chain];
            }
        }

        return states;
    }

    /// <summary>The point of the grid that is nearest to an energy; null if that lies beyond the grid.</summary>
    public BornEnergy? NearestTo(double energy)
    {
        int index = (int)Math.Round((energy - Energies[0].Energy) / System.Step);
        return Energies.ElementAtOrDefault(index);
    }

    /// <summary>Iterates until the widths meet one relative tolerance, and the inflows another.</summary>
    public void Converge(double widthTolerance, double inflowTolerance, RunControl control)
    {
        // Threads take a ladder each if there are many, and otherwise share its rungs.
        bool threadsShareRungs = Ladders < LeastLaddersPerThread * control.Threads;
        var overLadders = threadsShareRungs ? control with { Threads = 1 } : control;
        var overRungs = threadsShareRungs ? control.Local : control.Serial;

        // Each ladder is solved by one process, which sends all the others its solution as a row of numbers.
        double[][] messages = overLadders.Gather(Ladders, ladder =>
        {
            var rungs = Rungs(ladder);
            var iteration = new BornLadder(System, rungs);
            double[] failedResiduals = iteration.Converge(widthTolerance, inflowTolerance, overRungs);
            return Pack(rungs, failedResiduals);
        });

        for (int ladder = 0; ladder < messages.Length; ladder++)
        {
            double[] failedResiduals = Unpack(messages[ladder], Rungs(ladder));
            if (failedResiduals.Length > 0)
            {
                throw new BornException(Energies[ladder].Energy, failedResiduals);
            }
        }
    }

    /// <summary>Iterates until the same current flows through every cell and into the drain.</summary>
    public void ConserveCurrent(RunControl control)
    {
        double tolerance = FirstTolerance;
        while (true)
        {
            Converge(Math.Max(tolerance, LeastWidthTolerance), tolerance, control);
            double flux = Flux;
            double leak = Leaks(flux).Max();
            double conservedTo = Conservation * Math.Abs(flux);
            double allowedLeak = (conservedTo / 2) + (Noise * Energies.Length);

            // For a flux below the noise, a leak within the noise proves nothing. Then only the source's side can be
            // checked, by converging it as far as rounding allows.
            bool isTightest = tolerance <= LeastInflowTolerance;
            bool fluxIsResolved = conservedTo > leak || leak == 0;
            if (leak <= allowedLeak && (fluxIsResolved || isTightest))
            {
                return;
            }

            // A tolerance that is not a number cannot be tightened either.
            if (isTightest || double.IsNaN(tolerance))
            {
                throw Guard.Refusal(
                    $"The flux of {flux:G4} changes by {leak:G2} along the device. Check that the basis has no " +
                    $"dependent functions, and that the contacts' self-energies are the retarded ones.");
            }

            double tightening = Math.Min(LeastTightening, LeakAimedAt * Conservation * Math.Abs(flux) / leak);
            tolerance = Math.Max(LeastInflowTolerance, tolerance * tightening);
        }
    }

    /// <summary>Iterates until the flux from the source is good to a share of itself.</summary>
    /// <remarks>
    /// Behind a barrier, the flows into and out of each energy are far larger than the current. To balance them as well
    /// takes many more passes, and hardly changes what leaves the source.
    /// </remarks>
    public void SettleCurrent(double share, RunControl control)
    {
        double before = double.NaN;
        for (double tolerance = share; tolerance > LeastInflowTolerance; tolerance *= SettlingTightening)
        {
            Converge(Math.Max(tolerance, SettledWidths * share), tolerance, control);
            double flux = Flux;
            double allowed = share * Math.Abs(flux);
            double[] leaks = Leaks(flux);
            bool staysPut = Math.Abs(flux - before) <= allowed;
            int checkedCells = staysPut ? BornGuess.TopOfBarrier(System.Device, Reservoirs!) + 1 : leaks.Length;
            if (leaks[..checkedCells].Max() <= allowed)
            {
                return;
            }

            before = flux;
        }

        // A flux that is lost in rounding has its own criterion.
        ConserveCurrent(control);
    }

    /// <summary>The flux through the middle of each cell at one energy.</summary>
    public double[] FluxThroughCells(BornEnergy point)
    {
        double[] through = new double[System.Device.Cells];
        double entering = point.Flux[BornEnergy.AtSource];
        for (int cell = 0; cell < through.Length; cell++)
        {
            double lost = SumOverRegions(cell, point.Outflow);
            through[cell] = entering - (lost / 2);
            entering -= lost;
        }

        return through;
    }

    /// <summary>The sum of a value over the regions of a cell.</summary>
    public double SumOverRegions(int cell, Func<int, double> value)
    {
        double sum = 0;
        for (int region = System.Regions.Start(cell); region < System.Regions.Start(cell + 1); region++)
        {
            sum += value(region);
        }

        return sum;
    }

    private static void RequireMemory(BornSystem system, int energies)
    {
        double selfEnergyElements = system.Device.Chains.Sum(chain => Math.Pow(chain.Lead(Contact.Source).Size, 2));
        double bytes = BytesPerUnknown * energies * (system.Regions.Count + selfEnergyElements);
        Guard.Fits(bytes, $"A grid of {energies} energies",
            "Give a larger Phonons.EnergyStep, or reduce the basis to a narrower window.");
    }

    /// <summary>The solution of a ladder as one row of numbers, followed by its residuals if it has failed.</summary>
    private static double[] Pack(BornEnergy[] rungs, double[] failedResiduals)
    {
        List<double> message = [];
        foreach (double[] part in rungs.SelectMany(rung => rung.Parts))
        {
            message.AddRange(part);
        }

        message.AddRange(failedResiduals);
        return [.. message];
    }

    /// <summary>Copies a packed solution into the rungs of its ladder, and returns any residuals after it.</summary>
    private static double[] Unpack(double[] message, BornEnergy[] rungs)
    {
        int position = 0;
        foreach (double[] part in rungs.SelectMany(rung => rung.Parts))
        {
            Array.Copy(message, position, part, 0, part.Length);
            position += part.Length;
        }

        return message[position..];
    }

    private BornEnergy[] Rungs(int ladder)
    {
        List<BornEnergy> rungs = [];
        for (int i = ladder; i < Energies.Length; i += Ladders)
        {
            rungs.Add(Energies[i]);
        }

        return [.. rungs];
    }

    /// <summary>How far the flux through each cell, and then that into the drain, lies from the source's.</summary>
    private double[] Leaks(double sourceFlux)
    {
        double[] throughCells = Densities.Sum(Array.ConvertAll(Energies, FluxThroughCells));
        double intoDrain = Energies.Sum(point => point.Flux[BornEnergy.AtDrain]);
        return [.. throughCells.Append(intoDrain).Select(flux => Math.Abs(flux - sourceFlux))];
    }
}
