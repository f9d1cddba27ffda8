//! The playground's Rust half: it builds programs with glshade, and draws them to a canvas. `page/` has the rest.

mod build;
mod inputs;

use std::rc::Rc;
use std::sync::Arc;

use glshade::{Context, Draw, Offscreen, Program, RenderState, Target, VertexBuffer};
use wasm_bindgen::prelude::*;
use wgpu::util::DeviceExt;

use self::build::{Build, Source};
use self::inputs::Inputs;

#[wasm_bindgen]
extern "C" {
    /// Raises an `error` event on the window, which the page shows.
    #[wasm_bindgen(js_name = reportError)]
    fn report_error(error: JsError);
}

/// A linked program. Freeing it deletes the program.
#[wasm_bindgen]
pub struct Scene {
    gl: Rc<Context>,
    program: Program,
}

impl Drop for Scene {
    fn drop(&mut self) {
        _ = self.gl.delete_program(self.program);
    }
}

#[wasm_bindgen]
pub struct Playground {
    gl: Rc<Context>,
    device: wgpu::Device,
    queue: wgpu::Queue,
    surface: wgpu::Surface<'static>,
    format: wgpu::TextureFormat,
    /// A triangle that covers the picture, for a vertex shader's first attribute.
    triangle: wgpu::Buffer,
    /// It has the size for which the surface is configured.
    depth: std::cell::RefCell<Option<wgpu::Texture>>,
}

#[wasm_bindgen]
impl Playground {
    pub async fn open(canvas: web_sys::HtmlCanvasElement) -> Result<Self, JsError> {
        std::panic::set_hook(Box::new(|panic| report_error(JsError::new(&panic.to_string()))));
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapter = instance.request_adapter(&Default::default()).await?;
        let (device, queue) = adapter.request_device(&glshade::device_descriptor(&adapter)).await?;
        // What the browser refuses in a draw arrives here.
        device.on_uncaptured_error(Arc::new(|error| report_error(error.into())));
        device.set_device_lost_callback(|_, why| report_error(JsError::new(&format!("The GPU is lost. {why}"))));
        let surface = instance.create_surface(wgpu::SurfaceTarget::Canvas(canvas))?;
        let format = surface.get_capabilities(&adapter).formats[0];
        let gl = Context::new(&device, &queue);
        inputs::bind_noise(&gl, &device, &queue)?;
        let triangle = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: [-1.0, -1.0, 3.0, -1.0, -1.0, 3.0].map(f32::to_le_bytes).as_flattened(),
            usage: wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::STORAGE,
        });
        Ok(Self { gl: Rc::new(gl), device, queue, surface, format, triangle, depth: None.into() })
    }

    /// Compiles and links, and waits for the browser's verdict.
    pub async fn build(&self, sources: Vec<Source>) -> Result<Build, JsError> {
        Build::new(Scene { gl: self.gl.clone(), program: self.gl.create_program()? }, sources).await
    }

    /// Draws one frame to the canvas.
    pub fn draw(&self, scene: &Scene, inputs: &Inputs) -> Result<(), JsError> {
        let depth = self.resize(inputs.width, inputs.height);
        let wgpu::CurrentSurfaceTexture::Success(frame) = self.surface.get_current_texture() else { return Ok(()) };
        let color = frame.texture.create_view(&Default::default());
        self.render(scene, inputs, &color, &depth.create_view(&Default::default()))?;
        self.queue.present(frame);
        Ok(())
    }

    /// Ends when the GPU has caught up, so that frames of a slow shader do not pile up.
    pub fn idle(&self) -> js_sys::Promise {
        let (done, finished) = futures_channel::oneshot::channel();
        self.queue.on_submitted_work_done(move || _ = done.send(()));
        wasm_bindgen_futures::future_to_promise(async { Ok(finished.await.is_ok().into()) })
    }

    /// Draws one frame, and gives its RGBA pixels from the top down.
    pub async fn picture(&self, scene: &Scene, inputs: &Inputs) -> Result<Vec<u8>, JsError> {
        let target = Offscreen::new(&self.gl, Target::surface(inputs.width, inputs.height))?;
        self.render(scene, inputs, target.view(), target.depth_view())?;
        Ok(target.read_pixels_async().await?)
    }
}

impl Playground {
    /// Gives the depth buffer.
    fn resize(&self, width: u32, height: u32) -> wgpu::Texture {
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        let mut depth = self.depth.borrow_mut();
        depth.take_if(|depth| depth.size() != size).inspect(wgpu::Texture::destroy);
        let configure = || {
            let usage = wgpu::TextureUsages::RENDER_ATTACHMENT;
            let configuration = wgpu::SurfaceConfiguration {
                usage,
                format: self.format,
                color_space: Default::default(),
                width,
                height,
                present_mode: Default::default(),
                desired_maximum_frame_latency: 2,
                alpha_mode: wgpu::CompositeAlphaMode::Opaque,
                view_formats: Vec::new(),
            };
            self.surface.configure(&self.device, &configuration);
            self.device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size,
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: Offscreen::DEPTH_FORMAT,
                usage,
                view_formats: &[],
                texture_binding_view_dimension: None,
            })
        };
        depth.get_or_insert_with(configure).clone()
    }

    fn render(
        &self,
        scene: &Scene,
        inputs: &Inputs,
        color: &wgpu::TextureView,
        depth: &wgpu::TextureView,
    ) -> glshade::Result<()> {
        self.gl.use_program(scene.program)?;
        let linked = self.gl.linked_program(scene.program)?;
        inputs.set_uniforms(&self.gl, scene.program, linked.reflection());
        let mut state = RenderState::new(Target::surface(inputs.width, inputs.height), color.texture().format())
            .with_depth(Offscreen::DEPTH_FORMAT);
        state.depth_stencil.iter_mut().for_each(|depth| depth.depth_compare = Some(wgpu::CompareFunction::LessEqual));
        let mode = inputs.mode.primitive();
        state.patch_vertices = inputs.mode.patch_vertices();

        let attribute = linked.reflection().attributes.iter().min_by_key(|attribute| attribute.location);
        let position = attribute.filter(|_| inputs.vertices <= 3).map(|attribute| {
            [wgpu::VertexAttribute {
                format: wgpu::VertexFormat::Float32x2,
                offset: 0,
                shader_location: attribute.location,
            }]
        });
        let buffer = position.as_ref().map(|position| VertexBuffer::new(&self.triangle, 8, position));
        let draw = Draw::arrays(mode, 0..inputs.vertices).with_vertex_buffers(buffer.as_slice());

        self.gl.submit(|encoder| {
            let prepared = self.gl.prepare_draw(encoder, &state, &draw)?;
            let store = wgpu::StoreOp::Store;
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: color,
                    depth_slice: None,
                    resolve_target: None,
                    ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store },
                })],
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: depth,
                    depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store }),
                    stencil_ops: None,
                }),
                ..Default::default()
            });
            prepared.record(&mut pass);
            Ok(())
        })
    }
}
