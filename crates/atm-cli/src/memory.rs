//! The allocator. A tenth of a detection is otherwise spent in the system's.

// An allocator cannot be written without it. These only pass each call on.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::io::{self, Write};
use std::sync::Once;

use mimalloc::MiMalloc;

/// Where memory runs out, it ends the program with a message and an exit code, in place of an
/// abort.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    static ENDING: Once = Once::new();
    if block.is_null() {
        ENDING.call_once(|| {
            let _ = writeln!(
                io::stderr(),
                "error: out of memory; the input is too large for this machine or its limits",
            );
            std::process::exit(2);
        });
    }
    block
}

// SAFETY: each method has the contract of the one that it calls, and returns what that does.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
