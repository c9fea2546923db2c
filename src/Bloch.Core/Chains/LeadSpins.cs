using Bloch.Numerics;

namespace Bloch;

/// <summary>The matrix of σ·axis on each lead's cell, for one of the electrons that a chain's states hold.</summary>
internal sealed record LeadSpins(Dense Source, Dense Drain)
{
    /// <summary>One for each such electron. A spin that the chain conserves is taken to lie along the axis.</summary>
    public static LeadSpins[] Of(Chain chain, Cartesian axis)
    {
        LeadSpins Each(Func<ChainCell, Dense> spin)
        {
            var source = chain.EndCell(Contact.Source);
            var drain = chain.EndCell(Contact.Drain);
            var ofSource = spin(source);
            return new(ofSource, drain == source ? ofSource : spin(drain));
        }

        static Dense Up(ChainCell cell) => cell.Matrices.M;
        static Dense Down(ChainCell cell) => Blas.Scaled(cell.Matrices.M, -1);
        return chain.Channel.Spin switch
        {
            Spin.Both => [Each(Up), Each(Down)],
            Spin.Up => [Each(Up)],
            Spin.Down => [Each(Down)],
            _ => [Each(cell => cell.Functions.SpinAlong(axis))],
        };
    }

    public Dense At(Contact side) => side == Contact.Source ? Source : Drain;
}
