using Bloch.Numerics;

namespace Bloch;

/// <summary>Puts a model into a potential that a user gives as a function.</summary>
internal static class GivenPotential
{
    // Å. The length that one Gauss rule along the wire spans.
    private const double LongestSlice = 1.1;

    // Å. The same if the potential jumps within a cell.
    private const double SliceAtJumps = 0.05;

    // eV. A change between neighbouring planes that counts as a jump.
    private const double Jump = 0.05;

    // A sheet's potential is compared with that at this share of its width. Any place of no symmetry would do.
    private const double ProbeShare = 0.31;

    // eV. The two may differ by this much.
    private const double UniformTolerance = 1e-9;

    // eV. A potential has a mirror if averaging over it changes no value by this much.
    private const double MirrorTolerance = 1e-12;

    /// <summary>For a potential that is uniform across the device.</summary>
    public static DeviceHamiltonian AlongAxis(DeviceModel model, Func<Length, Energy> potential, RunControl control)
    {
        control.Report(Stage.Coupling, "Preparing for a potential that varies along the wire");
        var shapes = CellShapes.OfPlanes(model, LongestSlice);
        var values = OnPlanes(model, shapes, potential);
        if (HasJump(values))
        {
            shapes = CellShapes.OfPlanes(model, SliceAtJumps);
            values = OnPlanes(model, shapes, potential);
        }

        return new GridProjector(model, shapes, control).Project(values, control).RefinedIfSteep(control);
    }

    /// <summary>For any potential. The mirrors that it shares with the model are kept.</summary>
    public static DeviceHamiltonian InSpace(DeviceModel model, Func<Position, Energy> potential, RunControl control)
    {
        var crystal = model.Source.Crystal;
        FoldedGrid GridWith(Mirrors mirrors) =>
            new(model.Atoms ?? crystal.Atoms, crystal.CrossSection, model.Planes, FoldedGrid.DefaultSpacing, mirrors);

        var nodes = GridWith(Mirrors.None).Unfolded(model);
        double[] values = [.. Enumerable.Range(0, nodes.Count).Select(node => potential(nodes[node]).ElectronVolts)];
        if (nodes.SpansSheet)
        {
            RequireUniformAcross(nodes, values, crystal.CrossSection.Width, potential);
        }

        var grid = GridWith(model.Mirrors & MirrorsOf(nodes, values));
        var folded = grid.ByCell(grid.Fold.Fold(values, amount: false));
        return GridProjector.OnGrid(model, grid, control).Project(folded, control).RefinedIfSteep(control);
    }

    /// <summary>A potential on the planes of some shapes, with a row for each cell.</summary>
    private static Dense OnPlanes(DeviceModel model, CellShapes shapes, Func<Length, Energy> potential)
    {
        var values = Dense.Real(model.Cells.Length, shapes.Z.Length);
        for (int cell = 0; cell < values.Rows; cell++)
        {
            for (int plane = 0; plane < values.Columns; plane++)
            {
                double z = model.Planes[cell] + (shapes.Z[plane] * model.Cells[cell].Length);
                values[cell, plane] = potential(Length.FromAngstroms(z)).ElectronVolts;
            }
        }

        return values;
    }

    private static bool HasJump(Dense values)
    {
        for (int cell = 0; cell < values.Rows; cell++)
        {
            for (int plane = 1; plane < values.Columns; plane++)
            {
                if (Math.Abs(values[cell, plane] - values[cell, plane - 1]) >= Jump)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static void RequireUniformAcross(
        ChargeGrid nodes, double[] values, Length width, Func<Position, Energy> potential)
    {
        var aside = ProbeShare * width;
        foreach (var (node, value) in values.Index())
        {
            var probe = nodes[node] with { X = aside };
            double difference = potential(probe).ElectronVolts - value;
            if (Math.Abs(difference) > UniformTolerance)
            {
                throw Guard.Bad(nameof(potential),
                    $"The potential varies across the sheet. Give one of y and z alone.");
            }
        }
    }

    /// <summary>The mirrors under which values on a grid are even.</summary>
    private static Mirrors MirrorsOf(ChargeGrid nodes, double[] values)
    {
        Mirrors IfEven(Mirrors mirror)
        {
            var fold = new MirrorFold(nodes.X.Count, nodes.Y.Count, mirror);
            double[] even = fold.Unfold(fold.Fold(values, amount: false), amount: false);
            return Blas.Distance(values, even) < MirrorTolerance ? mirror : Mirrors.None;
        }

        return IfEven(Mirrors.X) | IfEven(Mirrors.Y);
    }
}
