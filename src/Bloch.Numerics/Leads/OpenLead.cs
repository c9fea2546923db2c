namespace Bloch.Numerics;

/// <summary>
/// What a lead does to a chain's end node at one real energy, in scratch memory. Its open channels carry unit flux. The
/// first <see cref="Channels"/> columns (or rows) of each matrix are meaningful.
/// </summary>
internal sealed class OpenLead(Scratch scratch, int size)
{
    /// <summary>The best <see cref="Precision"/> that a lead is solved to.</summary>
    public const double FullPrecision = 1e-11;

    // The channels account for Γ if they leave no more of it than so many times the precision.
    private const double LargestRest = 100;

    /// <summary>The error in Σ, relative to the hopping, that a quick way of solving the lead may leave.</summary>
    public double Precision { get; init; } = FullPrecision;

    public int Channels { get; set; }

    /// <summary>The retarded self-energy Σ.</summary>
    public Dense SelfEnergy { get; } = scratch.Complex(size, size);

    /// <summary>Whether Σ equals its transpose.</summary>
    public bool IsSymmetric { get; set; }

    /// <summary>Columns: the right-hand side on the end node that injects each channel.</summary>
    public Dense Injection { get; } = scratch.Complex(size, size);

    /// <summary>Rows: they project an outgoing wave on the end node on each channel, giving its amplitude.</summary>
    public Dense Projection { get; } = scratch.Complex(size, size);

    /// <summary>What <see cref="Projection"/> gives for the incoming waves themselves.</summary>
    public Dense ProjectedIncoming { get; } = scratch.Complex(size, size);

    /// <summary>Whether the channels are the lead's modes, so that the next two are meaningful.</summary>
    public bool HasModes { get; set; }

    /// <summary>The modes that leave the chain.</summary>
    public TravellingModes Outgoing { get; } = new(scratch, size);

    /// <summary>The modes that come in.</summary>
    public TravellingModes Incoming { get; } = new(scratch, size);

    /// <summary>
    /// Splits Σ into its Hermitian part and its channels, by Cholesky's method for Γ = i (Σ − Σ†) = W W† with the
    /// largest diagonal element first. Null if the channels do not account for Γ, or if the parts cannot be real.
    /// </summary>
    /// <param name="complex">Whether the parts may be complex.</param>
    /// <param name="room">Holds them.</param>
    public HermitianEnd? Split(bool complex, Scratch room)
    {
        if (!complex && !IsSymmetric)
        {
            return null;
        }

        var shift = room.Take(size, size, complex);
        var rows = room.Take(Channels, size, complex);
        using var work = Scratch.Open();
        var rest = work.Take(size, size, complex);
        HermitianEnd.Split(SelfEnergy, shift, rest);
        double whole = Blas.MaxAbs(rest);
        for (int channel = 0; channel < Channels; channel++)
        {
            int pivot = 0;
            for (int i = 1; i < size; i++)
            {
                pivot = rest[i, i] > rest[pivot, pivot] ? i : pivot;
            }

            var row = rows.RowRange(channel, 1);
            Blas.Copy(rest.RowRange(pivot, 1), row);
            Blas.Scale(row, 1 / Math.Sqrt(Math.Abs(rest[pivot, pivot])));
            Blas.Multiply(row, row, rest, -1, 1, Op.Adjoint);
        }

        return Blas.Norm(rest) <= LargestRest * Precision * whole ? new HermitianEnd(shift, rows) : null;
    }

    /// <summary>Takes as channels the columns of W in the broadening Γ = i (Σ − Σ†) = W W†, without modes.</summary>
    /// <param name="floor">Eigenvalues of Γ up to this are closed channels.</param>
    /// <returns>The least eigenvalue of Γ, which only rounding makes negative if Σ is retarded.</returns>
    public double TakeChannelsOfBroadening(double floor)
    {
        using var work = Scratch.Open();
        var broadening = work.Complex(size, size);
        var vectors = work.Take(size, size, !IsSymmetric);
        var widths = work.Numbers(size);
        Blas.Copy(SelfEnergy, broadening, Op.Adjoint);
        Blas.Combine(new(0, 1), SelfEnergy, new(0, -1), broadening, broadening);
        HermitianEigen.Solve(IsSymmetric ? broadening.RealPart : broadening, widths, vectors);

        // Rounding lifts closed channels about as far above zero as it pushes others below.
        floor = Math.Max(floor, -10 * widths[0]);
        HasModes = false;
        Blas.Clear(Injection);
        Blas.Clear(Projection);
        Blas.SetIdentity(ProjectedIncoming);
        Channels = 0;
        for (int index = size - 1; index >= 0 && widths[index] > floor; index--)
        {
            double root = Math.Sqrt(widths[index]);
            var vector = vectors.ColumnRange(index, 1);
            Blas.Add(new(0, root), vector, Injection.ColumnRange(Channels, 1));
            Blas.Add(root, vector, Projection.RowRange(Channels, 1), Op.Adjoint);
            Channels++;
        }

        return widths[0];
    }
}
