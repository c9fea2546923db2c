namespace Bloch.Studies;

/// <summary>The bands of a material, in plane waves and in the Bloch basis.</summary>
internal sealed class BandsCalculation : Calculation
{
    /// <summary>The empty bands that are listed.</summary>
    public const int EmptyBands = 8;

    // The basis is cheap, so its lines in a picture have this many wave vectors of their own.
    private const int DrawnWaveVectors = 41;

    private readonly double[] waveVectors;

    // A wire has only the null.
    private readonly double?[] across;

    public BandsCalculation(StudyCase studyCase, Material material)
        : base(studyCase, material)
    {
        var section = studyCase.Study.Bands!;
        if (section.Kx is not null && !material.Crystal.IsSheet)
        {
            throw new StudyException("bands.kx", "a wire has none. Add material.direction for a sheet.");
        }

        waveVectors = [.. section.K ?? StudyReader.Steps(0, 1, 0.1)];
        across = material.Crystal.IsSheet ? [.. section.Kx ?? [0]] : [null];
    }

    public override string Description =>
        $"the bands at {Count(waveVectors.Length * across.Length, "wave vector", "wave vectors")}";

    internal override CalculationResult Run(StudyOptions options, RunControl control, Action begun)
    {
        begun();
        var basisOptions = Material.BasisOptionsFor(options);
        BandLine[] lines = [.. across.SelectMany(kx => LinesAt(kx, basisOptions, control))];
        BandEdges? edges = lines[0].Edges;
        if (Material.Crystal.IsSheet)
        {
            // A sheet's band edges may lie at any wave vector across it.
            edges = options.IsSingleCalculation
                ? null
                : SheetBasis.Compute(Material.Hamiltonian, basisOptions, control).Edges;
        }

        return new BandsResult(this, lines) { Edges = edges };
    }

    /// <summary>A line for each spin of a magnet, or else one.</summary>
    private BandLine[] LinesAt(double? kx, BlochBasisOptions options, RunControl control)
    {
        var hamiltonian = kx is null ? Material.Hamiltonian : Material.Hamiltonian.AtTransverse(kx.Value);
        var basis = BlochBasis.Compute(hamiltonian, options, control);
        if (!hamiltonian.IsMagnetic)
        {
            var line = LineOf(hamiltonian, basis, Spin.Both, basis.FilledBands + EmptyBands, control);
            return [line with { Across = kx }];
        }

        // Both spins list as many bands as the majority needs.
        Spin[] spins = [Spin.Up, Spin.Down];
        PlaneWaveHamiltonian[] bySpin = Array.ConvertAll(spins, hamiltonian.OfSpin);
        int bands = (int)Math.Round(bySpin.Max(own => own.Electrons)) + EmptyBands;
        return [.. bySpin.Zip(spins, (own, spin) => LineOf(own, basis, spin, bands, control) with { Across = kx })];
    }

    private BandLine LineOf(
        PlaneWaveHamiltonian hamiltonian, BlochBasis basis, Spin spin, int bands, RunControl control)
    {
        BandLevels InBasis(double k) =>
            new(k, [.. (spin == Spin.Both ? basis.Bands(k) : basis.Bands(k, spin)).Take(bands)]);
        BandLevels InPlaneWaves(double k) => new(k, [.. hamiltonian.Solve(k, bands, control).Energies.Take(bands)]);

        double first = Math.Min(waveVectors.Min(), 0);
        double last = Math.Max(waveVectors.Max(), 1);
        var drawn = Enumerable.Range(0, DrawnWaveVectors)
            .Select(i => double.Lerp(first, last, i / (DrawnWaveVectors - 1.0)));

        // Of a magnet's filled bands, each spin has half on average.
        int filled = spin == Spin.Both ? basis.FilledBands : (basis.FilledBands + 1) / 2;
        return new(spin, filled, basis.Edges, basis.Full.Warnings)
        {
            PlaneWave = Array.ConvertAll(waveVectors, InPlaneWaves),
            Bloch = Array.ConvertAll(waveVectors, InBasis),
            Drawn = [.. drawn.Select(InBasis)],
        };
    }
}

/// <summary>The ascending energies at one wave vector along the wire.</summary>
internal sealed record BandLevels(double K, Energy[] Energies);

/// <summary>The bands of a wire, or those of a sheet at one wave vector across it, in one spin channel.</summary>
internal sealed record BandLine(Spin Spin, int FilledBands, BandEdges Edges, IReadOnlyList<ResultWarning> Warnings)
{
    public double? Across { get; init; }

    /// <summary>What a legend calls it.</summary>
    public string Label
    {
        get
        {
            string? across = Across is null ? null : InvariantText.Of($"kx = {Across:G4}");
            string? spin = Spin switch { Spin.Up => "spin up", Spin.Down => "spin down", _ => null };
            return across is not null && spin is not null ? $"{across}, {spin}" : across ?? spin ?? "Bloch basis";
        }
    }

    public required BandLevels[] PlaneWave { get; init; }

    public required BandLevels[] Bloch { get; init; }

    /// <summary>Those of the Bloch basis, at enough wave vectors for smooth lines.</summary>
    public required BandLevels[] Drawn { get; init; }
}

internal sealed class BandsResult(Calculation calculation, BandLine[] lines) : CalculationResult(calculation)
{
    public BandLine[] Lines => lines;

    public override Energy? Gap => Edges?.Gap;

    public override IReadOnlyList<(string Where, ResultWarning Warning)> Warnings =>
        [.. lines.SelectMany(line => line.Warnings).Distinct().Select(warning => ("", warning))];
}
