using Bloch.IO;

namespace Bloch.Tests;

/// <summary>Damages one file of a run at random, with a fixed seed.</summary>
internal static class Damage
{
    /// <summary>
    /// Asserts that every cut is refused, and that changed bytes are refused or leave the levels alone.
    /// </summary>
    public static void AssertHarmless(string file, string folder, int trials)
    {
        IEnumerable<double> Levels() =>
            PlaneWaveHamiltonian.Import(EspressoRun.Read(folder)).Solve(0.3, 3).Energies.Select(e => e.ElectronVolts);

        double[] expected = [.. Levels()];
        byte[] whole = File.ReadAllBytes(file);
        var random = new Random(trials);
        for (int trial = 0; trial < trials; trial++)
        {
            // Every second change falls into the header.
            bool cut = trial % 4 == 0;
            byte[] bytes = cut ? whole[..random.Next(whole.Length - 30)] : [.. whole];
            for (int change = 0; change < 3 && !cut; change++)
            {
                bytes[random.Next(int.IsOddInteger(trial) ? 1500 : whole.Length)] = (byte)random.Next(256);
            }

            File.WriteAllBytes(file, bytes);
            try
            {
                double[] levels = [.. Levels()];
                Assert.False(cut, $"A cut at {bytes.Length} went unnoticed.");
                Within(5e-3, expected, levels);
            }
            catch (Exception error) when (error is StructureFormatException or ArgumentException { ParamName: "run" })
            {
                Assert.Contains(folder, error.Message, StringComparison.Ordinal);
            }
        }
    }
}
