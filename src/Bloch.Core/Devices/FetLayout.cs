namespace Bloch;

/// <summary>
/// A field-effect transistor in a device engineer's terms. From the source on, it has a doped lead, an underlap, the
/// gate, another underlap and the drain's lead. The oxide lies under the gate, and the spacer everywhere else around
/// the body.
/// </summary>
public sealed record FetLayout
{
    // The relative permittivity of SiO₂, to which an equivalent oxide thickness refers.
    private const double Silica = 3.9;

    /// <summary>Which leads have donors, and which acceptors. The default is n-type.</summary>
    public FetType Type { get; init => field = Defined(value, nameof(Type)); }

    /// <summary>The length of the gate.</summary>
    public required Length GateLength { get; init => field = Positive(value, "the gate's length"); }

    /// <summary>The distance from the gate to each doped lead. If it is negative, the gate overlaps them.</summary>
    public Length Underlap { get; init; }

    /// <summary>The underlap at the drain, if it is not that at the source.</summary>
    public Length? DrainUnderlap { get; init; }

    /// <summary>
    /// The least length of each doped lead, which grows until the device has whole cells. By default each lead is long
    /// enough to screen the gate, and between metal contacts there is none unless it is given a doping.
    /// </summary>
    public Length? LeadLength { get; init => field = Positive(value, "the length of a lead"); }

    /// <summary>On a stretch, how far towards the drain the gate's middle lies from the stretch's centre.</summary>
    public Length GateOffset { get; init; }

    /// <summary>Where the gate lies. By default a sheet has a double gate, and a wire one all round.</summary>
    public GateShape? Gate { get; init => field = value is { } shape ? Defined(shape, nameof(Gate)) : null; }

    /// <summary>The gate's work function. Null means the electron affinity of the body.</summary>
    public Energy? GateWorkFunction { get; init; }

    /// <summary>The thickness of a flat layer of SiO₂ that has the oxide's capacitance. The default is 1 nm.</summary>
    public Length EquivalentOxideThickness { get; init => field = Positive(value, "an oxide's thickness"); } =
        Length.FromNanometres(1);

    /// <summary>The permittivity of the gate's oxide. The default is 3.9.</summary>
    public Permittivity OxidePermittivity { get; init => field = value.Required(nameof(OxidePermittivity)); } = Silica;

    /// <summary>The permittivity beside the gate, and of any substrate. The default is 3.9.</summary>
    public Permittivity SpacerPermittivity { get; init => field = value.Required(nameof(SpacerPermittivity)); } =
        Silica;

    /// <summary>
    /// The permittivity of the body's filled bands, which Bloch does not compute. The default is 3.9.
    /// </summary>
    public Permittivity BodyPermittivity { get; init => field = value.Required(nameof(BodyPermittivity)); } = Silica;

    /// <summary>
    /// The body's extent along y, or the diameter of a round one. By default it reaches 1.6 Å beyond the atoms other
    /// than hydrogen, as their van der Waals surface does.
    /// </summary>
    public Length? BodyThickness { get; init => field = Positive(value, "the body's thickness"); }

    /// <summary>The extent of a wire's body along x, with the same default.</summary>
    public Length? BodyWidth { get; init => field = Positive(value, "the body's width"); }

    /// <summary>How far the substrate reaches below the body of a single-gated device. The default is 3 nm.</summary>
    public Length SubstrateThickness { get; init => field = Positive(value, "the substrate's thickness"); } =
        Length.FromNanometres(3);

    /// <summary>The dopants of the leads. The default is 3e13 cm⁻² in a sheet, and 0.5 per nm in a wire.</summary>
    public Doping? LeadDoping { get; init; }

    /// <summary>The dopants of the drain's lead, if they are not as many as the source's.</summary>
    public Doping? DrainDoping { get; init; }

    /// <summary>
    /// The dopants between the leads, of the opposite kind to the drain's. A negative amount gives the same kind. By
    /// default the channel is intrinsic.
    /// </summary>
    public Doping ChannelDoping { get; init; }

    /// <summary>The metal at both ends. By default the doped leads go on for ever instead.</summary>
    public MetalContacts? Metal { get; init; }

    /// <summary>The true thickness of the oxide.</summary>
    public Length OxideThickness => EquivalentOxideThickness * (OxidePermittivity.OutOfPlane / Silica);

    /// <summary>The distance between the two leads.</summary>
    internal Length ChannelLength => GateLength + UnderlapAt(Contact.Source) + UnderlapAt(Contact.Drain);

    /// <summary>Whether an end has acceptors, or as a metal contact injects holes.</summary>
    internal bool HasHolesAt(Contact side) => Type switch
    {
        FetType.N => false,
        FetType.P => true,
        FetType.Pin => side == Contact.Source,
        _ => side == Contact.Drain,
    };

    internal Length UnderlapAt(Contact side) => side == Contact.Source ? Underlap : DrainUnderlap ?? Underlap;

    internal Doping? DopingAt(Contact side) => side == Contact.Source ? LeadDoping : DrainDoping ?? LeadDoping;

    private static Length Positive(Length value, string what)
    {
        Guard.Positive(value.Nanometres, $"{what} in nm", nameof(value));
        return value;
    }

    private static Length? Positive(Length? value, string what) => value is { } given ? Positive(given, what) : null;

    private static T Defined<T>(T value, string name)
        where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw Guard.Bad(name, $"{value} is no {typeof(T).Name}. Give one by its name.");
}
