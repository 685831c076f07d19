//! Writing that is never half done, and that leaves a file's mode, owner and links as they were.

use std::fs::{self, File, Metadata, TryLockError};
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::output::Failure;

/// Keeps other runs from changing a file, until it is dropped.
pub(crate) struct Lock(Option<File>);

impl Lock {
    /// Where the system has no advisory locks, nothing is locked.
    pub(crate) fn take(path: &Path) -> Result<Self, Failure> {
        loop {
            let file = path.is_file().then(|| File::open(path).ok()).flatten();
            let Some(file) = file.filter(|_| cfg!(unix)) else {
                return Ok(Self(None));
            };
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    return Err(Failure::at(
                        &path.display().to_string(),
                        "another run of advise is using it; end that one first",
                    ));
                }
                Err(TryLockError::Error(_)) => return Ok(Self(None)),
                // The last holder may have put another file in its place meanwhile.
                Ok(())
                    if file.metadata().ok().map(|own| identity(&own))
                        == fs::metadata(path).ok().map(|own| identity(&own)) =>
                {
                    return Ok(Self(Some(file)));
                }
                Ok(()) => {}
            }
        }
    }

    /// Like [`save`], and the lock passes to the new file.
    pub(crate) fn save(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Failure> {
        write(path, bytes, self).map_err(|error| Failure::at(&path.display().to_string(), error))
    }
}

/// Writes `bytes` so that an interrupt or a full disk leaves the old contents whole.
pub(crate) fn save(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    Lock(None).save(path, bytes)
}

fn unchanged(cause: impl std::fmt::Display) -> String {
    format!("cannot be written, and is unchanged: {cause}")
}

fn write(path: &Path, bytes: &[u8], lock: &mut Lock) -> Result<(), String> {
    // A symbolic link stays one, and what it points to is replaced.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = target
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let existing = fs::metadata(&target).ok();
    match &existing {
        Some(existing) if !existing.is_file() => {
            return fs::write(&target, bytes).map_err(unchanged);
        }
        Some(existing) if existing.permissions().readonly() => {
            return Err(unchanged("it is read-only"));
        }
        Some(_) => drop(
            File::options()
                .write(true)
                .open(&target)
                .map_err(unchanged)?,
        ),
        None => {}
    }
    // Made as any new file is, since a temporary file's own permissions are private.
    let sibling = tempfile::Builder::new()
        .prefix(".cics-")
        .make_in(folder, |path| File::create_new(path));
    let sibling = match (sibling, &existing) {
        (sibling, None) => sibling.map_err(unchanged)?,
        (Ok(sibling), Some(existing)) if can_stand_in(sibling.as_file(), existing) => sibling,
        (_, Some(_)) => return overwrite(&target, folder, bytes),
    };
    fill(sibling.as_file(), bytes).map_err(unchanged)?;
    let is_locked = lock.0.is_some() && sibling.as_file().try_lock().is_ok();
    let file = sibling
        .persist(&target)
        .map_err(|failed| unchanged(failed.error))?;
    lock.0 = is_locked.then_some(file);
    sync_folder(folder);
    Ok(())
}

fn fill(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Makes a new name last. Not every system can, and the file itself is safe by now.
fn sync_folder(folder: &Path) {
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// Writes into the file itself. Until that is done, a copy holds the old contents.
fn overwrite(target: &Path, folder: &Path, bytes: &[u8]) -> Result<(), String> {
    let old = fs::read(target).map_err(unchanged)?;
    let copy = tempfile::Builder::new()
        .prefix("cics-backup-")
        .tempfile_in(folder);
    let copy = copy
        .or_else(|_| NamedTempFile::with_prefix("cics-backup-"))
        .map_err(unchanged)?;
    fill(copy.as_file(), &old).map_err(unchanged)?;
    sync_folder(folder);
    let put = |bytes: &[u8]| fill(&File::options().write(true).open(target)?, bytes);
    let Err(error) = put(bytes) else {
        return Ok(());
    };
    if put(&old).is_ok() {
        return Err(unchanged(error));
    }
    let kept = copy.path().display().to_string();
    _ = copy.keep();
    Err(format!(
        "cannot be written: {error}; its old contents are in {kept}"
    ))
}

/// Gives `new` the owner and the mode of `old`, if that makes it a whole replacement.
#[cfg(unix)]
fn can_stand_in(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    old.nlink() == 1
        && fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
        && new.set_permissions(old.permissions()).is_ok()
}

/// Links and owners cannot be seen here, so the file itself is always written.
#[cfg(not(unix))]
fn can_stand_in(_: &File, _: &Metadata) -> bool {
    false
}

#[cfg(unix)]
fn identity(file: &Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (file.dev(), file.ino())
}

#[cfg(not(unix))]
fn identity(file: &Metadata) -> u64 {
    file.len()
}
