//! Finds the test data: real maps and known answers that are too large for the repository.

use std::{
    env,
    path::{Path, PathBuf},
};

/// A file or folder under `WAYFRONT_TEST_DATA`. Panics if it is missing.
///
/// Mark each test that calls this with `#[ignore = "needs the test data"]`. `./test` runs the
/// ignored tests if the data is present.
pub fn shared_data(name: &str) -> PathBuf {
    let root = env::var_os("WAYFRONT_TEST_DATA").unwrap_or_else(|| "../shared/data".into());
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(root).join(name);
    assert!(path.exists(), "{} is missing; see Test data in CONTRIBUTING.md", path.display());
    path
}
