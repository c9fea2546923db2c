namespace Bloch;

/// <summary>
/// Error budgets of transmissions, or of any other results in a fixed potential. They hold the errors of the basis. The
/// results are computed three times: in the basis itself, with finer plane waves, and with more Bloch waves.
/// </summary>
public static class BasisErrors
{
    /// <summary>The results of a perfect wire or sheet, each with its budget.</summary>
    /// <param name="hamiltonian">The wire or sheet.</param>
    /// <param name="cells">The number of cells between the contacts.</param>
    /// <param name="window">The energies that the results need, from mid-gap.</param>
    /// <param name="results">Computes them from a basis, always as many.</param>
    /// <param name="options">Those of the basis.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static IReadOnlyList<ErrorBudget> Of(ICrystalHamiltonian hamiltonian, int cells, EnergyWindow window,
        Func<DeviceModel, IEnumerable<double>> results, BlochBasisOptions? options = null, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        Guard.AtLeast(cells, 1, "the number of cells");
        return Estimate(BasisRecipes.Of(hamiltonian, cells, options ?? new()), window, results, control);
    }

    /// <summary>The same for a stretch with defects or junctions.</summary>
    public static IReadOnlyList<ErrorBudget> OfStretch(StretchHamiltonian hamiltonian, EnergyWindow window,
        Func<DeviceModel, IEnumerable<double>> results, BlochBasisOptions? options = null, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        return Estimate(BasisRecipes.Of(hamiltonian, hamiltonian.Plan, options), window, results, control);
    }

    private static ErrorBudget[] Estimate(
        BasisRecipe recipe, EnergyWindow window, Func<DeviceModel, IEnumerable<double>> results, RunControl? control)
    {
        ArgumentNullException.ThrowIfNull(results);
        control ??= RunControl.Default;
        IDeviceSource Compute(BasisRecipe some) =>
            some.Compute((waves, _) => waves, Temperature.FromKelvins(Reservoirs.RoomTemperature), control);
        var basis = Compute(recipe).Cover(window, Accuracy.Default, control);
        double[] values = [.. results(basis)];
        double[] Changes(ErrorSource source)
        {
            if (recipe.Finer(source) is not { } finer)
            {
                return Array.ConvertAll(values, _ => double.NaN);
            }

            // Energies count from the conduction edge, and windows from mid-gap.
            var bases = Compute(finer);
            Energy shift = (bases.EdgesAt(Contact.Source).Gap - basis.Source.Edges.Gap) / 2;
            var shifted = new EnergyWindow(window.Lowest + shift, window.Highest + shift);
            double[] others = [.. results(bases.Cover(shifted, Accuracy.Default, control))];
            return others.Length == values.Length
                ? [.. values.Zip(others, (value, other) => ErrorEstimator.Extrapolated(source, value, other))]
                : throw Guard.Bad(nameof(results),
                    $"There were {values.Length} results, and now {others.Length}. Give as many for every basis.");
        }

        double[][] parts = [.. Enum.GetValues<ErrorSource>().Select(source => source <= ErrorSource.BlochBasis
            ? Changes(source)
            : Array.ConvertAll(values, value => Math.Abs(value) * (ErrorEstimator.Bound(source, recipe, basis) ?? 0)))];
        return [.. values.Select((value, i) => new ErrorBudget(value, Array.ConvertAll(parts, part => part[i])))];
    }
}
