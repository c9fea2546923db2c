namespace Bloch;

/// <summary>
/// Covers the differing parts of a stretch with wide nodes. Each takes the waves of a supercell whose atoms are the
/// stretch's wherever its hat is not zero.
/// </summary>
internal sealed class SupercellPlanner
{
    // eV. A cell is a lead's if no differing atom's potential is this strong in it. What is left of it acts only
    // where a hat is small.
    private const double WeakPotential = 1;

    // Å. One node spans a lone defect up to this length.
    private const double LongestDefect = 22;

    // Å. A longer part, or a junction, takes a row of nodes whose hats are flat for about this length.
    private const double LongestFlat = 9;

    // Supercells are the same if their coordinates in Å agree to so many decimals.
    private const int KeyDecimals = 5;

    // The wave numbers in the integral that turns a form factor into a potential.
    private const int FormFactorPoints = 1000;

    // The reach of a potential is sought at so many radii in each Å.
    private const int RadiiPerAngstrom = 10;

    // Å. The least reach that a potential is given.
    private const int ShortestReach = 1;

    // Å. The greatest reach that a potential is given.
    private const int LongestReach = 6;

    // Å. A supercell that cannot close on itself is a piece with this gap to its image.
    private const double Gap = 1;

    private readonly WireStretch stretch;
    private readonly PseudopotentialSet potentials;
    private readonly PlaneWaveOptions options;

    // Å. The largest distance at which the potential of any atom is still strong.
    private readonly double margin;

    // The z of the planes between the cells, Å.
    private readonly double[] planes;

    // The atoms in order of z, each with its number in the stretch.
    private readonly (Atom Atom, int Index)[] atoms;
    private readonly Dictionary<string, PlaneWaveHamiltonian> supercells = [];

    public SupercellPlanner(WireStretch stretch, PseudopotentialSet potentials, PlaneWaveOptions options)
    {
        this.stretch = stretch;
        this.potentials = potentials;
        this.options = options;
        planes = stretch.Layout.Planes;
        atoms = [.. stretch.Atoms.Select((atom, index) => (atom, index)).OrderBy(entry => entry.atom.Position.Z)];

        // This refuses an element that has no potential.
        potentials.ElectronsOf(stretch.Atoms, () => "Add a potential with PseudopotentialSet.With.");

        // The potential joins plane waves that are up to a diameter of their sphere apart.
        var cutoff = options.Cutoff ?? potentials.Cutoff;
        double largestWaveNumber = 2 * Math.Sqrt(cutoff.ElectronVolts / Constants.Kinetic);
        var elements = stretch.Atoms.Select(atom => atom.Element).Distinct();
        margin = elements.Max(element => Reach(potentials.Potentials[element], largestWaveNumber));
    }

    public StretchPlan Plan()
    {
        var source = new PlaneWaveHamiltonian(stretch.Source, potentials, options);
        var drain = stretch.Drain == stretch.Source ? source : new(stretch.Drain, potentials, options);
        Element RampOver(int cell) => Element.Ramp(planes[cell + 1] - planes[cell]);
        var wideNodes = DifferingRuns().SelectMany(WideNodes);
        var (nodes, cells) = StretchPlan.Cut(stretch, wideNodes, [source, drain], RampOver);

        var (from, to) = stretch.DifferingPart ?? default;
        var nearDifferingPart = Between(from.Angstroms - margin, to.Angstroms + margin);
        var warnings = BondingWarnings.Of(stretch.Bonding, potentials, [.. nearDifferingPart.Select(a => a.Index)]);
        return new(stretch, nodes, cells, element => potentials.Potentials[element].Electrons, [.. warnings])
        {
            Finer = () => FinerPlan(source, drain),
        };
    }

    /// <summary>The greatest distance, from 1 to 6 Å, at which a potential is not weak.</summary>
    private static double Reach(Pseudopotential potential, double largestWaveNumber)
    {
        // V(r) = ∫ q v(q) sin(qr) dq / (2π² r), for the form factor v.
        double step = largestWaveNumber / FormFactorPoints;
        double[] terms = new double[FormFactorPoints];
        for (int i = 0; i < terms.Length; i++)
        {
            double q = i * step;
            terms[i] = q * potential.FormFactor(q) * step;
        }

        double PotentialAt(double radius)
        {
            double sum = 0;
            for (int i = 0; i < terms.Length; i++)
            {
                sum += terms[i] * Math.Sin(i * step * radius);
            }

            return sum / (2 * Math.PI * Math.PI * radius);
        }

        for (int point = LongestReach * RadiiPerAngstrom; point > ShortestReach * RadiiPerAngstrom; point--)
        {
            double radius = (double)point / RadiiPerAngstrom;
            if (Math.Abs(PotentialAt(radius)) > WeakPotential)
            {
                return radius;
            }
        }

        return ShortestReach;
    }

