namespace Bloch.Studies;

/// <summary>Finds what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    /// <summary>
    /// Levenshtein's distance, whatever the case: how many letters must be added, dropped or changed.
    /// </summary>
    public static int Distance(string first, string second)
    {
        // The distances from the first word so far to each beginning of the second.
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int[] next = new int[row.Length];
            next[0] = row[0] + 1;
            for (int i = 1; i < row.Length; i++)
            {
                int change = char.ToUpperInvariant(letter) == char.ToUpperInvariant(second[i - 1]) ? 0 : 1;
                next[i] = Math.Min(row[i - 1] + change, Math.Min(row[i], next[i - 1]) + 1);
            }

            row = next;
        }

        return row[^1];
    }

    /// <summary>Such as "a, b or c".</summary>
    public static string Choices(IEnumerable<string> words)
    {
        string[] all = [.. words];
        return all.Length == 1 ? all[0] : $"{string.Join(", ", all[..^1])} or {all[^1]}";
    }
}
