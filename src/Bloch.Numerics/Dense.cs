using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Numerics;

/// <summary>
/// A view of a row-major matrix, real or complex. A complex one keeps its real and imaginary parts in separate planes,
/// so that real kernels serve both and a real factor costs half. Copying the struct does not copy the numbers.
/// </summary>
internal readonly struct Dense
{
    /// <summary>Doubles in the widest vector. Fresh rows start on multiples of it.</summary>
    public const int Alignment = 8;

    public Dense(double[] data, int offset, int imaginaryOffset, int rows, int columns, int stride) =>
        (Data, Offset, ImaginaryOffset, Rows, Columns, Stride) = (data, offset, imaginaryOffset, rows, columns, stride);

    public double[] Data { get; }

    public int Offset { get; }

    /// <summary>Where the imaginary plane starts; negative for a real matrix.</summary>
    public int ImaginaryOffset { get; }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    public bool IsComplex => ImaginaryOffset >= 0;

    public Dense RealPart => new(Data, Offset, -1, Rows, Columns, Stride);

    public Dense ImaginaryPart => IsComplex
        ? new(Data, ImaginaryOffset, -1, Rows, Columns, Stride)
        : throw new InvalidOperationException("A real matrix has no imaginary plane.");

    /// <summary>All numbers of a whole matrix, padding included. Not for a view of part of one.</summary>
    public Span<double> Storage => Data.AsSpan(Offset, Rows * Stride * (IsComplex ? 2 : 1));

    /// <summary>An element of the real plane.</summary>
    public ref double this[int row, int column] => ref Data[Offset + (row * Stride) + column];

    /// <summary>A real matrix of zeros.</summary>
    public static Dense Real(int rows, int columns) => Zeros(rows, columns, complex: false);

    /// <summary>A complex matrix of zeros.</summary>
    public static Dense Complex(int rows, int columns) => Zeros(rows, columns, complex: true);

    public static Dense Zeros(int rows, int columns, bool complex)
    {
        int stride = Padded(columns), plane = checked(rows * stride);
        double[] data = AllocateAligned(checked(complex ? 2 * plane : plane), out int start);
        return new(data, start, complex ? start + plane : -1, rows, columns, stride);
    }

    /// <summary>A view of a list as one real row.</summary>
    public static Dense AsRow(double[] values) => new(values, 0, -1, 1, values.Length, values.Length);

    /// <summary>A complex copy.</summary>
    public static Dense From(Matrix<Complex> matrix)
    {
        var copy = Complex(matrix.RowCount, matrix.ColumnCount);
        Blas.Copy(matrix, copy);
        return copy;
    }

    public static int Padded(int columns) => (columns + Alignment - 1) / Alignment * Alignment;

    /// <summary>A pinned array with so many zeros from a cache-line boundary at <paramref name="start"/>.</summary>
    public static unsafe double[] AllocateAligned(int count, out int start)
    {
        double[] data = PinnedArray.Zeros<double>(checked(count + Alignment));
        start = (int)(-(long)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(data)) & 63) / sizeof(double);
        return data;
    }

    /// <summary>A row of the real plane.</summary>
    public Span<double> Row(int row) => Data.AsSpan(Offset + (row * Stride), Columns);

    public Span<double> ImaginaryRow(int row) => Data.AsSpan(ImaginaryOffset + (row * Stride), Columns);

    public Complex Get(int row, int column) =>
        new(this[row, column], IsComplex ? Data[ImaginaryOffset + (row * Stride) + column] : 0);

    /// <summary>Sets an element of a complex matrix.</summary>
    public void Set(int row, int column, Complex value)
    {
        this[row, column] = value.Real;
        ImaginaryPart[row, column] = value.Imaginary;
    }

    public Dense Block(int row, int column, int rows, int columns)
    {
        if (row < 0 || column < 0 || rows < 0 || columns < 0 || row + rows > Rows || column + columns > Columns)
        {
            throw new ArgumentOutOfRangeException(nameof(row), "The block reaches outside the matrix.");
        }

        int shift = (row * Stride) + column;
        return new(Data, Offset + shift, IsComplex ? ImaginaryOffset + shift : -1, rows, columns, Stride);
    }

    public Dense RowRange(int first, int count) => Block(first, 0, count, Columns);

    public Dense ColumnRange(int first, int count) => Block(0, first, Rows, count);

    public Matrix<Complex> ToMatrix() => Matrix<Complex>.Build.Dense(Rows, Columns, Get);
}
