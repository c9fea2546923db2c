namespace Bloch.Studies;

/// <summary>A key or a value of a study is wrong. The message gives the key, the cause and the cure.</summary>
public sealed class StudyException : ArgumentException
{
    internal StudyException(string key, string cause, Exception? inner = null)
        : base(key == "" ? cause : $"{key}: {cause}", inner)
    {
        Key = key;
        Cause = cause;
    }

    internal StudyException(string key, InvariantText cause, Exception? inner = null)
        : this(key, InvariantText.Of(cause), inner)
    {
    }

    /// <summary>The key, such as "device.eot_nm", or the section. It is empty if the fault lies in neither.</summary>
    public string Key { get; }

    /// <summary>The message without the key.</summary>
    public string Cause { get; }
}
