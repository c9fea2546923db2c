using System.Collections.Concurrent;
using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// Any model, with the nodes of its chains reduced to the few functions that a window of energies needs. The checks are
/// those of a Bloch basis: bands, decay and tunnelling. Thread-safe.
/// </summary>
/// <remarks>
/// A model with a defect or a junction stays whole, and so does a chain that has no band in the window.
/// </remarks>
public sealed class ReducedModel : IDeviceSource, IHasSettings
{
    private readonly DeviceModel full;
    private readonly ConcurrentDictionary<(EnergyWindow Window, Accuracy Accuracy), DeviceModel> made = [];

    /// <summary>The reductions of a model that holds all its channels, as one from your own chains does.</summary>
    public ReducedModel(DeviceModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (!model.HasAllChannels || model.Mirrors != Mirrors.None)
        {
            throw Guard.Bad(nameof(model),
                $"This model comes from a Bloch basis, which reduces itself. Ask that basis to cover the window.");
        }

        full = model;
    }

    Settings IHasSettings.Settings => new() { Fingerprints.Of(full), { "reduce", true } };

    /// <inheritdoc/>
    public BandEdges EdgesAt(Contact side) => full.EdgesAt(side);

    /// <summary>The model for a window about the source's mid-gap, which is widened to the band edges.</summary>
    public DeviceModel Cover(EnergyWindow window, RunControl? control = null) =>
        Meeting(window, Accuracy.Default, control ?? RunControl.Default);

    DeviceModel IDeviceSource.Cover(EnergyWindow window, Accuracy accuracy, RunControl control) =>
        Meeting(window, accuracy, control);

    private static Chain Reduced(Chain chain, double low, double high, Accuracy accuracy, RunControl control)
    {
        var cell = chain.Cells[0];
        if (!WindowReduction.Reaches(cell.Matrices, low, high))
        {
            return chain;
        }

        var q = new WindowReduction(cell.Matrices, low, high, isLead: false, accuracy, control).Run();
        return Projected(chain, q, Degeneracies.Keep(cell.Matrices, cell.Matrices.Project(q), low, high));
    }

    private static Chain Coarsened(Chain chain, CarrierRange carriers)
    {
        var matrices = chain.Cells[0].Matrices;
        return WindowReduction.Reaches(matrices, carriers.Low, carriers.High)
            && new CoarseReduction(matrices, carriers).Run() is var (functions, coarse)
            ? Projected(chain, functions, coarse)
            : chain;
    }

    /// <summary>A chain of one cell, whose functions are combinations of those of another chain.</summary>
    private static Chain Projected(Chain chain, Dense functions, CellMatrices matrices)
    {
        var coupling = new ProjectedCoupling(chain.Cells[0].Coupling, Blas.BlockDiagonal([functions, functions]));
        return chain.Over(Enumerable.Repeat(new ChainCell(matrices, coupling), chain.Cells.Count));
    }

    private DeviceModel Meeting(EnergyWindow window, Accuracy accuracy, RunControl control)
    {
        if (full.Source != full.Drain || full.Regions.Count > 0)
        {
            return full;
        }

        var half = full.Source.Edges.Gap / 2;
        var lowest = window.Lowest < -half ? window.Lowest : -half;
        var highest = window.Highest > half ? window.Highest : half;
        var wide = new EnergyWindow(lowest, highest);

        // The model holds all its channels, so how they would be chosen makes no difference.
        var asked = accuracy with { GradedChannels = false };
        return made.GetOrAdd((wide, asked), _ => DeviceModel.Of(Period(wide, asked, control), full.Cells.Length));
    }

    private CellBasis Period(EnergyWindow window, Accuracy accuracy, RunControl control)
    {
        control.Report(Stage.Reduction,
            $"Shrinking the chains to what is needed for energies from {window.Lowest} to {window.Highest}");
        var lead = full.Source;
        double low = (lead.Edges.MidGap + window.Lowest).ElectronVolts;
        double high = (lead.Edges.MidGap + window.Highest).ElectronVolts;
        var chains = new Chain[lead.Chains.Count];
        if (accuracy.CoarseFor is { } held)
        {
            var fine = Meeting(window, accuracy with { CoarseFor = null }, control).Source;
            var carriers = CarrierRange.Of(held, window, lead.Edges);
            control.For(chains.Length, i => chains[i] = Coarsened(fine.Chains[i], carriers));
        }
        else
        {
            control.For(chains.Length, i => chains[i] = Reduced(lead.Chains[i], low, high, accuracy, control.Local));
        }

        return new(lead.Crystal, chains, lead.Edges, window)
        {
            CountsFromVacuum = lead.CountsFromVacuum,
            SteepestStep = accuracy.AbruptSteps ? BarrierTrial.HighestStep : BarrierTrial.SteepestSlope,
            Accuracy = accuracy,
            Refine = (other, run) => Meeting(window, other, run).Source,
        };
    }

    /// <summary>The coupling of the functions that are the columns of a matrix, on those of another coupling.</summary>
    private sealed class ProjectedCoupling(IChargeCoupling inner, Dense functions) : IChargeCoupling
    {
        public Matrix<Complex> MatrixOf(Func<Position, double> potential)
        {
            var half = Blas.Product(Dense.From(inner.MatrixOf(potential)), functions);
            return Blas.Product(functions, half, Op.Adjoint).ToMatrix();
        }
    }
}
