namespace Bloch;

/// <summary>
/// What a norm-conserving pseudopotential adds to the local potential: Σ |β_i⟩ D_ij ⟨β_j| about one atom. Immutable.
/// </summary>
public sealed class IonCore
{
    /// <summary>An ion with its projectors.</summary>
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

        double rounding = 1e-6 * Strengths.SelectMany(row => row).Select(d => Math.Abs(d.ElectronVolts)).Append(0)
            .Max();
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

    /// <summary>
    /// If it was read from a file: that file's name, and a hash of the local potential in it. Two ions may differ in
    /// that alone, as those of hydrogen often do, which have no projectors.
    /// </summary>
    internal (string Name, string Local)? Source { get; init; }

    /// <summary>Whether another is the same pseudopotential, as far as is known.</summary>
    internal bool IsSameAs(IonCore other) => Numbers().SequenceEqual(other.Numbers())
        && (Source is null || other.Source is null || Source.Value.Local == other.Source.Value.Local);

    /// <summary>All that defines its projectors.</summary>
    internal IEnumerable<double> Numbers() =>
    [
        Valence, .. Strengths.SelectMany(row => row).Select(d => d.ElectronVolts),
        .. Projectors.SelectMany(p => (double[])[p.AngularMomentum, p.TotalAngularMomentum ?? 0,
            .. p.Table.SelectMany(row => (double[])[row.Radius.Angstroms, row.Value])]),
    ];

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

        List<(RadialProjector Projector, double Strength)> means = [];
        foreach (var shell in Enumerable.Range(0, Projectors.Count).GroupBy(i => Projectors[i].AngularMomentum))
        {
            int l = shell.Key;
            int[] upper = [.. shell.Where(i => Projectors[i].TotalAngularMomentum > l)];
            int[] lower = l == 0 ? upper : [.. shell.Except(upper)];
            foreach (var (a, b) in upper.Zip(lower))
            {
                double share = (l + 1.0) / ((2 * l) + 1), first = Strengths[a][a].ElectronVolts;
                double second = Strengths[b][b].ElectronVolts, mean = double.Lerp(second, first, share);
                if (upper.Length != lower.Length || !(first * second > 0))
                {
                    throw Guard.Refusal(
                        $"The projectors of l = {l} cannot be averaged over j: they are not in pairs of one sign. " +
                        $"Take a scalar-relativistic pseudopotential.");
                }

                means.Add((new(l, Projectors[a].Table.Zip(Projectors[b].Table, (p, q) => (p.Radius,
                    double.Lerp(Math.Sqrt(second / mean) * q.Value, Math.Sqrt(first / mean) * p.Value, share)))),
                    mean));
            }
        }

        return new(Valence, means.Select(m => m.Projector),
            means.Select((m, i) => means.Select((_, j) => Energy.FromElectronVolts(i == j ? m.Strength : 0))));
    }

    private bool AreAlike(int i, int j) => Projectors[i].AngularMomentum == Projectors[j].AngularMomentum
        && Projectors[i].TotalAngularMomentum == Projectors[j].TotalAngularMomentum;
}
