using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;

namespace Bloch.Benchmarks;

/// <summary>
/// Runs the drivers in benchmarks/peers on one thread. A driver ends its output with one line of JSON, or exits with
/// <see cref="NotInstalled"/> if its peer is missing.
/// </summary>
internal static class PeerDriver
{
    public const int NotInstalled = 3;

    /// <summary>Where the build put a file of benchmarks/peers.</summary>
    public static string PathOf(string driver) => Path.Combine(AppContext.BaseDirectory, "peers", driver);

    /// <summary>
    /// Runs a script with the Python that BLOCH_PYTHON names, or else the system's. Null if not installed.
    /// </summary>
    public static JsonElement? Python(string driver, params string[] arguments) =>
        Run(Environment.GetEnvironmentVariable("BLOCH_PYTHON") ?? "/usr/bin/python3", [PathOf(driver), .. arguments]);

    /// <summary>
    /// The last line that a program prints. Null if it, or a module that it imports, is not installed.
    /// </summary>
    public static JsonElement? Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment["OMP_NUM_THREADS"] = start.Environment["OPENBLAS_NUM_THREADS"] = "1";

        // These would keep OpenBLAS from picking its best kernel.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        using var process = new Process { StartInfo = start };
        try
        {
            process.Start();
        }
        catch (Win32Exception)
        {
            return null;
        }

        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode == 0)
        {
            return JsonElement.Parse(output.TrimEnd().Split('\n')[^1]);
        }

        return process.ExitCode == NotInstalled
            || errors.Result.Contains("ModuleNotFoundError", StringComparison.Ordinal)
            ? null
            : throw new InvalidOperationException($"{program} failed with code {process.ExitCode}:\n{errors.Result}");
    }
}
