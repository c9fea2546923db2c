using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using PureHDF;

namespace Bloch.IO;

/// <summary>
/// One HDF5 file of saved work. HDF5 does not check its data, so the user block before it gives the format, the length
/// and a SHA-256 of the rest as text. Nothing is parsed until those agree.
/// </summary>
internal static class StoreFile
{
    /// <summary>The format that is written. Every earlier one is read too.</summary>
    public const int FormatVersion = 2;

    // Bytes. The smallest user block that HDF5 allows.
    private const int HeaderLength = 512;

    // The first line of that block.
    private const string Signature = "Bloch saved work\n";

    public static string LibraryVersion { get; } = typeof(StoreFile).Assembly.GetName().Version!.ToString(3);

    private static ReadOnlySpan<byte> Hdf5Signature => [0x89, (byte)'H', (byte)'D', (byte)'F'];

    public static void Write(string path, string content, H5File file)
    {
        file.Attributes["format"] = "Bloch saved work";
        file.Attributes["format_version"] = FormatVersion;
        file.Attributes["library_version"] = LibraryVersion;
        file.Attributes["content"] = content;
        using var image = new MemoryStream();
        file.Write(image, new H5WriteOptions(UserBlockSize: HeaderLength));
        try
        {
            AtomicFile.Write(path, stream =>
            {
                var body = image.GetBuffer().AsSpan(HeaderLength, (int)image.Length - HeaderLength);
                stream.Write(Header(FormatVersion, body));
                stream.Write(body);
            });
        }
        catch (IOException e)
        {
            throw new SavedWorkException(path, e.Message, e.InnerException);
        }
    }

    /// <param name="path">The file.</param>
    /// <param name="content">What it must hold.</param>
    /// <param name="cure">What to do about a damaged file of this kind.</param>
    /// <param name="read">Takes the values out.</param>
    public static T Read<T>(string path, string content, string cure, Func<IH5Group, T> read)
    {
        byte[] bytes = Verified(path, cure);
        try
        {
            using var file = H5File.Open(new MemoryStream(bytes, writable: false));
            string found = file.Text("content");
            if (found != content)
            {
                throw new SavedWorkException(path,
                    $"'{path}' holds Bloch's {found}, where its {content} should be. Move it away.");
            }

            return read(file);
        }
        catch (Exception e) when (e is not (SavedWorkException or OutOfMemoryException or OperationCanceledException))
        {
            throw new SavedWorkException(path,
                $"'{path}' does not hold what format {Field(bytes, "format")} prescribes ({e.Message}). {cure}", e);
        }
    }

    /// <summary>An array with its unit. Without a shape it is one-dimensional.</summary>
    public static H5Dataset Quantity(double[] values, string unit, params int[] shape)
    {
        ulong[]? dimensions = shape.Length == 0 ? null : Array.ConvertAll(shape, length => (ulong)length);
        return new(values, fileDims: dimensions) { Attributes = { ["unit"] = unit } };
    }

    public static H5Dataset Quantity(double value, string unit) => new(value) { Attributes = { ["unit"] = unit } };

    public static double[] Numbers(this IH5Group group, string name) =>
        group.Dataset(name).Space.Dimensions.Contains(0UL) ? [] : group.Dataset(name).Read<double[]>();

    public static double Number(this IH5Group group, string name) => group.Dataset(name).Read<double>();

    public static string Text(this IH5Object item, string attribute) => item.Attribute(attribute).Read<string>();

    /// <summary>A dataset of text for each setting.</summary>
    public static H5Group ToGroup(this Settings settings)
    {
        var group = new H5Group();
        foreach (var (name, value) in settings)
        {
            group[name] = value;
        }

        return group;
    }

    private static byte[] Header(long format, ReadOnlySpan<byte> body)
    {
        string hash = Convert.ToHexStringLower(SHA256.HashData(body));
        string text = InvariantText.Of(
            $"{Signature}format {format}\nbytes {HeaderLength + body.Length}\nsha256 {hash}\n");
        return Encoding.ASCII.GetBytes(text.PadRight(HeaderLength, '\0'));
    }

    /// <summary>The number in the header's line of that name; −1 if there is none.</summary>
    private static long Field(byte[] header, string name)
    {
        string[] lines = Encoding.Latin1.GetString(header).Split('\n');
        string? line = lines.FirstOrDefault(line => line.StartsWith(name + " ", StringComparison.Ordinal));
        string? digits = line?[(name.Length + 1)..];
        return long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value : -1;
    }

    private static byte[] Verified(string path, string cure)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
            byte[] start = new byte[Math.Min(HeaderLength, stream.Length)];
            stream.ReadExactly(start);
            if (Fault(start, stream.Length, cure) is { } fault)
            {
                throw new SavedWorkException(path, $"'{path}' {fault}");
            }

            byte[] bytes = new byte[stream.Length];
            stream.Position = 0;
            stream.ReadExactly(bytes);
            long format = Math.Max(1, Field(start, "format"));
            if (!start.AsSpan().SequenceEqual(Header(format, bytes.AsSpan(HeaderLength))))
            {
                throw new SavedWorkException(path,
                    $"'{path}' is damaged, or was changed by another program: its checksum does not match. {cure}");
            }

            return bytes;
        }
        catch (Exception e) when (e is (IOException or UnauthorizedAccessException) and not SavedWorkException)
        {
            throw new SavedWorkException(path, $"'{path}' could not be read: {e.Message}", e);
        }
    }

    private static string? Fault(byte[] start, long length, string cure)
    {
        string text = Encoding.Latin1.GetString(start);
        if (!text.StartsWith(Signature[..Math.Min(Signature.Length, text.Length)], StringComparison.Ordinal))
        {
            return start.AsSpan().StartsWith(Hdf5Signature)
                ? "is an HDF5 file, but not one that Bloch saved. Move it away, or choose another directory."
                : "is not a file that Bloch saved, or was converted as if it were text. Move it away, or choose "
                + "another directory.";
        }

        long format = Field(start, "format");
        if (format > FormatVersion)
        {
            return $"has format {format}, from a newer Bloch; version {LibraryVersion} reads up to format " +
                $"{FormatVersion}. Update Bloch.";
        }

        long expected = Field(start, "bytes");
        if (length < Math.Max(expected, HeaderLength))
        {
            string ofWhole = length < HeaderLength ? "" : $" of {expected}";
            return $"is truncated: it ends after {length} bytes{ofWhole}. {cure}";
        }

        if (length != expected || length > Array.MaxLength)
        {
            return $"is damaged, or was changed by another program: its length is not the one saved. {cure}";
        }

        return null;
    }
}
