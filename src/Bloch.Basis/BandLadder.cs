namespace Bloch;

/// <summary>Bases with ever more empty bands, each made when a window first needs it. Not thread-safe.</summary>
/// <param name="options">If they fix the bands, there is only the first.</param>
/// <param name="first">The basis of step 0.</param>
/// <param name="make">Makes that of a step. Each step doubles the empty bands.</param>
/// <param name="top">The highest energy that a basis holds, from mid-gap.</param>
internal sealed class BandLadder<T>(BlochBasisOptions options, T first, Func<int, RunControl, T> make,
    Func<T, Energy> top)
{
    private const int MostSteps = 4;

    private readonly List<T> steps = [first];

    public T First => steps[0];

    public T Reaching(Energy highest, RunControl control)
    {
        for (int step = 0; ; step++)
        {
            if (step == steps.Count)
            {
                steps.Add(make(step, control));
            }

            // Box states thicken with energy, so no step gains more than twice what its empty bands spanned before.
            Energy reached = top(steps[step]), hope = Math.Pow(2, MostSteps - step) * reached;
            if (highest <= reached)
            {
                return steps[step];
            }

            if (options.Bands is not null || highest > hope)
            {
                throw Guard.Refusal(
                    $"The window reaches {highest} above mid-gap, but the bands cover only {reached}. Raise " +
                    $"BlochBasisOptions.Bands, or lower the bias or the temperature.");
            }
        }
    }
}
