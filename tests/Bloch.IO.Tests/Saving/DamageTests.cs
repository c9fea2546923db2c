using System.Text;
using PureHDF;

namespace Bloch.IO.Tests;

public class DamageTests
{
    private static readonly string FirstFormat = Path.Combine(AppContext.BaseDirectory, "Saving", "Format1");

    [Fact]
    public void A_truncated_file_says_so_wherever_it_ends()
    {
        using var folder = Folder.CopyOf(FirstFormat);
        foreach (string file in (string[])[folder.Points[0], folder["inputs.h5"]])
        {
            byte[] whole = File.ReadAllBytes(file);
            foreach (int length in Enumerable.Range(0, 50).Concat([511, 512, 513, whole.Length / 2, whole.Length - 1]))
            {
                File.WriteAllBytes(file, whole[..length]);
                Refused(folder, file, "is truncated");
            }
        }
    }

    [Fact]
    public void No_flipped_bit_goes_unnoticed()
    {
        using var folder = Folder.CopyOf(FirstFormat);
        string file = folder.Points[0];
        byte[] whole = File.ReadAllBytes(file);
        var random = new Random(1);
        foreach (int place in Enumerable.Range(0, 130)
            .Concat(Enumerable.Range(0, 100).Select(_ => random.Next(whole.Length))))
        {
            byte[] damaged = [.. whole];
            damaged[place] ^= (byte)(1 << random.Next(8));
            File.WriteAllBytes(file, damaged);
            Refused(folder, file, place < 50 ? "" : "checksum");
        }
    }

    [Fact]
    public void Foreign_newer_and_misplaced_files_are_told_apart()
    {
        using var folder = Folder.CopyOf(FirstFormat);
        string file = folder.Points[0], whole = Encoding.Latin1.GetString(File.ReadAllBytes(file));
        File.WriteAllText(file, "gate,current\n0.1,1e-9\n");
        Refused(folder, file, "not a file that Bloch saved");
        new H5File { ["current"] = 1.0 }.Write(file);
        Refused(folder, file, "an HDF5 file, but not one that Bloch saved");
        File.WriteAllBytes(file,
            Encoding.Latin1.GetBytes(whole.Replace("\nformat 1\n", "\nformat 3\n", StringComparison.Ordinal)));
        Refused(folder, file, "format 3, from a newer Bloch");
        File.Copy(folder["inputs.h5"], file, overwrite: true);
        Refused(folder, file, "holds Bloch's inputs");
        StoreFile.Write(file, "point", new() { ["current"] = 1.0 });
        Refused(folder, file, "does not hold what format 2 prescribes");
        File.Delete(file);
        File.WriteAllBytes(folder["points/copy.h5"], Encoding.Latin1.GetBytes(whole));
        Refused(folder, folder["points/copy.h5"], Path.GetFileName(file));
        File.Delete(folder["points/copy.h5"]);
        File.Copy(PointFile.In(Tiny.Directory)[0],
            file = folder["points/" + Path.GetFileName(PointFile.In(Tiny.Directory)[0])]);
        Refused(folder, file, "other inputs");
        Assert.Contains("holds no saved sweep",
            Assert.Throws<SavedWorkException>(() => SavedSweep.Read(folder["points"])).Message);
    }

    [Fact]
    public void A_sweep_stops_at_a_damaged_point_and_leaves_it()
    {
        using var folder = Folder.CopyOf(Tiny.Directory);
        File.WriteAllBytes(folder.Points[1], File.ReadAllBytes(folder.Points[1])[..^1]);
        string[] before = folder.Listing();
        var error = Assert.Throws<SavedWorkException>(() => Tiny.Sweep(Tiny.Builder().SaveTo(folder.Path)));
        Assert.Equal(folder.Points[1], error.Path);
        Assert.Equal(before, folder.Listing());
    }

    [Fact]
    public void A_full_disk_is_named_and_the_old_file_stays()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The system's own error comes from /dev/full.");
        using var folder = Folder.CopyOf(FirstFormat);
        string[] before = folder.Listing();
        var error = Assert.Throws<IOException>(() => AtomicFile.Write(folder.Points[0], stream =>
        {
            stream.Write(new byte[100_000]);
            using var full = new FileStream("/dev/full", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            full.WriteByte(0);
        }));
        Assert.Contains("the disk is full", error.Message);
        Assert.Equal(before, folder.Listing());
    }

    [Fact]
    public void A_point_that_cannot_be_written_stops_the_sweep_and_the_earlier_ones_stay()
    {
        using var folder = Folder.CopyOf(Tiny.Directory);
        string last = folder.Points[2];
        File.Delete(last);
        Directory.CreateDirectory(last);
        string[] before = folder.Listing();
        var error = Assert.Throws<SavedWorkException>(() => Tiny.Sweep(Tiny.Builder().SaveTo(folder.Path)));
        Assert.Contains($"'{last}' could not be written", error.Message);
        Assert.Equal(before, folder.Listing());
        Assert.Contains("Nothing can be saved",
            Assert.Throws<SavedWorkException>(Tiny.Builder().SaveTo(folder["inputs.h5"]).Build).Message);
    }

    [Fact]
    public void What_a_killed_writer_leaves_is_ignored_and_later_removed()
    {
        using var folder = Folder.CopyOf(Tiny.Directory);
        string old = folder["points/.1.bloch-partial"], young = folder["points/.2.bloch-partial"];
        Array.ForEach([old, young, folder["points/._vg.h5"]], file => File.WriteAllText(file, "Bloch"));
        File.SetLastWriteTimeUtc(old, DateTime.UtcNow.AddHours(-2));
        Assert.Equal(3, SavedSweep.Read(folder.Path).Points.Count);
        Tiny.Builder().SaveTo(folder.Path).Build();
        Assert.Equal((false, true), (File.Exists(old), File.Exists(young)));
    }

    private static void Refused(Folder folder, string file, string cause)
    {
        var error = Assert.Throws<SavedWorkException>(() => SavedSweep.Read(folder.Path));
        Assert.Equal(file, error.Path);
        Assert.Contains(cause, error.Message);
    }
}
