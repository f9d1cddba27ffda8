//! Contexts, the current one of each thread, and the error flag.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use parking_lot::Mutex;

use crate::{Context, Error, Primitive, Result, gl};

struct Handle {
    context: Context,
    error: AtomicU32,
    inside_begin: AtomicBool,
}

/// What C holds is a number and not an address, so a stale or made-up handle is harmless.
static HANDLES: Mutex<BTreeMap<usize, Arc<Handle>>> = Mutex::new(BTreeMap::new());
static LAST_HANDLE: AtomicUsize = AtomicUsize::new(0);
/// All share groups use one device. It is made on a thread of its own, because wgpu's search for an adapter releases the
/// OpenGL context that is current on the thread which runs it.
static DEVICE_OWNER: LazyLock<Option<Context>> =
    LazyLock::new(|| std::thread::Builder::new().spawn(Context::headless).ok()?.join().ok()?.ok());

thread_local! {
    static CURRENT: RefCell<Option<Arc<Handle>>> = const { RefCell::new(None) };
}

fn current() -> Option<Arc<Handle>> {
    CURRENT.try_with(|current| current.borrow().clone()).ok().flatten()
}

impl Handle {
    /// The first error stays until it is read.
    fn raise(&self, code: u32) {
        _ = self.error.compare_exchange(gl::NO_ERROR, code, Relaxed, Relaxed);
    }
}

/// Runs an entry point's body. `None` if there is no current context, or on an error.
pub(super) fn call<T>(body: impl FnOnce(&Context) -> Result<T>) -> Option<T> {
    let handle = current()?;
    let result = match handle.inside_begin.load(Relaxed) {
        true => Err(gl::INVALID_OPERATION),
        // The only error that OpenGL lets an implementation raise for a fault of its own.
        false => catch_unwind(AssertUnwindSafe(|| body(&handle.context).map_err(|error: Error| error.gl_code())))
            .unwrap_or(Err(gl::OUT_OF_MEMORY)),
    };
    result.map_err(|code| handle.raise(code)).ok()
}

/// A context in the share group of `share`, or with null in a new one. It gives null if `share` is no context.
#[unsafe(no_mangle)]
pub extern "C" fn glshadeCreateContext(share: *mut c_void) -> *mut c_void {
    let create = || {
        let context = match DEVICE_OWNER.as_ref().and_then(|owner| owner.device().zip(owner.queue())) {
            _ if !share.is_null() => HANDLES.lock().get(&share.addr())?.context.share(),
            Some((device, queue)) => Context::new(device, queue),
            None => Context::without_device(),
        };

        let number = LAST_HANDLE.fetch_add(1, Relaxed) + 1;
        HANDLES.lock().insert(
            number,
            Arc::new(Handle { context, error: AtomicU32::new(gl::NO_ERROR), inside_begin: AtomicBool::new(false) }),
        );
        Some(number)
    };
    std::ptr::without_provenance_mut(catch_unwind(create).ok().flatten().unwrap_or(0))
}

/// Makes a context current on this thread; with null, or what is no context, none is.
#[unsafe(no_mangle)]
pub extern "C" fn glshadeMakeCurrent(context: *mut c_void) {
    _ = catch_unwind(|| {
        let handle = HANDLES.lock().get(&context.addr()).cloned();
        CURRENT.try_with(|current| current.replace(handle))
    });
}

/// Destroys a context. If it is current on another thread, it lives until that thread lets go of it.
#[unsafe(no_mangle)]
pub extern "C" fn glshadeDestroyContext(context: *mut c_void) {
    _ = catch_unwind(|| {
        let removed = HANDLES.lock().remove(&context.addr());
        if removed.zip(current()).is_some_and(|(removed, current)| Arc::ptr_eq(&removed, &current)) {
            glshadeMakeCurrent(std::ptr::null_mut());
        }
    });
}

extern "system" fn glGetError() -> u32 {
    call(|_| Ok(())).and_then(|()| current()).map_or(gl::NO_ERROR, |handle| handle.error.swap(gl::NO_ERROR, Relaxed))
}

extern "system" fn glBegin(mode: u32) {
    let begun = call(|_| if mode <= Primitive::Patches as u32 { Ok(()) } else { Err(Error::InvalidEnum(mode)) });
    if let Some(handle) = begun.and_then(|()| current()) {
        handle.inside_begin.store(true, Relaxed);
    }
}

extern "system" fn glEnd() {
    if let Some(handle) = current().filter(|handle| !handle.inside_begin.swap(false, Relaxed)) {
        handle.raise(gl::INVALID_OPERATION);
    }
}

pub(super) fn lookup(name: &str) -> Option<*const c_void> {
    Some(match name {
        "glGetError" => glGetError as *const c_void,
        "glBegin" => glBegin as *const c_void,
        "glEnd" => glEnd as *const c_void,
        _ => return None,
    })
}
