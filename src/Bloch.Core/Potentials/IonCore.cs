namespace Bloch;

/// <summary>
/// What a pseudopotential adds to the local potential: Σ |β_i⟩ D_ij ⟨β_j| about one atom. Immutable.
/// </summary>
/// <remarks>
/// An ultrasoft or PAW one also adds Σ |β_i⟩ q_ij ⟨β_j| to the overlap. Its D then depends on the atom's surroundings,
/// and an import finds it from the waves of the run.
/// </remarks>
public sealed class IonCore
{
    /// <summary>A norm-conserving ion with its projectors.</summary>
    /// <param name="valence">The electrons that the neutral atom gives to the bands.</param>
    /// <param name="projectors">There may be none.</param>
    /// <param name="strengths">
    /// D, a row for each projector. It is symmetric, and joins only projectors of equal angular momentum.
    /// </param>
    public IonCore(double valence, IEnumerable<RadialProjector> projectors, IEnumerable<IEnumerable<Energy>> strengths)
    {
        ArgumentNullException.ThrowIfNull(projectors);
        ArgumentNullException.ThrowIfNull(strengths);
        Valence = Guard.Positive(valence, "the valence of an ion");
        Projectors = [.. projectors];
        Strengths = [.. strengths.Select(row => (IReadOnlyList<Energy>)[.. row])];
        int n = Projectors.Count;
        if (Strengths.Count != n || Strengths.Any(row => row.Count != n))
        {
            throw Guard.Bad(nameof(strengths), $"The strengths do not fit {n} projectors. Give {n} rows of {n}.");
        }

        double strongest = Strengths.SelectMany(row => row).Select(d => Math.Abs(d.ElectronVolts)).Append(0).Max();
        double rounding = 1e-6 * strongest;
        for (int pair = 0; pair < n * n; pair++)
        {
            var (i, j) = Math.DivRem(pair, n);
            var allowed = AreAlike(i, j) ? Strengths[j][i] : default;
            if (Math.Abs((Strengths[i][j] - allowed).ElectronVolts) > rounding)
            {
                throw Guard.Bad(nameof(strengths),
                    $"The strength between projectors {i + 1} and {j + 1} is {Strengths[i][j]}, not {allowed}. " +
                    $"Give a symmetric matrix that is zero between different angular momenta.");
            }
        }
    }

    /// <summary>The electrons that the neutral atom gives to the bands.</summary>
    public double Valence { get; }

    /// <summary>The radial functions.</summary>
    public IReadOnlyList<RadialProjector> Projectors { get; }

    /// <summary>D, a row for each projector.</summary>
    public IReadOnlyList<IReadOnlyList<Energy>> Strengths { get; }

    /// <summary>False for an ultrasoft or PAW pseudopotential.</summary>
    public bool IsNormConserving => Charges is null;

    /// <summary>The augmentation charges q, a row for each projector; null if it conserves the norm.</summary>
    internal double[][]? Charges { get; init; }

    /// <summary>The atomic orbital on which a Hubbard U acts, if one does.</summary>
    internal RadialProjector? HubbardOrbital { get; init; }

    /// <summary>Whether a part of its potential must be fitted to the waves of its run.</summary>
    internal bool IsFitted => Charges is not null || HubbardOrbital is not null;

    /// <summary>
    /// If it was read from a file: that file's name, and a hash of the local potential in it. Two ions may differ in
    /// that alone, as those of hydrogen often do, which have no projectors.
    /// </summary>
    internal (string Name, string Local)? Source { get; init; }

    /// <summary>Whether another is the same pseudopotential, as far as is known.</summary>
    internal bool IsSameAs(IonCore other) => Numbers().SequenceEqual(other.Numbers())
        && (Source is null || other.Source is null || Source.Value.Local == other.Source.Value.Local);

