//! C's pointers, as types that carry the caller's promise.
//!
//! Only C makes values of these types, by calling an entry point, and the function's reference page says how much
//! each must point at. A method is sound as long as it is given the size that the page names.

use std::borrow::Cow;
use std::ffi::{CStr, c_char};

use crate::{Error, Result};

/// # Safety
///
/// `pointer` is null or a NUL-terminated string that outlives the result.
pub(super) unsafe fn text<'t>(pointer: *const c_char) -> Option<Cow<'t, str>> {
    // SAFETY: it is not null, and the caller promises the rest.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_string_lossy())
}

/// A `GLsizei` that is a count.
pub(super) fn count(value: i32) -> Result<usize> {
    usize::try_from(value).map_err(|_| Error::InvalidValue("a count cannot be negative".to_owned()))
}

/// A `const GLchar *`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Text(*const c_char);

impl Text {
    /// Null reads as the empty string, which names nothing.
    pub fn get(&self) -> Cow<'_, str> {
        // SAFETY: OpenGL requires names to be NUL-terminated, and they outlive the call.
        unsafe { text(self.0) }.unwrap_or_default()
    }

    /// With a negative length, the bytes up to the NUL. `None` for null.
    pub fn bytes(&self, length: i32) -> Option<&[u8]> {
        (!self.0.is_null()).then(|| match usize::try_from(length) {
            // SAFETY: it is not null, and `glShaderSource` requires as many bytes as the length says.
            Ok(length) => unsafe { std::slice::from_raw_parts(self.0.cast(), length) },
            // SAFETY: it is not null, and with a negative length `glShaderSource` requires a NUL.
            Err(_) => unsafe { CStr::from_ptr(self.0) }.to_bytes(),
        })
    }
}

/// An array that is read.
#[repr(transparent)]
pub(super) struct In<T>(*const T);

impl<T> In<T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    pub fn get(&self, length: usize) -> Result<&[T]> {
        match length {
            0 => Ok(&[]),
            _ if self.is_null() => Err(Error::InvalidValue("an array is null".to_owned())),
            // SAFETY: it is not null, and the caller's count says that it has this many elements, which outlive the call.
            _ => Ok(unsafe { std::slice::from_raw_parts(self.0, length) }),
        }
    }
}

/// A value or an array that is written. Null is skipped.
#[repr(transparent)]
pub(super) struct Out<T>(*mut T);

impl<T: Copy> Out<T> {
    pub fn set(&self, value: T) {
        self.fill(&[value]);
    }

    pub fn fill(&self, values: &[T]) {
        if !self.0.is_null() {
            // SAFETY: it is not null, OpenGL requires room for the whole answer, and `values` is memory of our own.
            unsafe { self.0.copy_from_nonoverlapping(values.as_ptr(), values.len()) }
        }
    }
}

impl Out<u8> {
    /// Writes at most `room` bytes with the NUL, and sets `length` to the count without it.
    pub fn fill_text(&self, room: usize, text: impl AsRef<[u8]>, length: &Out<i32>) {
        let text = text.as_ref();
        let text = &text[..text.len().min(room.saturating_sub(1))];
        if room > 0 {
            self.fill(&[text, &[0]].concat());
        }
        length.set(text.len() as i32);
    }
}
