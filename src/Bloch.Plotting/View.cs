namespace Bloch.Plotting;

/// <summary>The direction from which a device is seen.</summary>
public enum View
{
    /// <summary>Along y: z runs to the right and x upward. A ribbon lies flat in this view.</summary>
    Top,

    /// <summary>Along x: z runs to the right and y upward.</summary>
    Side,

    /// <summary>Along the wire: x runs to the right and y upward.</summary>
    Front,
}
