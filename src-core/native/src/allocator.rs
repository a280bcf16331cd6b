//! Large blocks come straight from the operating system: Electron's allocator aborts on one near 2 GB.

use memmap2::MmapMut;
use std::alloc::{GlobalAlloc, Layout, System};

const LARGE: usize = 4 << 20;
/// Room before a block for the handle of its mapping, and the largest alignment that a mapping serves.
const HEADER: usize = 4096;

struct MappingAllocator;

#[global_allocator]
static ALLOCATOR: MappingAllocator = MappingAllocator;

fn is_mapped(layout: Layout) -> bool {
    layout.size() >= LARGE && layout.align() <= HEADER
}

fn map_zeroed(size: usize) -> *mut u8 {
    let Ok(mut mapping) = MmapMut::map_anon(size + HEADER) else { return std::ptr::null_mut() };
    // Huge pages save most of the time that first touching a dense matrix takes. Refusal is harmless.
    #[cfg(target_os = "linux")]
    let _ = mapping.advise(memmap2::Advice::HugePage);
    let start = mapping.as_mut_ptr();
    // SAFETY: the mapping is page-aligned and longer than HEADER, which holds a handle.
    unsafe {
        start.cast::<MmapMut>().write(mapping);
        start.add(HEADER)
    }
}

// SAFETY: a layout alone decides which of the two sources a block comes from and returns to.
unsafe impl GlobalAlloc for MappingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if is_mapped(layout) { map_zeroed(layout.size()) } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if is_mapped(layout) { map_zeroed(layout.size()) } else { unsafe { System.alloc_zeroed(layout) } }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if is_mapped(layout) {
            drop(unsafe { block.sub(HEADER).cast::<MmapMut>().read() });
        } else {
            unsafe { System.dealloc(block, layout) }
        }
    }
}
