//! The table of draws on Mesa's OpenGL, which shows that its pixels are the right ones.

use std::ffi::CStr;
use std::ptr::null;

use glow::HasContext;

use super::egl::Mesa;
use crate::c_library::{self, call_with};
use crate::passes::cases::{self, Case, INDICES, TEXEL, Texture, WIDTH};
use crate::passes::paths::indirect_words;

/// # Safety
///
/// Mesa's context is current; so it is for the functions below.
pub unsafe fn use_program(
    gl: &glow::Context,
    sources: &[(u32, &str)],
    before_link: impl FnOnce(glow::Program),
) -> glow::Program {
    // SAFETY: as promised.
    unsafe {
        let program = gl.create_program().unwrap();
        for &(kind, source) in sources {
            let shader = gl.create_shader(kind).unwrap();
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            assert!(gl.get_shader_compile_status(shader), "{}", gl.get_shader_info_log(shader));
            gl.attach_shader(program, shader);
        }
        before_link(program);
        gl.link_program(program);
        assert!(gl.get_program_link_status(program), "{}", gl.get_program_info_log(program));
        gl.use_program(Some(program));
        program
    }
}

pub unsafe fn bind_buffer(gl: &glow::Context, target: u32, words: &[u32]) -> Option<glow::Buffer> {
    // SAFETY: as promised.
    unsafe {
        let buffer = gl.create_buffer().ok();
        gl.bind_buffer(target, buffer);
        gl.buffer_data_u8_slice(target, bytemuck::cast_slice(words), glow::STATIC_DRAW);
        buffer
    }
}

/// Binds and clears a new target with this many attachments.
pub unsafe fn bind_target(gl: &glow::Context, [width, height]: [u32; 2], attachments: u32) {
    // SAFETY: as promised.
    unsafe {
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        let points: Vec<u32> = (glow::COLOR_ATTACHMENT0..).take(attachments as usize).collect();
        for &point in &points {
            let color = gl.create_renderbuffer().ok();
            gl.bind_renderbuffer(glow::RENDERBUFFER, color);
            gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA8, width as i32, height as i32);
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, point, glow::RENDERBUFFER, color);
        }
        gl.draw_buffers(&points);
        gl.viewport(0, 0, width as i32, height as i32);
        gl.clear(glow::COLOR_BUFFER_BIT);
    }
}

pub unsafe fn read_pixels(gl: &glow::Context, [width, height]: [u32; 2], attachment: u32) -> Vec<[u8; 4]> {
    let mut pixels = vec![[0_u8; 4]; (width * height) as usize];
    // SAFETY: as promised.
    unsafe {
        gl.read_buffer(glow::COLOR_ATTACHMENT0 + attachment);
        let data = glow::PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut pixels)));
        gl.read_pixels(0, 0, width as i32, height as i32, glow::RGBA, glow::UNSIGNED_BYTE, data);
        assert_eq!(gl.get_error(), glow::NO_ERROR);
    }
    pixels
}

pub fn with_mesa(work: impl FnOnce(&Mesa, &glow::Context)) {
    let mesa = Mesa::new();
    // SAFETY: the addresses are those of the current context.
    work(&mesa, &unsafe { glow::Context::from_loader_function_cstr(|name| mesa.address(name)) });
}

unsafe fn check(mesa: &Mesa, gl: &glow::Context, case: &Case) {
    let load = |name: &CStr| mesa.address(name);
    let (mode, count) = (case.mode as u32, case.parts.len() as i32);
    // SAFETY: as promised.
    unsafe {
        use_program(
            gl,
            &[(glow::VERTEX_SHADER, &case.vertex_source()), (glow::FRAGMENT_SHADER, &case.fragment_source())],
            |_| (),
        );
        bind_target(gl, [WIDTH, 1], case.attachments as u32);
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        bind_buffer(gl, glow::ELEMENT_ARRAY_BUFFER, &INDICES);
        bind_buffer(gl, glow::DRAW_INDIRECT_BUFFER, &indirect_words(case));
        gl.bind_buffer_base(glow::SHADER_STORAGE_BUFFER, 0, bind_buffer(gl, glow::SHADER_STORAGE_BUFFER, &[0]));
        let (internal, format) = if case.texture == Texture::Depth {
            (glow::DEPTH_COMPONENT32F, glow::DEPTH_COMPONENT)
        } else {
            (glow::R32F, glow::RED)
        };
        gl.bind_texture(glow::TEXTURE_2D, gl.create_texture().ok());
        let texel = glow::PixelUnpackData::Slice(Some(bytemuck::bytes_of(&TEXEL)));
        gl.tex_image_2d(glow::TEXTURE_2D, 0, internal as i32, 1, 1, 0, format, glow::FLOAT, texel);
        gl.enable(glow::PROGRAM_POINT_SIZE);
        (0..8)
            .filter(|index| case.clip_distances >> index & 1 != 0)
            .for_each(|index| gl.enable(glow::CLIP_DISTANCE0 + index));
    }
    match case.indexed {
        true => call_with!(load, glMultiDrawElementsIndirect(mode, glow::UNSIGNED_INT, null::<u8>(), count, 0) -> ()),
        false => call_with!(load, glMultiDrawArraysIndirect(mode, null::<u8>(), count, 0) -> ()),
    }
    let mut counted = [0; 4];
    // SAFETY: as promised.
    unsafe {
        for attachment in 0..case.attachments as u32 {
            assert_eq!(read_pixels(gl, [WIDTH, 1], attachment), case.pixels, "{}", case.name);
        }
        gl.get_buffer_sub_data(glow::SHADER_STORAGE_BUFFER, 0, &mut counted);
    }
    assert_eq!(u32::from_le_bytes(counted), case.count, "{}", case.name);
}

#[test]
#[ignore = "needs Mesa's EGL"]
fn the_table_of_draws_has_mesas_pixels() {
    // SAFETY: `with_mesa` keeps the context current.
    cases::all().iter().for_each(|case| with_mesa(|mesa, gl| unsafe { check(mesa, gl, case) }));
}

/// Only the first C context of a process looks for an adapter, so this runs itself again in a process of its own.
#[test]
#[ignore = "needs Mesa's EGL"]
fn a_c_context_leaves_the_callers_egl_context_current() {
    const IS_ALONE: &str = "GLSHADE_TEST_IS_ALONE";
    if std::env::var_os(IS_ALONE).is_none() {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let output = again.args(["--ignored", "leaves_the_callers_egl"]).env(IS_ALONE, "1").output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        return assert!(printed.contains("1 passed"), "{printed}");
    }
    with_mesa(|mesa, gl| {
        let context = c_library::glshadeCreateContext(std::ptr::null_mut());
        c_library::glshadeMakeCurrent(context);
        c_library::glshadeDestroyContext(context);
        // SAFETY: with no current context, OpenGL's calls do nothing and the check fails.
        unsafe { check(mesa, gl, &cases::all()[0]) };
    });
}
