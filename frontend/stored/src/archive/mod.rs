//! Containers of files: zip archives, CP/M libraries, disk images and squeezed files.

mod library;

use std::io::{Cursor, Read};

use basc_disk::{Image, host_name, name_from_fields};

use crate::squeezed::unsqueeze;

/// Containers nest no deeper than this; one below it is kept as a plain file.
const DEEPEST_NESTING: usize = 4;
const MOST_FILES: usize = 20_000;
const LARGEST_FILE: usize = 16 << 20;
/// Counts everything unpacked, inner containers included.
const MOST_BYTES: usize = 256 << 20;

/// All that a container holds.
#[derive(Debug, Default)]
pub struct Expansion {
    pub files: Vec<Member>,
    /// A sentence for each file that could not be had, starting with its path.
    pub problems: Vec<String>,
}

/// A file from a container.
#[derive(Debug, PartialEq, Eq)]
pub struct Member {
    /// Relative, with `/` between parts, of which none is empty, `.` or `..`. An inner container
    /// is a folder of its own name. Two members may have the same path.
    pub path: String,
    pub bytes: Vec<u8>,
}

/// The files in `bytes` and in the containers within, or `None` if they are no container.
///
/// Expansion stops at 4 levels, 20,000 files, 16 MB a file and 256 MB in all.
pub fn expand(bytes: &[u8]) -> Option<Expansion> {
    let mut expander =
        Expander { out: Expansion::default(), bytes_left: MOST_BYTES, files_left: MOST_FILES };
    expander.container(bytes, "", 0).then_some(expander.out)
}

struct Expander {
    out: Expansion,
    bytes_left: usize,
    files_left: usize,
}

type Contents = Result<Vec<u8>, String>;

impl Expander {
    /// Expands `bytes` into `folder` if they are a container.
    fn container(&mut self, bytes: &[u8], folder: &str, depth: usize) -> bool {
        if bytes.starts_with(b"PK") {
            let Ok(mut zip) = zip::ZipArchive::new(Cursor::new(bytes)) else { return false };
            for index in 0..zip.len() {
                let name = zip.name_for_index(index).and_then(Result::ok);
                let name = name.unwrap_or_default().into_owned();
                if !name.ends_with('/') {
                    self.member(folder, &name, depth, || unzip(&mut zip, index));
                }
            }
        } else if let Some(members) = library::members(bytes) {
            for (field, data) in members {
                let name = host_name(&name_from_fields(&field[..8], &field[8..]));
                let contents = || data.map(<[u8]>::to_vec).ok_or("the library is cut off".into());
                self.member(folder, &name, depth, contents);
            }
        } else if let Some(image) = Image::recognise(bytes) {
            self.image(&image, folder, depth);
        } else if depth == 0 && unsqueeze(bytes).is_some() {
            self.member(folder, "squeezed", depth, || Ok(bytes.to_vec()));
        } else {
            return false;
        }
        true
    }

    fn image(&mut self, image: &Image, folder: &str, depth: usize) {
        let entries = image.entries().unwrap_or_else(|error| {
            self.out.problems.push(format!("{folder}.: {error}"));
            vec![]
        });
        for entry in entries.iter().filter(|entry| !entry.is_dir) {
            let contents = || image.read(&entry.name).map_err(|error| error.to_string());
            self.member(folder, &host_name(&entry.name), depth, contents);
        }
    }

    fn member(&mut self, folder: &str, name: &str, depth: usize, read: impl FnOnce() -> Contents) {
        if self.files_left == 0 {
            return;
        }
        let mut path = format!("{folder}{}", safe_path(name));
        let contents = read().and_then(|bytes| match unsqueeze(&bytes) {
            None => Ok(bytes),
            Some(original) => {
                let (name, bytes) = original.map_err(|error| error.to_string())?;
                path = with_file_name(&path, &host_name(name));
                Ok(bytes)
            }
        });
        // A file that failed may have taken as long as the largest one.
        let cost = contents.as_ref().map_or(LARGEST_FILE / 64, Vec::len);
        self.files_left -= 1;
        self.bytes_left = self.bytes_left.saturating_sub(cost);
        if self.files_left == 0 || self.bytes_left == 0 {
            self.files_left = 0;
            let limit = "this and the rest are beyond the limit of 20,000 files and 256 MB";
            return self.out.problems.push(format!("{path}: {limit}"));
        }
        match contents {
            Err(cause) => self.out.problems.push(format!("{path}: {cause}")),
            Ok(bytes) => {
                let inner = format!("{path}/");
                if depth + 1 == DEEPEST_NESTING || !self.container(&bytes, &inner, depth + 1) {
                    self.out.files.push(Member { path, bytes });
                }
            }
        }
    }
}

fn unzip(zip: &mut zip::ZipArchive<Cursor<&[u8]>>, index: usize) -> Contents {
    let too_large = || "larger than the limit of 16 MB".to_owned();
    let file = zip.by_index(index).map_err(|error| error.to_string())?;
    if file.size() > LARGEST_FILE as u64 {
        return Err(too_large());
    }
    // The stated size also bounds a member that would unpack to more.
    let (stated, mut bytes) = (file.size(), vec![]);
    file.take(stated + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() as u64 > stated { Err("longer than its entry says".into()) } else { Ok(bytes) }
}

/// A name from a container as a relative path that any host takes.
fn safe_path(name: &str) -> String {
    let parts = name.split(['/', '\\']).filter(|part| !part.trim_matches(['.', ' ']).is_empty());
    let path = parts.collect::<Vec<_>>().join("/");
    let path = path.replace(|it: char| it.is_control() || "\"*?<>|:".contains(it), "_");
    if path.is_empty() { "_".into() } else { path }
}

/// `path` with the name that a squeezed file records, which may have a drive before it.
fn with_file_name(path: &str, original: &str) -> String {
    let folder = &path[..path.rfind('/').map_or(0, |at| at + 1)];
    let name = original.rsplit([':', '/', '\\']).next().unwrap_or_default();
    format!("{folder}{}", safe_path(name.split(' ').next().unwrap_or_default()))
}
