namespace Bloch.Numerics;

/// <summary>Matrices of any shapes that lie end to end in one array, so they can be summed as a vector.</summary>
internal sealed class BlockArray
{
    private readonly Dense[] blocks;
    private readonly Dense storage;

    /// <summary>Matrices of zeros.</summary>
    public BlockArray(IReadOnlyList<(int Rows, int Columns)> shapes, bool complex)
    {
        int planes = complex ? 2 : 1;
        storage = Dense.Real(1, shapes.Sum(shape => checked(planes * shape.Rows * Dense.Padded(shape.Columns))));
        blocks = new Dense[shapes.Count];
        for (int i = 0, start = storage.Offset; i < blocks.Length; i++)
        {
            var (rows, columns) = shapes[i];
            int stride = Dense.Padded(columns);
            blocks[i] = new Dense(storage.Data, start, complex ? start + (rows * stride) : -1, rows, columns, stride);
            start += planes * rows * stride;
        }
    }

    /// <summary>Matrices of the same shapes as others, with undefined contents, in scratch memory.</summary>
    public BlockArray(BlockArray like, Scratch scratch)
    {
        storage = scratch.Real(1, like.storage.Columns);
        int shift = storage.Offset - like.storage.Offset;
        blocks = Array.ConvertAll(like.blocks, a => new Dense(
            storage.Data, a.Offset + shift, a.IsComplex ? a.ImaginaryOffset + shift : -1, a.Rows, a.Columns, a.Stride));
    }

    /// <summary>All their numbers, padding included.</summary>
    public Span<double> Storage => storage.Row(0);

    public Dense this[int index] => blocks[index];
}
