//! `basc disk`: looks into disk images and edits them.

use std::path::{Path, PathBuf};

use basc_disk::{Drives, FORMATS, Image, drive_name, host_name};
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, Subcommand};

use crate::files::write_file;
use crate::report::{self, print};
use crate::{Outcome, source};

const DEFAULT_FORMAT: &str = "fat360";

#[derive(Subcommand)]
pub enum Action {
    /// List the files and their sizes
    Ls(Disk),
    /// Copy a file out of the image
    Get {
        #[command(flatten)]
        disk: Disk,
        /// The file on the disk, in any letter case; `*` and `?` take several
        name: String,
        /// The file or folder to write, or `-` for standard output [default: the current folder]
        destination: Option<PathBuf>,
        /// The same as DESTINATION
        #[arg(short, long, conflicts_with = "destination")]
        output: Option<PathBuf>,
    },
    /// Copy a file into the image, replacing any of its name
    Put {
        #[command(flatten)]
        disk: Disk,
        file: PathBuf,
        /// Its path on the disk [default: the file's own name]
        name: Option<String>,
    },
    /// Make an empty image; the default format is fat360
    New(Disk),
}

#[derive(Args)]
pub struct Disk {
    image: PathBuf,
    /// The image's format, where it cannot be recognised
    #[arg(long, alias = "disk-format", value_parser = format_names())]
    format: Option<String>,
}

fn format_names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        FORMATS.iter().map(|it| PossibleValue::new(it.name).help(it.description)),
    )
}

pub fn disk(action: Action) -> Outcome {
    let (disk, outcome) = match &action {
        Action::Ls(disk) => (disk, disk.list()),
        Action::Get { disk, name, destination, output } => (
            disk,
            disk.get(name, destination.as_deref().or(output.as_deref()).unwrap_or(Path::new("."))),
        ),
        Action::Put { disk, file, name } => (disk, disk.put(file, name.as_deref())),
        Action::New(disk) => (disk, disk.create()),
    };
    outcome.map(|()| 0).map_err(|cause| report::about(&disk.image, report::cause_of(&cause)))
}

impl Disk {
    fn list(&self) -> Result<(), String> {
        let image = Image::load(&self.image, self.format.as_deref())?;
        let mut entries = image.entries().map_err(|cause| cause.to_string())?;
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        let mut text = String::new();
        for entry in &entries {
            let size = if entry.is_dir { "<DIR>".to_owned() } else { entry.size.to_string() };
            text += &format!("{:<12} {size:>8}\n", host_name(&entry.name));
        }
        let files = entries.iter().filter(|entry| !entry.is_dir).count();
        let free = self.mount()?.free_bytes(b"A:").ok().flatten().unwrap_or(0);
        let format = image.format();
        let noun = if files == 1 { "file" } else { "files" };
        text += &format!(
            "{files} {noun}, {free} bytes free; {} ({})\n",
            format.name, format.description
        );
        print(text.as_bytes())
    }

    fn get(&self, name: &str, destination: &Path) -> Result<(), String> {
        let (mut drives, pattern) = (self.mount()?, on_disk(name)?);
        let about = |cause: basc_disk::DiskError| format!("{name}: {cause}");
        let mut files = drives.list(&pattern).map_err(about)?;
        files.retain(|entry| !entry.is_dir);
        let is_output = destination == Path::new("-");
        match files.len() {
            0 => return Err(about(basc_disk::DiskError::NotFound)),
            2.. if !is_output && !destination.is_dir() => {
                return Err(format!(
                    "{name} is several files, and {} is no folder",
                    destination.display()
                ));
            }
            _ => {}
        }
        let folder = pattern.iter().rposition(|byte| b"/\\:".contains(byte)).map_or(0, |at| at + 1);
        for file in files {
            let bytes = drives.read(&[&pattern[..folder], &file.name].concat()).map_err(about)?;
            let path = if destination.is_dir() {
                &destination.join(host_name(&file.name))
            } else {
                destination
            };
            if is_output { print(&bytes)? } else { write_file(path, &bytes, false)? }
        }
        Ok(())
    }

    fn put(&self, file: &Path, name: Option<&str>) -> Result<(), String> {
        let mut drives = self.mount()?;
        let bytes = source::read(file)
            .map_err(|refusal| format!("{}: {}", file.display(), refusal.message()))?;
        let own_name = file.file_name().unwrap_or_default().to_string_lossy();
        let name = name.unwrap_or(&own_name);
        let path = on_disk(name)?;
        let about = |cause| format!("{name}: {cause}");
        let ends = (3..path.len()).filter(|&at| b"/\\".contains(&path[at]));
        for folder in ends.map(|end| &path[..end]) {
            if drives.entry(folder).is_err() {
                drives.make_dir(folder).map_err(about)?;
            }
        }
        drives.write(&path, &bytes).map_err(about)
    }

    fn create(&self) -> Result<(), String> {
        if self.image.exists() {
            return Err("it exists already; remove it first".to_owned());
        }
        let image = Image::blank(self.format.as_deref().unwrap_or(DEFAULT_FORMAT))?;
        image.save(&self.image).map_err(|cause| cause.to_string())
    }

    fn mount(&self) -> Result<Drives, String> {
        let format = Image::load(&self.image, self.format.as_deref())?.format();
        Drives::new(&[(b'A', self.image.clone())], &[(b'A', format.name.to_owned())])
    }
}

fn on_disk(name: &str) -> Result<Vec<u8>, String> {
    drive_name(&format!("A:{name}")).ok_or(format!("{name} has a character that no disk can hold"))
}
