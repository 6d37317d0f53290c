//! The table of image formats. Where two fit equally well, the earlier one is chosen.

use super::cpm::Cpm;
use super::dos68::Dos68;
use super::fat::Fat;
use super::fdos::Fdos;
use super::north_star::NorthStar;
use super::system::FileSystem;

/// A kind of disk: its geometry and its file system.
pub struct Format {
    /// The name for `--disk-format`. CP/M formats have the names that cpmtools gives them.
    pub name: &'static str,
    pub description: &'static str,
    pub(super) system: &'static dyn FileSystem,
}

impl Format {
    /// The length of an image in bytes.
    pub fn size(&self) -> usize {
        self.system.size()
    }

    pub(super) fn named(name: &str) -> Result<&'static Self, String> {
        FORMATS.iter().find(|format| format.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<&str> = FORMATS.iter().map(|format| format.name).collect();
            format!("unknown disk format {name}; the formats are {}", names.join(", "))
        })
    }
}

const fn format(
    name: &'static str,
    description: &'static str,
    system: &'static dyn FileSystem,
) -> Format {
    Format { name, description, system }
}

/// Every format that can be mounted.
#[rustfmt::skip]
pub static FORMATS: [Format; 25] = [
    // Media byte; (cylinders, heads, sectors); sectors a cluster; root entries; sectors a table.
    format("fat160",    "DOS, 160 KB",  &Fat::new(0xFE, (40, 1,  8), 1,  64, 1)),
    format("fat180",    "DOS, 180 KB",  &Fat::new(0xFC, (40, 1,  9), 1,  64, 2)),
    format("fat320",    "DOS, 320 KB",  &Fat::new(0xFF, (40, 2,  8), 2, 112, 1)),
    format("fat360",    "DOS, 360 KB",  &Fat::new(0xFD, (40, 2,  9), 2, 112, 2)),
    format("fat720",    "DOS, 720 KB",  &Fat::new(0xF9, (80, 2,  9), 2, 112, 3)),
    format("fat1200",   "DOS, 1.2 MB",  &Fat::new(0xF9, (80, 2, 15), 1, 224, 7)),
    format("fat1440",   "DOS, 1.44 MB", &Fat::new(0xF0, (80, 2, 18), 1, 224, 9)),
    // (Tracks, sectors, bytes); system tracks; block size; directory entries; skew.
    format("ibm-3740",  "CP/M, 8-inch single density",     &Cpm::new((77, 26,  128), 2, 1024,  64, 6).often_cut_short()),
    format("kpii",      "CP/M, Kaypro II",                 &Cpm::new((40, 10,  512), 1, 1024,  64, 1).reserving(4)),
    format("kpiv",      "CP/M, Kaypro 4",                  &Cpm::new((80, 10,  512), 1, 2048,  64, 1).reserving(2)),
    format("osb1sssd",  "CP/M, Osborne 1 single density",  &Cpm::new((40, 10,  256), 3, 2048,  64, 2)),
    format("morsddd",   "CP/M, Morrow MD2",                &Cpm::new((40,  5, 1024), 2, 2048, 128, 3)),
    format("osborne1",  "CP/M, Osborne 1 double density",  &Cpm::new((40,  5, 1024), 3, 1024,  64, 1)),
    format("apple-do",  "CP/M, Apple II in DOS 3.3 order", &Cpm::new((35, 16,  256), 3, 1024,  64, 1).ordered(&[0, 6, 12, 3, 9, 15, 14, 5, 11, 2, 8, 7, 13, 4, 10, 1])),
    format("epsqx10",   "CP/M, Epson QX-10",               &Cpm::new((40, 20,  512), 2, 2048, 128, 1)),
    format("ibm-8ss",   "CP/M-86, IBM PC single-sided",    &Cpm::new((40,  8,  512), 1, 1024,  64, 1)),
    format("pcw",       "CP/M, Amstrad PCW",               &Cpm::new((40,  9,  512), 1, 1024,  64, 1)),
    format("mdsa88",    "CP/M, North Star single density", &Cpm::new((35, 10,  256), 3, 1024,  64, 1)),
    format("mdsad175",  "CP/M, North Star double density", &Cpm::new((35, 10,  512), 2, 1024,  64, 5)),
    format("mdsad350",  "CP/M, North Star two-sided",      &Cpm::new((70, 10,  512), 2, 2048,  64, 5)),
    format("northstar-sd", "North Star DOS, single density", &NorthStar { sectors: 350, sector_len: 256 }),
    format("northstar-dd", "North Star DOS, double density", &NorthStar { sectors: 350, sector_len: 512 }),
    format("northstar-qd", "North Star DOS, two-sided",      &NorthStar { sectors: 700, sector_len: 512 }),
    format("dos68",     "Smoke Signal DOS68",     &Dos68),
    format("fdos",      "SWTPC FDOS (read only)", &Fdos),
];
