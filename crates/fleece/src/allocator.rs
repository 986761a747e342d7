//! mimalloc, which serves small and short-lived terms several times faster than the C library, and a clear end
//! when the system refuses memory. Rust would abort, and one step that doubles a text can get there before a run's watch sees it.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};

use mimalloc::MiMalloc;

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline(always)]
fn or_exit(memory: *mut u8, size: usize) -> *mut u8 {
    if memory.is_null() { exit(size) } else { memory }
}

/// Neither formatting a number nor writing to standard error allocates.
#[cold]
fn exit(size: usize) -> ! {
    crate::tell(format_args!(
        "error: out of memory: the system refused {} MiB more\n  help: in a run, a lower `--max-memory` stops sooner, and names the step",
        size.div_ceil(1 << 20)
    ));
    std::process::exit(1)
}

// SAFETY: each call goes to mimalloc unchanged, and nothing here unwinds. All its blocks are aligned to a word, so that
// need not be asked for, which is slower.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let memory = match layout.align() <= align_of::<usize>() {
            true => unsafe { libmimalloc_sys::mi_malloc(layout.size()).cast() },
            false => unsafe { MiMalloc.alloc(layout) },
        };
        or_exit(memory, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { MiMalloc.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { MiMalloc.realloc(memory, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(memory, layout) }
    }
}