    /// <summary>All that defines its projectors. Saved work is recognised by their hash, so the order stays.</summary>
    internal IEnumerable<double> Numbers()
    {
        List<double> numbers = [Valence, .. Strengths.SelectMany(row => row).Select(d => d.ElectronVolts)];
        numbers.AddRange(Charges?.SelectMany(row => row) ?? []);
        foreach (var projector in Projectors.Append(HubbardOrbital).OfType<RadialProjector>())
        {
            numbers.Add(projector.AngularMomentum);
            numbers.Add(projector.TotalAngularMomentum ?? 0);
            foreach (var (radius, value) in projector.Table)
            {
                numbers.Add(radius.Angstroms);
                numbers.Add(value);
            }
        }

        return numbers;
    }

    /// <summary>
    /// The ion as Quantum ESPRESSO takes it without spin-orbit coupling: the strengths of j = l ± 1/2 are averaged, and
    /// so are the projectors, each scaled to that strength. That is not the mean of the two operators.
    /// </summary>
    internal IonCore WithoutSpinOrbit()
    {
        if (Projectors.All(p => p.TotalAngularMomentum is null))
        {
            return this;
        }

        if (IsFitted)
        {
            throw Guard.Refusal(
                $"A fully relativistic pseudopotential that is ultrasoft or PAW, or has a Hubbard U, cannot be " +
                $"averaged over j. Take a scalar-relativistic one.");
        }

        List<(RadialProjector Projector, double Strength)> means = [];
        foreach (var shell in Enumerable.Range(0, Projectors.Count).GroupBy(i => Projectors[i].AngularMomentum))
        {
            int l = shell.Key;
            int[] upper = [.. shell.Where(i => Projectors[i].TotalAngularMomentum > l)];
            int[] lower = l == 0 ? upper : [.. shell.Except(upper)];
            foreach (var (a, b) in upper.Zip(lower))
            {
                bool haveOneSign = Strengths[a][a].ElectronVolts * Strengths[b][b].ElectronVolts > 0;
                if (upper.Length != lower.Length || !haveOneSign)
                {
                    throw Guard.Refusal(
                        $"The projectors of l = {l} cannot be averaged over j: they are not in pairs of one sign. " +
                        $"Take a scalar-relativistic pseudopotential.");
                }

                means.Add(MeanOverJ(l, a, b));
            }
        }

        var diagonal = new Energy[means.Count][];
        foreach (var (i, mean) in means.Index())
        {
            diagonal[i] = new Energy[means.Count];
            diagonal[i][i] = Energy.FromElectronVolts(mean.Strength);
        }

        return new(Valence, means.Select(mean => mean.Projector), diagonal);
    }

    /// <summary>
    /// The mean of the projectors of j = l + 1/2 and j = l − 1/2, weighted by their 2j + 1 states: D = Σ w_j D_j, and
    /// β = Σ w_j √(D_j / D) β_j.
    /// </summary>
    private (RadialProjector Projector, double Strength) MeanOverJ(int l, int upper, int lower)
    {
        double upperWeight = (l + 1.0) / ((2 * l) + 1);
        double upperStrength = Strengths[upper][upper].ElectronVolts;
        double lowerStrength = Strengths[lower][lower].ElectronVolts;
        double strength = double.Lerp(lowerStrength, upperStrength, upperWeight);
        double upperScale = Math.Sqrt(upperStrength / strength);
        double lowerScale = Math.Sqrt(lowerStrength / strength);
        var table = Projectors[upper].Table.Zip(Projectors[lower].Table,
            (up, down) => (up.Radius, double.Lerp(lowerScale * down.Value, upperScale * up.Value, upperWeight)));
        return (new(l, table), strength);
    }

    /// <summary>Whether two projectors have the same l and j.</summary>
    internal bool AreAlike(int i, int j) => Projectors[i].AngularMomentum == Projectors[j].AngularMomentum
        && Projectors[i].TotalAngularMomentum == Projectors[j].TotalAngularMomentum;
}
