using System.Text;
using static System.FormattableString;
using static Bloch.Poisson.Tests.Problems;

namespace Bloch.Poisson.Tests;

/// <summary>Meshes read from .node and .ele files that the tests write themselves.</summary>
public sealed class OwnMeshTests : IDisposable
{
    private static readonly double[] X = [0, 3, 7], Y = [0, 2.3, 4, 6.1, 10], Z = [0, 5, 9];
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    /// <summary>Six tetrahedra to a brick, around one of its four diagonals.</summary>
    private static Tetrahedra Split(double[] x, double[] y, double[] z, int diagonal = 0)
    {
        int[][] paths = [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]];
        return new Tetrahedra(
            [.. from w in z from u in x from v in y from t in new[] { u, v, w } select t],
            [.. from k in Enumerable.Range(0, z.Length - 1) from i in Enumerable.Range(0,
                x.Length - 1) from j in Enumerable.Range(0, y.Length - 1)
                from path in paths from step in path let c = step ^ diagonal
                select ((k + (c >> 2)) * x.Length + i + (c & 1)) * y.Length + j + (c >> 1 & 1)]);
    }

    private static (string Node, string Ele) Text(Tetrahedra mesh, int first = 1, double unit = 1) => (
        $"{mesh.NodeCount} 3 0 0\n" + string.Concat(mesh.Coordinates.Chunk(3)
            .Select((p, n) => Invariant($"{n + first} {p[0] / unit} {p[1] / unit} {p[2] / unit}\n"))),
        $"{mesh.Count} 4 0\n" + string.Concat(mesh.Corners.Chunk(4)
            .Select((c, e) => $"{e + first} {string.Join(' ', c.Select(n => n + first))}\n")));

    private TetGenFileMesher Load((string Node, string Ele) text, Encoding? encoding = null, Length? unit = null)
    {
        string stem = Path.Combine(folder.FullName, "mesh.1");
        File.WriteAllText(stem + ".node", text.Node, encoding ?? Encoding.ASCII);
        File.WriteAllText(stem + ".ele", text.Ele, encoding ?? Encoding.ASCII);
        return TetGenFileMesher.Read(stem + ".node", unit);
    }

    private string Refusal(Tetrahedra mesh, Electrostatics? problem = null) => Assert.Throws<InvalidOperationException>(
        () => With(Load(Text(mesh))).Solve(problem ?? AnalyticTests.Layers, EV(0, 1))).Message;

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 10)]
    public void A_mesh_solves_the_layered_capacitor(int first, double unit) =>
        AnalyticTests.AssertLayers(With(Load(Text(Split(X, Y, Z), first, unit), unit: A(unit)))
            .Solve(AnalyticTests.Layers, EV(0, 1)));

    [Fact]
    public void The_built_in_matrix_is_the_mean_of_the_four_splits_into_tetrahedra()
    {
        static double[] Dense(SparseRows m) =>
            [.. from i in Enumerable.Range(0, m.RowCount) from j in Enumerable.Range(0, m.RowCount)
            select m.ColumnsOf(i).IndexOf(j) is >= 0 and int at ? m.ValuesOf(i)[at] : 0];
        var splits = Enumerable.Range(0, 4).Select(d => Dense(new UnstructuredMesh(AnalyticTests.Layers, Mirrors.None,
            Split(X, Y, Z, d), 0, "").Stiffness())).ToList();
        double[] tensor = Dense(new TensorMesh(AnalyticTests.Layers, Mirrors.None, X, Y, Z).Stiffness());
        Assert.InRange(Distance(tensor, [.. tensor.Select((_, n) => splits.Average(s => s[n]))]), 0, 1e-11);
    }

    [Fact]
    public void Tetrahedra_converge_at_second_order()
    {
        var problem = Electrostatics.In(Box(0, 8, 0, 8, 0, 8), 1).WithGate("plate", Box(0, 8, 0, 8, 0, 0));
        static double Exact(Position p) =>
            double.CosPi(p.X.Angstroms / 8) * double.CosPi(p.Y.Angstroms / 8) * double.SinPi(p.Z.Angstroms / 16);
        double Error(int n)
        {
            double[] axis = [.. Steps(0, 8, n).Select(t => t.Angstroms + 0.5 * double.SinPi(t.Angstroms / 4))];
            var solution = With(Load(Text(Split(axis, axis, axis))))
                .Solve(problem.WithDoping(p => PerA3(-2.25 * Math.PI * Math.PI / 64 * Exact(p) / Coulomb)), EV(0));
            var random = new Random(2);
            return Math.Sqrt(Enumerable.Range(0, 2000)
                .Select(_ => P(8 * random.NextDouble(), 8 * random.NextDouble(), 8 * random.NextDouble()))
                .Average(p => Math.Pow(solution.PotentialAt(p).ElectronVolts - Exact(p), 2)));
        }

        Assert.InRange(Math.Log2(Error(10) / Error(20)), 1.85, 2.15);
    }

    [Fact]
    public void Charge_between_the_nodes_is_conserved_and_screens_consistently()
    {
        var problem = AnalyticTests.Layers.WithDonors(Box(0.7, 5.9, 2.9, 5.3, 1.1, 8.2), PerA3(1e-3));
        var grid = new ChargeGrid(Steps(1, 6, 5), Steps(2.5, 6, 7), Steps(0, 9, 6));
        var random = new Random(5);
        double[] Draw(double scale) => [.. Enumerable.Range(0, grid.Count).Select(_ => scale * random.NextDouble())];
        double[] electrons = Draw(0.01), screening = Draw(0.1);
        var system = (PoissonSystem)With(Load(Text(Split(X, Y, Z)))).Discretise(problem, grid);
        var load = new PoissonLoad { Gates = EV(0.2, -0.1), Tolerance = EV(1e-12)[0] };
        double[] u = system.Solve(grid, load with { Electrons = electrons, Screening = screening });
        double[] held = [.. electrons.Select((n, j) => n - screening[j] * u[j])];
        Assert.Equal(held.Sum() - 1e-3 * 5.2 * 2.4 * 7.1, system.Solution().GateCharges.Sum(), 1e-9);
        Assert.InRange(Distance(u, system.Solve(grid, load with { Electrons = held })), 0, 1e-9);
    }

    [Fact]
    public void The_inside_of_a_gate_may_be_left_out()
    {
        var problem = Electrostatics.In(Box(0, 7, 0, 14, 0, 9), 1)
            .WithGate("a", Box(0, 7, 0, 0, 0, 9)).WithGate("b", Box(0, 7, 10, 14, 0, 9));
        var solution = With(Load(Text(Split(X, Y, Z)))).Solve(problem, EV(0, 1));
        Assert.Equal(0.5, solution.At(1, 5, 1), 1e-8);
        Assert.Equal(1, solution.At(1, 13, 1));
    }

    [Fact]
    public void Files_as_people_save_them_read_like_clean_ones()
    {
        var (node, ele) = Text(Split(X, Y, Z));
        string clean = Load((node, ele)).ToString();
        static string Messy(string text) =>
            "# µm? no, Å\r\n\r\n " + text.Replace(" ", " \t").Replace("\n", " # row\r\n")
                .Replace("2.3", "+0.23D1") + "\r\n\u001a";
        static string Marked(string text, string header, string more) =>
            header + "\n" + text[(text.IndexOf('\n') + 1)..].Replace("\n", more + "\n");
        Encoding[] encodings =
            [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, Encoding.Latin1];
        Assert.All(encodings, encoding => Assert.Equal(clean, Load((Messy(node), Messy(ele)), encoding).ToString()));
        Assert.Equal(clean,
            Load((Marked(node, "45 3 1 1", " 0.5 -1"), Marked(ele, "96 10 1", " 1 1 1 1 1 1 7.0"))).ToString());
        Assert.Equal(clean, Load((node.Replace(' ', ','), ele.Replace(" ", ", ").Replace("\n", ",\n"))).ToString());
        Assert.Equal(clean, TetGenFileMesher.Read(Path.Combine(folder.FullName, "mesh.1")).ToString());
        Assert.NotEqual(clean, Load((node.Replace("2.3", "2.4"), ele)).ToString());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Utf16_without_a_byte_order_mark_is_refused(bool bigEndian)
    {
        var encoding = new UnicodeEncoding(bigEndian, byteOrderMark: false);
        string message = Assert.Throws<InvalidDataException>(() => Load(Text(Split(X, Y, Z)), encoding)).Message;
        Assert.Contains("node, line 1: this is not text", message);
        Assert.Contains("UTF-8", message);
    }

    [Theory]
    [InlineData("2 0 2.3 0", "2 0 2,3 0", "node, line 3: there are 5 fields where the header asks for 4. Spaces and")]
    [InlineData("2 0 2.3 0", "2 0 NaN 0", "node, line 3: 'NaN'")]
    [InlineData("2 0 2.3 0", "2 0 2.3", "node, line 3: there are 3 fields")]
    [InlineData("2 0 2.3 0", "7 0 2.3 0", "node, line 3: node 7 stands where node 2")]
    [InlineData("45 3 0 0", "2000000000 3 0 0", "node, line 46: the file ends after 45 of the 2000000000")]
    [InlineData("45 3 0 0", "44 3 0 0", "node, line 46: there is more")]
    [InlineData("45 3 0 0", "45 2 0 0", "node, line 1: the header gives 2 dimensions")]
    [InlineData("96 4 0", "96 3 0", "ele, line 1: the header gives 3 nodes")]
    [InlineData("1 1 6 7 22", "1 1 6 7 46", "ele, line 2: there is no node 46")]
    [InlineData("1 1 6 7 22", "1 1 6 7 2", "ele, line 2: element 1 is flat")]
    public void A_broken_file_is_refused_with_its_line(string from, string to, string expected)
    {
        var (node, ele) = Text(Split(X, Y, Z));
        Assert.Contains("mesh.1." + expected,
            Assert.Throws<InvalidDataException>(() => Load((node.Replace(from, to), ele.Replace(from, to)))).Message);
    }

    [Fact]
    public void A_mutated_file_gives_the_right_answer_or_a_refusal()
    {
        var ((node, ele), random) = (Text(Split(X, Y, Z)), new Random(7));
        string Mutate(string text) => random.Next(text.Length) is var at
            ? text[..at] + "0123456789 \n#-.e\0"[random.Next(17)] + text[(at + random.Next(2))..] : "";
        for (int trial = 0; trial < 400; trial++)
        {
            var failure = Record.Exception(() =>
                Assert.Equal(0.5, With(Load(trial % 2 == 0 ? (Mutate(node), ele) : (node, Mutate(ele))))
                .Solve(Electrostatics.In(Box(0, 7, 0, 10, 0, 9), 1)
                    .WithGate("a", Box(0, 7, 0, 0, 0, 9)).WithGate("b", Box(0, 7, 10, 10, 0, 9)), EV(0, 1))
                        .At(2, 5, 3), 1e-4));
            Assert.True(failure is null or InvalidDataException
                || failure.Message.StartsWith("The mesh ", StringComparison.Ordinal), failure?.ToString());
        }
    }

    [Fact]
    public void A_mesh_that_does_not_fit_the_problem_is_refused()
    {
        var good = Split(X, Y, Z);
        Assert.Contains("outside the box", Refusal(Split([0, 3, 70], Y, Z)));
        Assert.Contains("outer face inside the box", Refusal(Split([0, 0.3, 0.7], Y, Z)));
        Assert.Contains("a hole", Refusal(good with { Corners = good.Corners[4..] }));
        Assert.Contains("overlap", Refusal(good with { Corners = [.. good.Corners, .. good.Corners[..4]] }));
        Assert.Contains("a crack", Refusal(new(
            [.. good.Coordinates, .. good.Coordinates], [.. good.Corners.Select((n, i) => i < 192 ? n : n + 45)])));
        Assert.Contains("does not follow the dielectric", Refusal(Split(X, [0, 3, 7, 10], Z)));
        var bare = Electrostatics.In(Box(0, 7, 0, 10, 0, 9), 1).WithGate("a", Box(0, 7, 0, 0, 0, 9));
        Assert.Contains("does not follow gate 'b'", Refusal(good, bare.WithGate("b", Box(0, 7, 10, 10, 0, 6))));
        Assert.Contains("round doped region",
            Assert.Throws<InvalidOperationException>(() => With(Load(Text(Split([-7, 7], [-7, 7], Z)))).Solve(
            Electrostatics.In(Box(-7, 7, -7, 7, 0, 9), 1)
                .WithGate("a", Box(-7, 7, -7, 7, 0, 0))
                    .WithDonors(Region.Cylinder(A(1), A(0), A(9)), PerA3(1)), EV(0))).Message);
        Assert.Contains("absent.node", Assert.Throws<FileNotFoundException>(
            () => TetGenFileMesher.Read(Path.Combine(folder.FullName, "absent"))).Message);
    }
}
