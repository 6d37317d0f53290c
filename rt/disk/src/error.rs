//! Why a disk operation failed, in terms that each dialect maps to its own errors.

use std::{fmt, io};

/// The failure of an operation on a drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiskError {
    /// There is no file of that name.
    NotFound,
    /// The name is taken.
    Exists,
    /// The name is empty, or holds a character that the drive does not allow.
    BadName,
    /// A directory on the way is missing, or lies outside the drive.
    PathNotFound,
    /// No room is left for data.
    DiskFull,
    /// No room is left for another name.
    DirectoryFull,
    /// The file or the drive cannot be written.
    ReadOnly,
    /// Nothing is mounted under that letter.
    NoSuchDrive,
    /// A directory where a file is needed, one that is not empty, or a link out of the drive.
    AccessDenied,
    /// The two names of a rename are on different drives.
    AcrossDrives,
    /// The host failed, or the image is damaged.
    Io,
}

impl fmt::Display for DiskError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NotFound => "file not found",
            Self::Exists => "file already exists",
            Self::BadName => "bad file name",
            Self::PathNotFound => "path not found",
            Self::DiskFull => "disk full",
            Self::DirectoryFull => "directory full",
            Self::ReadOnly => "read-only file or drive",
            Self::NoSuchDrive => "no such drive",
            Self::AccessDenied => "access denied",
            Self::AcrossDrives => "rename across drives",
            Self::Io => "damaged disk or I/O error",
        })
    }
}

impl std::error::Error for DiskError {}

impl From<io::Error> for DiskError {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::*;
        match error.kind() {
            NotFound => Self::NotFound,
            AlreadyExists => Self::Exists,
            InvalidFilename | InvalidInput => Self::BadName,
            NotADirectory => Self::PathNotFound,
            StorageFull | QuotaExceeded | FileTooLarge => Self::DiskFull,
            PermissionDenied | ReadOnlyFilesystem => Self::ReadOnly,
            IsADirectory | DirectoryNotEmpty => Self::AccessDenied,
            _ => Self::Io,
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, DiskError>;
