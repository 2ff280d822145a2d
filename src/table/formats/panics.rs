//! `calamine` and `parquet` panic on some damaged files. This turns such a panic into an error.

use std::{
    cell::Cell,
    panic::{self, AssertUnwindSafe},
    sync::Once,
};

use crate::{Result, table::limits};

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Runs the reader of a format. A panic in it is not printed; all other panics still are.
pub(super) fn catch<T>(format: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            // A fuzzer must see every panic, and so must a program that aborts on one.
            if !IS_CATCHING.get() || cfg!(any(fuzzing, panic = "abort")) {
                previous(panic);
            }
        }));
    });
    let was_catching = IS_CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_CATCHING.set(was_catching);
    outcome.unwrap_or_else(|_| Err(limits::damaged(format, "its content is damaged")))
}
