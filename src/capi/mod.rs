//! OpenGL's C entry points for shaders and programs. `include/glshade.h` declares the four exported functions.
//!
//! Every `gl*` function has the contract of its reference page: pointers must be valid for what the other arguments
//! say. Beyond that contract, a null pointer is never read or written.

#![allow(unsafe_code, non_snake_case)]
#![deny(clippy::undocumented_unsafe_blocks)]

mod context;
mod interfaces;
mod objects;
mod pipelines;
mod pointers;
mod reflection;
mod state;
mod uniform_setters;
mod uniforms;

use std::ffi::{c_char, c_void};

/// Defines entry points, and a `lookup` that finds them by name. Each body gets the current context and gives a
/// `Result`. An error is recorded for `glGetError`, and the function then returns the value in brackets after `=`, or zero.
macro_rules! entry_points {
    ($(fn $name:ident($gl:ident $(, $argument:ident: $ty:ty)*) $(-> $result:ty $(= ($failed:expr))?)? $body:block)*) => {
        $(unsafe extern "system" fn $name($($argument: $ty),*) $(-> $result)? {
            super::context::call(|$gl| $body).unwrap_or_else(|| entry_points!(@failed $($($failed)?)?))
        })*

        pub(super) fn lookup(name: &str) -> Option<*const std::ffi::c_void> {
            match name {
                $(stringify!($name) => Some($name as *const std::ffi::c_void),)*
                _ => None,
            }
        }
    };
    (@failed) => { Default::default() };
    (@failed $value:expr) => { $value };
}
use entry_points;

/// The entry point with this name, or null.
///
/// # Safety
///
/// `name` is null or a NUL-terminated string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glshadeGetProcAddress(name: *const c_char) -> *const c_void {
    // SAFETY: the caller promises a string or null.
    let name = unsafe { pointers::text(name) }.unwrap_or_default();
    let tables = [
        objects::lookup,
        reflection::lookup,
        interfaces::lookup,
        pipelines::lookup,
        uniforms::lookup,
        uniform_setters::lookup,
        state::lookup,
        context::lookup,
    ];
    tables.into_iter().find_map(|lookup| lookup(&name)).unwrap_or(std::ptr::null())
}
