namespace Bloch.Numerics;

/// <summary>A pinned matrix for the kernels: element (i, j) is at i RowStep + j ColumnStep in each plane.</summary>
internal readonly unsafe struct Panel(double* real, nint imaginary, nint rowStep, nint columnStep)
{
    public readonly double* Real = real;

    /// <summary>From the real plane to the imaginary one.</summary>
    public readonly nint Imaginary = imaginary;

    public readonly nint RowStep = rowStep;

    public readonly nint ColumnStep = columnStep;

    /// <summary>The imaginary plane of a complex matrix; a real one is left as it is.</summary>
    public Panel ImaginaryPart => new(Real + Imaginary, 0, RowStep, ColumnStep);

    public Panel Transposed => new(Real, Imaginary, ColumnStep, RowStep);

    /// <summary>The view <paramref name="a"/>, whose array is pinned at <paramref name="data"/>.</summary>
    public static Panel Of(in Dense a, double* data, Op op = Op.None) => new(
        data + a.Offset,
        a.IsComplex ? a.ImaginaryOffset - a.Offset : 0,
        op == Op.None ? a.Stride : 1,
        op == Op.None ? 1 : a.Stride);

    public double* At(int row, int column) => Real + (row * RowStep) + (column * ColumnStep);
}
