//! Ends the command with exit code 1 and advice when an allocation fails. Rust would abort.
//!
//! The binary and the Python extension each compile this file. The library does not, because a
//! Rust program that uses it chooses its own allocator.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    io::{self, Write},
    sync::atomic::{AtomicBool, Ordering},
};

const MESSAGE: &str = "error: out of memory; allow more (ulimit -v), or use fewer --threads, a \
    smaller map, fewer criteria or output.paths = \"none\"; a run keeps its finished parts\n";

static IS_COMMAND: AtomicBool = AtomicBool::new(false);

/// From now on, a failed allocation ends the process. A Python program never calls this.
pub(crate) fn exit_on_failure() {
    IS_COMMAND.store(true, Ordering::Relaxed);
}

struct CheckedSystem;

#[global_allocator]
static ALLOCATOR: CheckedSystem = CheckedSystem;

// SAFETY: Each method passes its arguments to `System`, and returns that result or does not return.
unsafe impl GlobalAlloc for CheckedSystem {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller keeps the same contract.
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller keeps the same contract.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: The caller keeps the same contract.
        checked(unsafe { System.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: The caller keeps the same contract.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[inline]
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        exit_if_command();
    }
    memory
}

/// This must not allocate. It keeps the lock, so only one thread prints.
#[cold]
fn exit_if_command() {
    if IS_COMMAND.load(Ordering::Relaxed) {
        let mut stderr = io::stderr().lock();
        _ = stderr.write_all(MESSAGE.as_bytes());
        signal_hook::low_level::exit(1);
    }
}
