using Bloch.Numerics;

namespace Bloch;

/// <summary>A Hamiltonian that stands for another, and only changes where its waves come from.</summary>
internal abstract class HamiltonianWrapper(ICrystalHamiltonian inner) : ICrystalHamiltonian, IHasSettings
{
    public Crystal Crystal => Inner.Crystal;

    public double Electrons => Inner.Electrons;

    public virtual Settings Settings => Fingerprints.Of(Inner);

    public ICrystalHamiltonian Inner { get; } = inner;

    /// <summary>An optional capability of a Hamiltonian, or of the one that it stands for.</summary>
    public static T? Capability<T>(ICrystalHamiltonian hamiltonian) where T : class => hamiltonian switch
    {
        T capable => capable,
        HamiltonianWrapper wrapper => Capability<T>(wrapper.Inner),
        _ => null,
    };

    /// <summary>What messages call a Hamiltonian: the type that its author wrote.</summary>
    public static string NameOf(ICrystalHamiltonian hamiltonian) =>
        hamiltonian is HamiltonianWrapper wrapper ? NameOf(wrapper.Inner) : hamiltonian.GetType().Name;

    /// <summary>Does work on matrices, or finds it where a Hamiltonian's waves are saved.</summary>
    public static Dense[] Remember(
        ICrystalHamiltonian hamiltonian, string work, IEnumerable<Dense> inputs, Func<Dense[]> make) =>
        Capability<IMatrixStore>(hamiltonian)?.Remember(work, inputs, make) ?? make();

    /// <summary>A wrapper of the same kind about another Hamiltonian.</summary>
    public abstract HamiltonianWrapper Around(ICrystalHamiltonian other);

    public abstract BlochWaves Solve(double k, int bands, RunControl? control = null);
}

/// <summary>A Hamiltonian that finds the residuals of stored waves, which are several times their size.</summary>
internal interface IResidualSource
{
    /// <summary>The waves with their residuals, or null if they are not laid out as this Hamiltonian's own.</summary>
    BlochWaves? WithResiduals(BlochWaves waves, RunControl control);
}
