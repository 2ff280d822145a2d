//! Locks that the operating system holds, and so releases however the process ends.

use std::{
    fs::{self, File, TryLockError},
    io,
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

use crate::{
    Error, Result,
    dataset::{disk, layout::STAGING},
};

const FOLDER_LOCK: &str = "folder.lock";

/// The right to work in a dataset's folder: alone, or as one shard among others.
#[derive(Debug)]
pub(super) struct Lock {
    staging: PathBuf,
    /// The folder's lock comes first.
    files: Vec<File>,
}

impl Lock {
    pub fn exclusive(dir: &Path) -> Result<Self> {
        Self::on_folder(dir, File::try_lock)
    }

    pub fn for_shard(dir: &Path, index: usize, count: usize) -> Result<Self> {
        let mut lock = Self::on_folder(dir, File::try_lock_shared)?;
        let path = lock.staging.join(format!("shard-{index}-of-{count}.lock"));
        let file = acquire(&path, File::try_lock)?;
        lock.files.push(file.ok_or_else(|| busy(dir, &format!("shard {index}/{count}")))?);
        Ok(lock)
    }

    fn on_folder(dir: &Path, attempt: Attempt) -> Result<Self> {
        let staging = dir.join(STAGING);
        let file = acquire(&staging.join(FOLDER_LOCK), attempt)?;
        Ok(Self { staging, files: vec![file.ok_or_else(|| busy(dir, "run"))?] })
    }

    /// Waits until no other shard holds the turn, which lasts until the file is dropped.
    pub fn take_turn(&self) -> Result<File> {
        let path = self.staging.join("turn.lock");
        let file = open(&path).map_err(|cause| Error::writing(&path, cause))?;
        file.lock().map_err(|cause| cannot_lock(&path, &cause))?;
        Ok(file)
    }
}

/// Whoever leaves last removes the lock files, and `_staging/` if nothing else is in it.
impl Drop for Lock {
    fn drop(&mut self) {
        self.files.truncate(1);
        let (file, path) = (&self.files[0], self.staging.join(FOLDER_LOCK));
        if file.unlock().is_ok() && file.try_lock().is_ok() && is_still_at(file, &path) {
            let others = |name: &str| name.ends_with(".lock") && name != FOLDER_LOCK;
            for path in disk::list(&self.staging, others).iter().chain([&path]) {
                _ = fs::remove_file(path);
            }
        }
        // NFS keeps a removed file in its folder until it is closed.
        self.files.clear();
        _ = fs::remove_dir(&self.staging);
    }
}

type Attempt = fn(&File) -> Result<(), TryLockError>;

/// The locked file, or `None` if another process has it.
fn acquire(path: &Path, attempt: Attempt) -> Result<Option<File>> {
    // A process that is leaving holds the lock for a moment, and may remove the file meanwhile.
    for _ in 0..25 {
        match open(path) {
            Ok(file) => match attempt(&file) {
                Ok(()) if is_still_at(&file, path) => return Ok(Some(file)),
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(10)),
                Err(TryLockError::Error(cause)) => return Err(cannot_lock(path, &cause)),
            },
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                disk::create_dir(path.parent().unwrap_or(path))?;
            }
            Err(cause) => return Err(Error::writing(path, cause)),
        }
    }
    Ok(None)
}

/// NFS needs a file open for reading to share its lock, and for writing to hold it alone.
fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

#[cfg(unix)]
fn is_still_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), path.metadata()), (Ok(a), Ok(b)) if a.ino() == b.ino())
}

#[cfg(not(unix))]
fn is_still_at(_: &File, path: &Path) -> bool {
    path.exists()
}

fn busy(dir: &Path, holder: &str) -> Error {
    Error::machine(format!(
        "{} is locked: another wayfront {holder} is working there; wait for it to end, or choose \
         another folder",
        dir.display()
    ))
}

fn cannot_lock(path: &Path, cause: &io::Error) -> Error {
    let remedy = "choose a folder on a file system that has locks";
    Error::machine(format!("cannot lock {}: {cause}; {remedy}", path.display()))
}
