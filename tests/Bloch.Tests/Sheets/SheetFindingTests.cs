namespace Bloch.Tests;

/// <summary>Finding the leads of a sheet from its atoms, against stretches made by editing perfect sheets.</summary>
public class SheetFindingTests
{
    // Å. Each coordinate is displaced by up to this, so an atom by up to 0.0139 Å: just within the default tolerance.
    private const double Noise = 0.008;

    private static readonly Dictionary<string, Crystal> Sheets = new()
    {
        ["gapped"] = GappedSheet.Crystal,
        ["zigzag graphene"] = Crystal.Graphene((1, 0)),
        ["silicon"] = Crystal.SiliconFilm(4, (1, 0)),
    };

    public static TheoryData<string> Materials => [.. Sheets.Keys];

    [Theory]
    [MemberData(nameof(Materials))]
    public void Shuffled_and_wrapped_atoms_give_the_edited_stretch(string material)
    {
        var built = WithLineDefect(Sheets[material], 16);
        var found = WireStretch.FromSheetAtoms(Scrambled(built, seed: 1), Width(built));
        Assert.Same(found.Source, found.Drain);
        AssertSame(built, found, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Materials))]
    public void Atoms_that_are_displaced_within_the_tolerance_are_moved_into_the_leads(string material)
    {
        var built = WithLineDefect(Sheets[material], 16);
        for (int seed = 1; seed <= 20; seed++)
        {
            var found = WireStretch.FromSheetAtoms(Scrambled(built, seed, Noise), Width(built));
            Assert.Same(found.Source, found.Drain);

            // Atoms are compared from the defect, so two displacements add up.
            AssertSame(built, found, 0.03);
        }
    }

    [Theory]
    [MemberData(nameof(Materials))]
    public void A_supercell_gives_its_line_defect_once_wherever_it_lies(string material)
    {
        var sheet = Sheets[material];
        var built = WithLineDefect(sheet, 16);
        var length = 6 * sheet.Period;
        var from = built.Centre - (length / 2) + Angstroms(0.01);
        Atom[] atoms = [.. built.Atoms.Where(atom => atom.Position.Z >= from && atom.Position.Z < from + length)];
        double[] places = [0.01, 0.5, 0.9];
        foreach (double place in places)
        {
            var shift = (place * length) - built.Centre;
            var shifted = atoms.Select(atom => Moved(atom, 0, 0, shift.Angstroms));
            var found = WireStretch.FromSupercell(new Crystal(shifted, length, sheet.CrossSection));
            Assert.Same(found.Source, found.Drain);
            AssertSame(built, found, 1e-9);
        }
    }

    [Theory]
    [InlineData("gapped", 0)]
    [InlineData("gapped", Noise)]
    [InlineData("silicon", 0)]
    [InlineData("silicon", Noise)]
    public void A_lateral_junction_has_both_its_sheets_as_leads(string material, double noise)
    {
        var source = Sheets[material];
        var drain = material == "gapped" ? Crystal.Graphene((1, 2)) : WithPhosphorusForSilicon(source);

        // The junction is far from the middle, and the two films have their hydrogen in common.
        var built = WireStretch.Join(source, drain).Extended(8, 0);
        var found = WireStretch.FromSheetAtoms(Scrambled(built, seed: 2, noise), Width(built));
        Assert.Equal(Formula(source), Formula(found.Source));
        Assert.Equal(Formula(drain), Formula(found.Drain));
        Assert.True(found.Drain.IsSheet);
        Within(1e-9 + noise, [(found.Source.Period - source.Period).Angstroms]);
        Within(1e-9 + noise, [(found.Drain.Period - drain.Period).Angstroms]);
        Within(1e-9 + (4 * noise), AboutJunction(built), AboutJunction(found));
        Assert.InRange((found.Centre - Junction(found)) / source.Period, -0.5, 0.5);
        var (from, to) = found.DifferingPart!.Value;
        Assert.InRange((to - from) / source.Period, 0.5, 2.01);
    }

    [Fact]
    public void The_two_sheets_of_a_junction_may_have_different_periods()
    {
        var source = GappedSheet.Crystal;
        var strained = source.Atoms.Select(atom => Moved(atom, 0, 0, 0.03 * atom.Position.Z.Angstroms));
        var built = WireStretch.Join(source, new(strained, 1.03 * source.Period, source.CrossSection));
        var found = WireStretch.FromSheetAtoms(Scrambled(built, seed: 5), Width(built));
        Within(1e-9, [4.26, 1.03 * 4.26], [found.Source.Period.Angstroms, found.Drain.Period.Angstroms]);
    }

    [Fact]
    public void A_supercell_that_is_several_cells_wide_keeps_its_width_and_its_one_vacancy()
    {
        var narrow = WireStretch.Of(GappedSheet.Crystal, 5);
        var width = Width(narrow);
        var atoms = Enumerable.Range(0, 3)
            .SelectMany(i => narrow.Atoms.Select(a => Moved(a, i * width.Angstroms, 0, 0)));
        var box = CrossSection.OfSheet(3 * width, narrow.Source.CrossSection.Height);
        var found = WireStretch.FromSupercell(new Crystal(atoms.Skip(1), narrow.Length, box));
        Assert.Equal(3 * width, Width(found));
        Assert.Equal(12, found.Source.Atoms.Count);
        Assert.Equal((12 * found.Cells) - 1, found.Atoms.Count);
    }

    [Fact]
    public void A_mirror_through_the_defect_becomes_the_plane_x_0()
    {
        var perfect = WireStretch.Of(GappedSheet.Crystal, 12);
        var built = perfect.WithElement(perfect.AtomNear(Position.FromAngstroms(0, 0, 25)), "P");
        var found = WireStretch.FromSheetAtoms(Scrambled(built, seed: 3), Width(built));
        double x = found.Atoms.Single(atom => atom.Element == "P").Position.X.Angstroms;
        Within(1e-9, [Math.IEEERemainder(x, Width(built).Angstroms / 2)]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_found_line_defect_transmits_what_the_edited_one_does()
    {
        var perfect = WireStretch.Of(GappedSheet.Crystal, 12);
        int atom = perfect.AtomNear(Position.FromAngstroms(0, 0, 25));
        var built = perfect.WithAtomAt(atom, Moved(perfect.Atoms[atom], 0, 0, 0.15).Position);
        var found = WireStretch.FromSheetAtoms(Scrambled(built, seed: 4), Width(built));
        static TransmissionPoint InConductionBand(WireStretch stretch)
        {
            var options = new BlochBasisOptions { Sheet = new() { Tolerance = 0.5, Temperature = Kelvins(2000) } };
            var cutoff = new PlaneWaveOptions { Cutoff = Energy.FromRydbergs(20) };
            var basis = StretchBasis.Compute(new(stretch, GappedSheet.Potentials(0.01), cutoff), options);
            return new OpenSystem(basis.Cover(Window(-0.1, 0.6)).InAxialPotential(_ => default)).At(0.1);
        }

        static double Best(TransmissionPoint point) => point.ByWaveVector.Max(k => k.Transmission);
        double expected = Best(InConductionBand(built));
        Assert.InRange(expected, 0.05, 0.98);

        // The two are cut into cells at other planes, so they agree only as far as the cutoff is converged.
        Within(1e-3, [Best(InConductionBand(found)) - expected]);
    }

    [Fact]
    public void Atoms_that_make_no_sheet_are_refused_with_the_cure()
    {
        var built = WithLineDefect(GappedSheet.Crystal, 16);
        var atoms = built.Atoms;
        var width = Width(built);
        static void Refused(IEnumerable<Atom> atoms, Length width, params string[] phrases) =>
            Refuses<ArgumentException>(() => WireStretch.FromSheetAtoms(atoms, width), phrases);

        Refused(atoms, width / 10, "0.245951 Å", "unit");
        Refused(atoms, Angstroms(10), "10 Å", "no bonds join");
        Refused([.. atoms, Moved(atoms[4], width.Angstroms, 0, 0)], width, "atom 5 ", "modulo the width");
        Refused(atoms.Where(atom => atom.Position.Z > built.Centre - Angstroms(5)), width, "does not repeat", "sheet");
        var inPlaneXY = atoms.Select(a => a with { Position = new(a.Position.X, a.Position.Z, a.Position.Y) });
        Refused(inPlaneXY, width, "current runs along z");
        Refuses<ArgumentException>(() => WireStretch.FromSupercell(GappedSheet.Crystal), "two periods", "sheet");
    }

    private static Length Width(WireStretch stretch) => stretch.Source.CrossSection.Width;

    private static string Formula(Crystal crystal) => string.Concat(crystal.Atoms.Select(a => a.Element).Order());

    private static Atom Moved(Atom atom, double x, double y, double z)
    {
        var at = atom.Position;
        return atom with { Position = new(at.X + Angstroms(x), at.Y + Angstroms(y), at.Z + Angstroms(z)) };
    }

    /// <summary>A sheet with one atom replaced by phosphorus, which is moved off its site and off any mirror.</summary>
    private static WireStretch WithLineDefect(Crystal sheet, int cells)
    {
        var perfect = WireStretch.Of(sheet, cells);
        int atom = perfect.AtomNear(new(default, default, perfect.Length / 2));
        return perfect.WithElement(atom, "P").WithAtomAt(atom, Moved(perfect.Atoms[atom], 0.1, 0.05, 0.08).Position);
    }

    /// <summary>The atoms shuffled and moved together, then each by whole widths and by a noise in Å.</summary>
    private static Atom[] Scrambled(WireStretch stretch, int seed, double noise = 0)
    {
        var random = new Random(seed);
        double Jitter() => noise * ((2 * random.NextDouble()) - 1);
        double Widths() => random.Next(-2, 3) * Width(stretch).Angstroms;
        Atom[] atoms = [.. stretch.Atoms.Select(a => Moved(a, 0.37 + Widths() + Jitter(), 7 + Jitter(), Jitter() - 9))];
        random.Shuffle(atoms);
        return atoms;
    }

    private static Crystal WithPhosphorusForSilicon(Crystal film) => new(
        film.Atoms.Select(a => a.Element == "Si" ? a with { Element = "P" } : a), film.Period, film.CrossSection);

    /// <summary>The z of the first atom of an element that the source lacks.</summary>
    private static Length Junction(WireStretch stretch) => stretch.Atoms
        .Where(atom => stretch.Source.Atoms.Count(atom.Element) == 0)
        .Min(atom => atom.Position.Z);

    /// <summary>The z of the atoms within 10 Å of a junction, counted from there.</summary>
    private static IEnumerable<double> AboutJunction(WireStretch stretch)
    {
        var junction = Junction(stretch);
        return stretch.Atoms.Select(a => (a.Position.Z - junction).Angstroms).Where(z => Math.Abs(z) < 10).Order();
    }

    /// <summary>Asserts that two stretches have the same lead, and the same atoms about their phosphorus.</summary>
    private static void AssertSame(WireStretch built, WireStretch found, double tolerance)
    {
        Assert.True(found.Source.IsSheet);
        Assert.Equal(Width(built), Width(found));
        Assert.Equal(Formula(built.Source), Formula(found.Source));
        Within(tolerance / 10, [(found.Source.Period - built.Source.Period).Angstroms]);
        Within(tolerance, [(found.Source.CrossSection.Height - built.Source.CrossSection.Height).Angstroms]);
        Assert.Equal(found.Cells * found.Source.Atoms.Count, found.Atoms.Count);

        // Nothing but the defect differs from the leads. It may lie across the plane between two cells.
        var builtDefect = built.Atoms.Single(atom => atom.Element == "P").Position;
        var defect = found.Atoms.Single(atom => atom.Element == "P").Position;
        var (from, to) = found.DifferingPart!.Value;
        Assert.InRange(defect.Z.Angstroms, from.Angstroms, to.Angstroms);
        Assert.InRange((to - from) / found.Source.Period, 0.99, 2.01);
        Within(tolerance, [((found.Centre - defect.Z) - (built.Centre - builtDefect.Z)).Angstroms]);

        double Distance(Position inBuilt, Position inFound)
        {
            double x = (inBuilt.X - builtDefect.X - (inFound.X - defect.X)).Angstroms;
            double y = (inBuilt.Y - builtDefect.Y - (inFound.Y - defect.Y)).Angstroms;
            double z = (inBuilt.Z - builtDefect.Z - (inFound.Z - defect.Z)).Angstroms;
            return double.Hypot(Math.IEEERemainder(x, Width(built).Angstroms), double.Hypot(y, z));
        }

        double Miss(Atom atom) => found.Atoms
            .Where(other => other.Element == atom.Element)
            .Min(other => Distance(atom.Position, other.Position));
        var nearDefect = built.Atoms.Where(atom => Math.Abs((atom.Position.Z - builtDefect.Z).Angstroms) < 14);
        Within(tolerance, nearDefect.Select(Miss));
    }
}
