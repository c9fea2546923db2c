using System.Numerics;
using System.Runtime.InteropServices;
using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>The system's OpenBLAS, with its LAPACK, on one thread. Matrices are column-major and interleaved.</summary>
internal static unsafe class OpenBlas
{
    private static readonly nint Library = Load();

    public static bool IsInstalled => Library != 0;

    /// <summary>The version, and the kernel that it picked.</summary>
    public static string Description => IsInstalled
        ? $"OpenBLAS {Text("openblas_get_config").Split(' ')[1]}, {Text("openblas_get_corename")} kernel"
        : "OpenBLAS";

    public static double[] ToColumns(Dense a)
    {
        int parts = a.IsComplex ? 2 : 1;
        double[] columns = Pinned<double>(parts * a.Rows * a.Columns);
        for (int i = 0; i < columns.Length; i++)
        {
            Complex value = a.Get(i / parts % a.Rows, i / parts / a.Rows);
            columns[i] = i % parts == 0 ? value.Real : value.Imaginary;
        }

        return columns;
    }

    public static T[] Pinned<T>(int count) => GC.AllocateArray<T>(count, pinned: true);

    /// <summary>
    /// Prepares a call of a Fortran routine, so that making it costs nothing more. Arguments are letters, whole
    /// numbers and pinned arrays, which the call keeps alive.
    /// </summary>
    public static Action Bind(string routine, params object[] arguments)
    {
        if (!IsInstalled)
        {
            return () => { };
        }

        Array[] held = [.. arguments.Select(item => item as Array ?? Cell(item is char c ? c : (int)item))];

        // The lengths of the letters follow the arguments, and the C convention lets a routine ignore what is left.
        nint[] p = [.. held.Select(a => Marshal.UnsafeAddrOfPinnedArrayElement(a, 0)), .. Enumerable.Repeat(1, 18)];
        nint entry = NativeLibrary.GetExport(Library, routine + "_");
        return () =>
        {
            ((delegate* unmanaged<
                nint, nint, nint, nint, nint, nint, nint, nint, nint,
                nint, nint, nint, nint, nint, nint, nint, nint, nint, void>)entry)(
                p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8],
                p[9], p[10], p[11], p[12], p[13], p[14], p[15], p[16], p[17]);
            GC.KeepAlive(held);
        };
    }

    private static int[] Cell(int value)
    {
        int[] cell = Pinned<int>(1);
        cell[0] = value;
        return cell;
    }

    private static string Text(string function) =>
        Marshal.PtrToStringAnsi(((delegate* unmanaged<nint>)NativeLibrary.GetExport(Library, function))())!;

    private static nint Load()
    {
        if (NativeLibrary.TryLoad("libopenblas.so.0", out nint library))
        {
            ((delegate* unmanaged<int, void>)NativeLibrary.GetExport(library, "openblas_set_num_threads"))(1);
        }

        return library;
    }
}
