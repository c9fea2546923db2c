using System.ComponentModel;
using System.Diagnostics;

namespace Bloch;

/// <summary>Runs the tetgen program. TetGen is under the AGPL, so it is never linked or bundled.</summary>
internal static class TetGenProcess
{
    public const string Alternative = "or use the built-in GradedMesher, which needs no program.";

    public static void Run(string program, string[] arguments, string folder, TimeSpan timeout,
        CancellationToken cancellation)
    {
        using var process = Start(program, arguments, folder);
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        var clock = Stopwatch.StartNew();
        while (!process.WaitForExit(20))
        {
            if (cancellation.IsCancellationRequested || clock.Elapsed > timeout)
            {
                process.Kill(entireProcessTree: true);
                process.WaitForExit(5000);
                cancellation.ThrowIfCancellationRequested();
                throw new TimeoutException(FormattableString.Invariant(
                    $"'{program}' had not finished after {timeout.TotalSeconds:G4} s and was stopped. Raise TetGenMesher.Timeout, ask for a coarser mesh, {Alternative}"));
            }
        }

        if (process.ExitCode != 0)
        {
            string said = Task.WaitAll([output, errors], 2000, CancellationToken.None)
                ? (output.Result + errors.Result).Trim() : "";
            throw Guard.Refusal(
                $"'{program}' failed with exit code {process.ExitCode}, saying \"{said[Math.Max(0, said.Length - 400)..]}\". Surfaces that nearly touch are the usual cause: make them coincide or move them apart, {Alternative}");
        }
    }

    private static Process Start(string program, string[] arguments, string folder)
    {
        try
        {
            return Process.Start(new ProcessStartInfo(Path.GetFileName(program) == program
                ? program : Path.GetFullPath(program), arguments)
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                CreateNoWindow = true,
            })!;
        }
        catch (Win32Exception e)
        {
            throw new InvalidOperationException(
                $"The program '{program}' is missing or cannot be run. Install TetGen (apt-get install tetgen), set TetGenMesher.Program to its path, {Alternative}", e);
        }
    }
}
