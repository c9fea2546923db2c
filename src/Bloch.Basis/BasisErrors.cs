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
        var basis = Compute(recipe, control).Cover(window, Accuracy.Default, control);
        double[] values = [.. results(basis)];

        // The plane waves and the Bloch basis are tested by computing the results again with finer ones.
        double[] ErrorsByRefining(ErrorSource source)
        {
            if (recipe.Finer(source) is not { } finerRecipe)
            {
                return Array.ConvertAll(values, _ => double.NaN);
            }

            // Energies count from the conduction edge and windows from mid-gap, so a wider gap moves the window up.
            var finer = Compute(finerRecipe, control);
            Energy shift = (finer.EdgesAt(Contact.Source).Gap - basis.Source.Edges.Gap) / 2;
            var shifted = new EnergyWindow(window.Lowest + shift, window.Highest + shift);
            double[] others = [.. results(finer.Cover(shifted, Accuracy.Default, control))];
            if (others.Length != values.Length)
            {
                throw Guard.Bad(nameof(results),
                    $"There were {values.Length} results, and now {others.Length}. Give as many for every basis.");
            }

            return [.. values.Zip(others, (value, other) => ErrorEstimator.Extrapolated(source, value, other))];
        }

        // The other sources have the relative error that the basis is checked to, if it is checked for them at all.
        double[] ErrorsByBound(ErrorSource source) =>
            Array.ConvertAll(values, value => Math.Abs(value) * (ErrorEstimator.Bound(source, recipe, basis) ?? 0));

        double[] ErrorsFrom(ErrorSource source)
        {
            bool isRefined = source is ErrorSource.PlaneWaves or ErrorSource.BlochBasis;
            return isRefined ? ErrorsByRefining(source) : ErrorsByBound(source);
        }

        double[][] errorsBySource = Array.ConvertAll(Enum.GetValues<ErrorSource>(), ErrorsFrom);
        var budgets = new ErrorBudget[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            budgets[i] = new ErrorBudget(values[i], Array.ConvertAll(errorsBySource, errors => errors[i]));
        }

        return budgets;
    }

    private static IDeviceSource Compute(BasisRecipe recipe, RunControl control) =>
        recipe.Compute((waves, _) => waves, BasisDemands.Default, control);
}
