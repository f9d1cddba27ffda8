//! A window that reloads its fragment shader when the file is saved. A bad edit prints the error, and the last good
//! program goes on drawing; a good one keeps the uniform values.
//!
//! `cargo run --example hot_reload [FILE]`. The file is `examples/shaders/ripples.frag` unless one is given.

mod common;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use glshade::{Context, Draw, Error, Primitive, RenderState, ShaderType, Target, wgpu};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

struct Viewer {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    gl: Context,
    /// The text that was last tried, whether or not it compiled.
    source: Vec<u8>,
    started: Instant,
}

impl Viewer {
    fn new(event_loop: &ActiveEventLoop) -> common::Result<Self> {
        let window = Arc::new(event_loop.create_window(Window::default_attributes().with_title("glshade"))?);
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let surface = instance.create_surface(window.clone())?;
        let adapter =
            pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, Some(&surface)))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&glshade::device_descriptor(&adapter)))?;
        let size = window.inner_size();
        let mut config =
            surface.get_default_config(&adapter, size.width, size.height).ok_or("the adapter cannot present")?;
        // OpenGL writes a shader's colours as they are, unless it is told to encode them.
        config.format = config.format.remove_srgb_suffix();
        surface.configure(&device, &config);
        let gl = Context::new(&device, &queue);
        Ok(Self { window, surface, config, device, queue, gl, source: Vec::new(), started: Instant::now() })
    }

    fn reload(&mut self, source: Vec<u8>) -> common::Result {
        let gl = &self.gl;
        match gl.build_program(&[
            (ShaderType::Vertex, &include_bytes!("shaders/screen.vert")[..]),
            (ShaderType::Fragment, &source),
        ]) {
            Ok(program) => {
                let old = gl.current_program();
                gl.use_program(program)?;
                match old {
                    Some(old) => gl.copy_uniforms(old, program).and_then(|()| gl.delete_program(old))?,
                    None => _ = gl.set_uniform(program, "tint", [0.2, 0.6, 1.0]),
                }
                println!("loaded");
            }
            Err(Error::Build(diagnostics)) => {
                diagnostics.iter().for_each(|diagnostic| eprintln!("{}", diagnostic.excerpt()))
            }
            Err(other) => return Err(other.into()),
        }
        self.source = source;
        Ok(())
    }

    fn redraw(&mut self) -> common::Result {
        let Some(program) = self.gl.current_program() else { return Ok(()) };
        let size = self.window.inner_size();
        let frame = match self.surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(frame)
                if (size.width, size.height) == (self.config.width, self.config.height) =>
            {
                frame
            }
            stale => {
                drop(stale);
                (self.config.width, self.config.height) = (size.width.max(1), size.height.max(1));
                self.surface.configure(&self.device, &self.config);
                return Ok(());
            }
        };
        // An edit may have removed the uniform or changed its type.
        _ = self.gl.set_uniform(program, "time", self.started.elapsed().as_secs_f32());
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let state = RenderState::new(Target::surface(self.config.width, self.config.height), self.config.format);
        let draw = self.gl.prepare_draw(&mut encoder, &state, &Draw::arrays(Primitive::Triangles, 0..3))?;
        draw.record(&mut common::begin_pass(&mut encoder, Some(&frame.texture.create_view(&Default::default())), None));
        self.queue.submit([encoder.finish()]);
        self.queue.present(frame);
        Ok(())
    }
}

struct App {
    path: PathBuf,
    viewer: Option<Viewer>,
    result: common::Result,
}

impl App {
    fn frame(&mut self) -> common::Result {
        let Some(viewer) = &mut self.viewer else { return Ok(()) };
        // While an editor saves, the file can be missing for a moment.
        if let Some(source) = std::fs::read(&self.path).ok().filter(|source| *source != viewer.source) {
            viewer.reload(source)?;
        }
        viewer.window.request_redraw();
        viewer.redraw()
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.result = Viewer::new(event_loop).map(|viewer| self.viewer = Some(viewer));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::RedrawRequested if self.result.is_ok() => self.result = self.frame(),
            WindowEvent::CloseRequested => event_loop.exit(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if self.result.is_err() {
            event_loop.exit();
        }
    }
}

fn main() -> common::Result {
    let path = std::env::args_os().nth(1).map_or_else(|| "examples/shaders/ripples.frag".into(), PathBuf::from);
    std::fs::metadata(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let mut app = App { path, viewer: None, result: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.result
}
