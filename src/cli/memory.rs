//! Ending in order when memory runs out, where Rust would abort.
//!
//! To report takes a thread and a little memory, so both are set aside at the start.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::thread::{self, Thread};
use std::{panic, ptr};

use super::status;
use super::stop::{self, Reason};

/// It is never touched, so it takes only address space.
const RESERVE: Layout = Layout::new::<[u8; 16 << 20]>();

static RESERVED: AtomicPtr<u8> = AtomicPtr::new(ptr::null_mut());
static REPORTER: OnceLock<Thread> = OnceLock::new();
static HAS_RUN_OUT: AtomicBool = AtomicBool::new(false);

/// The system's allocator. While the command runs, a failure of it ends that with a report.
pub struct Allocator;

// SAFETY: each call goes to the system's allocator, with the same arguments. After a failure it may be made again.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that the system's allocator needs.
        checked(|| unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(|| unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above, and a failure leaves the block as it was.
        checked(|| unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if block.is_null() && REPORTER.get().is_some() { after_failure(&allocate) } else { block }
}

/// This thread may hold a lock that the report needs, so it goes on if the reserve is enough for that.
#[cold]
fn after_failure(allocate: &dyn Fn() -> *mut u8) -> *mut u8 {
    raise_alarm();
    let block = allocate();
    if block.is_null() { wait_for_the_end() } else { block }
}

fn raise_alarm() {
    let reserved = RESERVED.swap(ptr::null_mut(), Ordering::SeqCst);
    if !reserved.is_null() {
        // SAFETY: the block has this layout, and only one thread gets it.
        unsafe { System.dealloc(reserved, RESERVE) };
    }
    HAS_RUN_OUT.store(true, Ordering::SeqCst);
    if let Some(reporter) = REPORTER.get() {
        reporter.unpark();
    }
}

fn wait_for_the_end() -> ! {
    thread::sleep(stop::GRACE);
    stop::exit(status::OUT_OF_MEMORY)
}

/// To be called once, before any work.
pub(super) fn watch() {
    // SAFETY: the layout is not empty.
    RESERVED.store(unsafe { System.alloc(RESERVE) }, Ordering::SeqCst);
    let report = || {
        while !HAS_RUN_OUT.load(Ordering::SeqCst) {
            thread::park();
        }
        stop::end(Reason::Memory)
    };
    let Ok(reporter) = thread::Builder::new().spawn(report) else { stop::end(Reason::Memory) };
    REPORTER.get_or_init(|| reporter.thread().clone());
    // The stack of a thread does not come from the allocator. With no room for one, the standard library panics.
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let is_about_stack =
            |text: &str| text.starts_with("failed to spawn thread") || text.contains("an alternative stack");
        if panic.payload_as_str().is_some_and(is_about_stack) {
            raise_alarm();
            wait_for_the_end();
        }
        usual(panic);
    }));
}