    /// <summary>A text that supercells of the same atoms and size share, so that they are solved once.</summary>
    private static string KeyOf(Crystal crystal, double length, double gap)
    {
        // Adding zero turns −0 into 0.
        static string Text(double value) => InvariantText.Of($"{Math.Round(value, KeyDecimals) + 0.0:F5}");
        static string Describe(Atom atom)
        {
            var at = Cartesian.Of(atom.Position);
            return $"{atom.Element} {Text(at.X)} {Text(at.Y)} {Text(at.Z)}";
        }

        var sortedAtoms = crystal.Atoms.Select(Describe).Order(StringComparer.Ordinal);
        return string.Join(';', sortedAtoms.Append(Text(length)).Append(Text(gap)));
    }

    /// <summary>The plan of the same atoms with a higher cutoff in a larger box.</summary>
    private StretchPlan FinerPlan(PlaneWaveHamiltonian source, PlaneWaveHamiltonian drain)
    {
        var finerSource = source.Finer()!;
        var finerDrain = drain == source ? finerSource : drain.Finer()!;
        var wider = new WireStretch(finerSource.Crystal, finerDrain.Crystal, [.. stretch.Atoms], planes[^1]);
        return new SupercellPlanner(wider, potentials, options with { Cutoff = finerSource.Cutoff }).Plan();
    }

    /// <summary>The unbroken rows of cells that are no lead's.</summary>
    private IEnumerable<(int First, int End)> DifferingRuns()
    {
        int first = 0;
        for (int cell = 0; cell < stretch.Cells; cell++)
        {
            if (stretch.Layout.LeadOf(cell, margin) is not null)
            {
                if (first < cell)
                {
                    yield return (first, cell);
                }

                first = cell + 1;
            }
        }
    }

    /// <summary>The wide nodes that cover such a row, each with the cells over which its hat is flat.</summary>
    private IEnumerable<(int First, int End, NodePlan Node)> WideNodes((int First, int End) run)
    {
        var (first, end) = run;
        double length = planes[end] - planes[first];
        double period = planes[first] - planes[first - 1];
        bool sameWire = stretch.Layout.LeadOf(first - 1, margin: 0) == stretch.Layout.LeadOf(end, margin: 0);
        if (sameWire && length <= Math.Max(LongestDefect, period))
        {
            // The perfect cell under the rising hat is, one supercell on, the one under the falling hat.
            yield return (first, end, Supercell(planes[first - 1], planes[end], gap: 0));
            yield break;
        }

        // Each node takes its flat cells and the one after them, over which it gives way to the next node.
        int cells = end - first + 1;
        double flatCells = Math.Max(1, Math.Round(LongestFlat / period));
        int count = length <= LongestFlat + period ? 1 : (int)Math.Ceiling(cells / (1 + flatCells));
        for (int node = 0; node < count; node++)
        {
            int start = first + (node * cells / count);
            int stop = first + ((node + 1) * cells / count) - 1;
            yield return (start, stop, Supercell(planes[start - 1] - margin, planes[stop + 1] + margin, Gap));
        }
    }

    /// <summary>The node whose supercell holds the atoms in a range of z, and then a gap, all in Å.</summary>
    private NodePlan Supercell(double from, double to, double gap)
    {
        var inside = Between(from, to);
        var shifted = inside.Select(entry => entry.Atom.Shifted(new(0, 0, -from)));
        var crystal = new Crystal(shifted, Length.FromAngstroms(to - from + gap), stretch.Source.CrossSection);
        string key = KeyOf(crystal, to - from, gap);
        try
        {
            if (!supercells.TryGetValue(key, out var supercell))
            {
                supercell = new PlaneWaveHamiltonian(crystal, potentials, options with { Rough = true });
                supercells[key] = supercell;
            }

            return new(supercell, from, IsWide: true);
        }
        catch (InsufficientMemoryException error)
        {
            throw new InsufficientMemoryException(InvariantText.Of(
                $"The region of {inside.Length} atoms from {inside[0].Atom.Name(inside[0].Index)} to " +
                $"{inside[^1].Atom.Name(inside[^1].Index)} is too large. {error.Message}"), error);
        }
    }

    /// <summary>The atoms in a range of z. One on its first plane is inside, and one on its last is not.</summary>
    private (Atom Atom, int Index)[] Between(double from, double to) => atoms[AtomsBefore(from)..AtomsBefore(to)];

    /// <summary>The number of atoms before a plane, by bisection.</summary>
    private int AtomsBefore(double z)
    {
        int low = 0;
        int high = atoms.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (atoms[middle].Atom.Position.Z.Angstroms < z - Crystal.OnPlane)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
