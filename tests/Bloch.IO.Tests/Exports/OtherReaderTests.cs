namespace Bloch.IO.Tests;

/// <summary>h5py, ASE, meshio and Python's csv read what Bloch writes.</summary>
[Trait("Category", "Slow")]
public sealed class OtherReaderTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void H5py_reads_the_store()
    {
        using var folder = new Folder();
        var point = Tiny.SweepTightly(folder)[1];
        var result = Python.Read("h5py", folder.Path, """
            import glob
            for name in glob.glob(path + '/**/*.h5', recursive=True):
                h5py.File(name).visititems(lambda _,
                    item: (item[()], None)[1] if isinstance(item, h5py.Dataset) else None)
            f = h5py.File(glob.glob(path + '/points/vg+0.200_vd+0.100_*.h5')[0])
            result = {name: f[name][()] for name in ['gates/0', 'current', 'steps', 'conduction_edge', 'potential',
                'x', 'y', 'z']}
            result['about'] = [str(f.attrs['format_version']), f['inputs/temperature'].asstr()[()],
                f['gates/0'].attrs['name']]
            result['units'] = [f[name].attrs['unit'] for name in ['current', 'potential', 'x']]
            result['electrons'] = f['net_electrons'][()].sum()
            result['lowest'] = min(h5py.File(name)['energies'][0] for name in glob.glob(path + '/waves/*.h5'))
            """);
        Assert.Equal(["2", "300 K", "gate"], result.Get<string[]>("about"));
        Assert.Equal(["A", "eV", "angstrom"], result.Get<string[]>("units"));
        Assert.Equal((0.2, point.Current.Amperes, point.Steps),
            (result.Get<double>("gates/0"), result.Get<double>("current"), result.Get<int>("steps")));
        Assert.Equal(point.Hamiltonian.Edges.Select(e => e.Conduction.ElectronVolts),
            result.Get<double[]>("conduction_edge"));
        double[] x = result.Get<double[]>("x"), y = result.Get<double[]>("y"), z = result.Get<double[]>("z");
        Assert.Equal(
            from k in z from i in x from j in y select point.PotentialAt(Position.FromAngstroms(i, j, k)).ElectronVolts,
            result.Get<double[][][]>("potential").SelectMany(plane => plane).SelectMany(line => line), (a, b) =>
                Math.Abs(a - b) < 1e-5);
        var open = new OpenSystem(point);
        Assert.Equal(open.Electrons(point.Reservoirs).PerCell.Sum() - open.Holes(point.Reservoirs).PerCell.Sum(),
            result.Get<double>("electrons"), 1e-3);
        var ribbon = new PlaneWaveHamiltonian(Tiny.Device.Crystal, PseudopotentialSet.Kurokawa, Tiny.PlaneWaves);
        Assert.Equal(ribbon.Solve(0, 1).Energies[0].ElectronVolts, result.Get<double>("lowest"), 1e-5);
    }

    [Fact]
    public void Ase_reads_a_cube_with_its_atoms_and_axes()
    {
        var crystal = Tiny.Device.Crystal;
        Export.Cube(folder["u.cube"], Fields.Potential(Fields.Grid(), Fields.AwkwardName), crystal);
        var result = Python.Read("ase", folder["u.cube"], """
            import ase.io.cube, ase.units
            cube = ase.io.cube.read_cube(open(path))
            atoms = cube['atoms']
            result = dict(data=cube['data'] * ase.units.Hartree, origin=cube['origin'], cell=atoms.cell.lengths(),
                          symbols=atoms.get_chemical_symbols(), positions=atoms.positions)
            """);
        static bool Near(double a, double b) => Math.Abs(a - b) < 1e-5 * (1 + Math.Abs(a));
        Assert.Equal([-1, -2, 0], result.Get<double[]>("origin"), Near);
        Assert.Equal([3 * 0.5, 4 * 1.25, 7 * 1.42], result.Get<double[]>("cell"), Near);
        var grid = Fields.Grid();
        Assert.Equal(
            from x in grid.X
            from y in grid.Y
            from z in grid.Z
            select Fields.Ramp(x.Angstroms, y.Angstroms,
                z.Angstroms),
            result.Get<double[][][]>("data").SelectMany(plane => plane).SelectMany(line => line), Near);

        // The grid spans two periods, and no atom lies on its ends.
        var atoms = result.Get<string[]>("symbols").Zip(result.Get<double[][]>("positions")).ToArray();
        Assert.Equal(2 * crystal.Atoms.Count, atoms.Length);
        Assert.All(atoms, a => Assert.InRange(a.Second[2], 0, 8.52));
        Assert.All(crystal.Atoms, atom =>
            Assert.Equal(2, atoms.Count(a => a.First == atom.Element && Near(a.Second[0], atom.Position.X.Angstroms)
            && Near(0, Math.IEEERemainder(a.Second[2] - atom.Position.Z.Angstroms, 4.26)))));
    }

    [Fact]
    public void A_cube_of_the_density_holds_the_devices_electrons()
    {
        var point = Tiny.Points[2];
        var electrons = new OpenSystem(point).Electrons(point.Reservoirs);
        var grid = new ChargeGrid(Fields.Axis(-7.25, 0.25, 59), Fields.Axis(-4.75, 0.25, 39),
            Fields.Axis(0.1775, 0.355, 96));
        Export.Cube(folder["n.cube"], GridField.Density("electrons", grid, electrons.OnGrid(grid)),
            point.Device.Crystal);
        var result = Python.Read("ase", folder["n.cube"], """
            import ase.io.cube, ase.units
            data, atoms = ase.io.cube.read_cube_data(path)
            result = dict(electrons=data.mean() * atoms.get_volume() / ase.units.Bohr**3,
                formula=atoms.get_chemical_formula())
            """);
        Assert.Equal("C80H32", result.Get<string>("formula"));
        Assert.Equal(1, result.Get<double>("electrons") / electrons.PerCell.Sum(), 0.01);
    }

    [Theory]
    [InlineData(3, 4, 7, "hexahedron", 2 * 3 * 6, 0.5 * 1.25 * 1.42)]
    [InlineData(3, 1, 7, "quad", 2 * 6, 0.5 * 1.42)]
    [InlineData(1, 1, 7, "line", 6, 1.42)]
    public void Meshio_reads_a_vtu(int nx, int ny, int nz, string type, int cells, double size)
    {
        var grid = Fields.Grid(nx, ny, nz);
        Export.Vtu(folder["u.vtu"], Fields.Potential(grid, Fields.AwkwardName),
            GridField.Density("n", grid, Enumerable.Repeat(Concentration.FromPerCubicNanometre(2), grid.Count)));
        var result = Python.Read("meshio", folder["u.vtu"], """
            import numpy
            mesh = meshio.read(path)
            p = mesh.points[mesh.cells[0].data]
            edges = [p[:, corner] - p[:, 0] for corner in (1, 3, 4) if corner < p.shape[1]]
            # VTK's order: round the base, then round the top. A hexahedron's volume must be positive.
            assert len(edges) < 2 or numpy.allclose(p[:, 2], p[:, 1] + edges[1])
            assert len(edges) < 3 or numpy.allclose(p[:, 4:], p[:, :4] + edges[2][:, None])
            sizes = numpy.linalg.det(numpy.stack(edges, 1)) if len(edges) == 3 else numpy.prod(
                numpy.linalg.norm(edges, axis=2), 0)
            result = dict(mesh.point_data, points=mesh.points, type=mesh.cells[0].type, sizes=sizes)
            """);
        Assert.Equal(type, result.Get<string>("type"));
        Assert.Equal(Enumerable.Repeat(size, cells), result.Get<double[]>("sizes"), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(result.Get<double[][]>("points").Select(p => Fields.Ramp(p[0], p[1], p[2])),
            result.Get<double[]>($"{Fields.AwkwardName} (eV)"));
        Assert.Equal(Enumerable.Repeat(2e21, grid.Count), result.Get<double[]>("n (cm^-3)"));
    }

    [Fact]
    public void Python_reads_a_curve_with_an_awkward_gate_name()
    {
        var points = SavedSweep.Read(Path.Combine(AppContext.BaseDirectory, "Saving", "Format1")).Points;
        Export.Csv(folder["iv.csv"], points);
        var row = Python.Read("csv", folder["iv.csv"],
            "[result] = csv.DictReader(open(path, encoding='utf-8-sig', newline=''))");
        Assert.Equal(("0", "0.25"),
            (row.Get<string>("gate (V)"), row.Get<string>($"gate {points[0].Bias.NamedGates.Keys.Single()} (V)")));
        Assert.Equal("7.684988832859303E-06", row.Get<string>("current (A)"));
    }
}
