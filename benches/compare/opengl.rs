//! The same work on Mesa's OpenGL.
#![allow(
    clippy::undocumented_unsafe_blocks,
    reason = "each is OpenGL calls, with the context that `OpenGl` keeps current"
)]

use glow::HasContext;

use crate::egl::Mesa;
use crate::programs::Sources;

pub struct OpenGl {
    pub gl: glow::Context,
    _mesa: Mesa,
}

impl OpenGl {
    pub fn new() -> Self {
        let mesa = Mesa::new();
        let gl = unsafe { glow::Context::from_loader_function_cstr(|name| mesa.address(name)) };
        unsafe { gl.bind_vertex_array(gl.create_vertex_array().ok()) };
        Self { gl, _mesa: mesa }
    }

    pub fn name(&self) -> String {
        unsafe { [glow::RENDERER, glow::VERSION].map(|name| self.gl.get_parameter_string(name)).join(", ") }
    }

    fn attach(&self, attachment: u32, format: u32, side: i32) {
        let gl = &self.gl;
        unsafe {
            let buffer = gl.create_renderbuffer().ok();
            gl.bind_renderbuffer(glow::RENDERBUFFER, buffer);
            gl.renderbuffer_storage(glow::RENDERBUFFER, format, side, side);
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, attachment, glow::RENDERBUFFER, buffer);
        }
    }

    /// Binds a new RGBA8 target.
    pub fn target(&self, side: u32) {
        let (gl, side) = (&self.gl, side as i32);
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
            self.attach(glow::COLOR_ATTACHMENT0, glow::RGBA8, side);
            gl.viewport(0, 0, side, side);
            gl.clear(glow::COLOR_BUFFER_BIT);
            gl.disable(glow::DEPTH_TEST);
        }
    }

    /// Gives the bound target a depth buffer, and tests against it until the next target.
    pub fn add_depth(&self, side: u32) {
        self.attach(glow::DEPTH_ATTACHMENT, glow::DEPTH_COMPONENT32F, side as i32);
        unsafe {
            self.gl.clear(glow::DEPTH_BUFFER_BIT);
            self.gl.enable(glow::DEPTH_TEST);
        }
    }

    pub fn build(&self, sources: &Sources) -> glow::Program {
        let gl = &self.gl;
        unsafe {
            let program = gl.create_program().unwrap();
            for (kind, text) in sources {
                let shader = gl.create_shader(kind.to_gl()).unwrap();
                gl.shader_source(shader, text);
                gl.compile_shader(shader);
                assert!(gl.get_shader_compile_status(shader), "{}", gl.get_shader_info_log(shader));
                gl.attach_shader(program, shader);
                gl.delete_shader(shader);
            }
            gl.link_program(program);
            assert!(gl.get_program_link_status(program), "{}", gl.get_program_info_log(program));
            program
        }
    }

    /// Makes a program current, and gives each of `samplers` a unit of its own.
    pub fn use_program(&self, program: glow::Program, samplers: &[String]) {
        unsafe {
            self.gl.use_program(Some(program));
            for (name, unit) in samplers.iter().zip(0..) {
                self.gl.uniform_1_i32(self.gl.get_uniform_location(program, name).as_ref(), unit);
            }
        }
    }

    /// Draws, and reads a square of pixels.
    pub fn draw(&self, mode: glshade::Primitive, vertices: u32, side: u32) -> Vec<u8> {
        let (gl, mut pixels) = (&self.gl, vec![0; (4 * side * side) as usize]);
        unsafe {
            // Mesa 22 draws garbage, and slowly, when one call tessellates to more than 65,535 vertices.
            let step = if mode == glshade::Primitive::Patches { 60 } else { vertices };
            for first in (0..vertices).step_by(step as usize) {
                gl.draw_arrays(mode as u32, first as i32, step.min(vertices - first) as i32);
            }
            let data = glow::PixelPackData::Slice(Some(&mut pixels));
            gl.read_pixels(0, 0, side as i32, side as i32, glow::RGBA, glow::UNSIGNED_BYTE, data);
            assert_eq!(gl.get_error(), glow::NO_ERROR);
        }
        pixels
    }

    pub fn delete(&self, program: glow::Program) {
        unsafe {
            self.gl.use_program(None);
            self.gl.delete_program(program);
        }
    }
}
