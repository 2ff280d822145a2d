//! The output folder while a job works in it: locking, staging and publishing.
//!
//! A folder with a manifest holds one complete dataset. After any failure, the old dataset or
//! the new one can still be recovered.

mod folder;
mod lock;
mod ownership;
mod staging;
mod swap;
#[cfg(test)]
mod tests;

pub(crate) use folder::Folder;
pub(crate) use staging::StagingDir;
pub(super) use swap::is_swapping;
