//! Mesa's OpenGL with no window, through surfaceless EGL.

use std::ffi::{CStr, c_void};

use khronos_egl as egl;

const PLATFORM_SURFACELESS_MESA: egl::Enum = 0x31DD;

pub struct Mesa {
    egl: egl::DynamicInstance<egl::EGL1_5>,
    display: egl::Display,
    context: egl::Context,
}

impl Mesa {
    /// A compatibility context, which is current on this thread until it is dropped.
    pub fn new() -> Self {
        // SAFETY: the library is the system's EGL.
        let egl = unsafe { egl::DynamicInstance::<egl::EGL1_5>::load_required() }.expect("libEGL is needed");
        // SAFETY: the surfaceless platform has no native display.
        let display =
            unsafe { egl.get_platform_display(PLATFORM_SURFACELESS_MESA, egl::DEFAULT_DISPLAY, &[egl::ATTRIB_NONE]) }
                .unwrap();
        egl.initialize(display).unwrap();
        egl.bind_api(egl::OPENGL_API).unwrap();
        let config = egl
            .choose_first_config(
                display,
                &[egl::SURFACE_TYPE, egl::PBUFFER_BIT, egl::RENDERABLE_TYPE, egl::OPENGL_BIT, egl::NONE],
            )
            .unwrap()
            .unwrap();
        let context = egl.create_context(display, config, None, &[egl::NONE]).unwrap();
        egl.make_current(display, None, None, Some(context)).unwrap();
        Self { egl, display, context }
    }

    pub fn address(&self, name: &CStr) -> *const c_void {
        self.egl.get_proc_address(name.to_str().unwrap()).map_or(std::ptr::null(), |function| function as *const c_void)
    }
}

impl Drop for Mesa {
    fn drop(&mut self) {
        _ = self.egl.make_current(self.display, None, None, None);
        _ = self.egl.destroy_context(self.display, self.context);
    }
}
