//! A render target whose pixels can be read back.

mod read_back;

use crate::error::ensure;
use crate::gpu::Gpu;
use crate::{Context, Draw, PreparedDraw, RenderState, Result, Target};

/// An RGBA8 colour texture with a depth buffer, for tests and for rendering to files.
#[derive(Debug)]
pub struct Offscreen<'c> {
    context: &'c Context,
    target: Target,
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
}

impl<'c> Offscreen<'c> {
    /// The format of the colour texture.
    pub const COLOR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
    /// The format of the depth buffer, for [`RenderState::with_depth`].
    pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

    /// A target of transparent black, with depth 1.
    pub fn new(context: &'c Context, target: Target) -> Result<Self> {
        let gpu = context.gpu()?;
        let (Target { width, height, .. }, limit) = (target, gpu.profile.limits.max_texture_dimension_2d);
        ensure!(
            width.min(height) > 0 && width.max(height) <= limit,
            InvalidValue,
            "each side of a target must be from 1 to {limit}, not {width}x{height}"
        );
        ensure!(target.samples == 1, InvalidValue, "an offscreen target has one sample in each pixel");
        let texture = |format, usage| {
            let descriptor = wgpu::TextureDescriptor {
                label: Some("glshade offscreen"),
                size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING | usage,
                view_formats: &[],
                texture_binding_view_dimension: None,
            };
            gpu.checked(|device| device.create_texture(&descriptor).create_view(&Default::default()))
        };
        let color = texture(Self::COLOR_FORMAT, wgpu::TextureUsages::COPY_SRC)?;
        let offscreen =
            Self { context, target, color, depth: texture(Self::DEPTH_FORMAT, wgpu::TextureUsages::empty())? };
        offscreen.clear(wgpu::Color::TRANSPARENT)?;
        Ok(offscreen)
    }

    /// The colour texture, to attach to a pass or to bind to a unit.
    pub fn view(&self) -> &wgpu::TextureView {
        &self.color
    }

    /// The depth buffer.
    pub fn depth_view(&self) -> &wgpu::TextureView {
        &self.depth
    }

    /// OpenGL's initial state for this target, in which the depth test is off.
    pub fn render_state(&self) -> RenderState {
        RenderState::new(self.target, Self::COLOR_FORMAT)
    }

    /// Fills the colour texture, and sets the depth to 1.
    pub fn clear(&self, color: wgpu::Color) -> Result<()> {
        self.pass(Some(color), true, |_| Ok(Vec::new()))
    }

    /// Draws once with the context's current program, and submits.
    pub fn draw(&self, state: &RenderState, draw: &Draw<'_>) -> Result<()> {
        self.pass(None, state.depth_stencil.is_some(), |encoder| {
            Ok(vec![self.context.prepare_draw(encoder, state, draw)?])
        })
    }

    fn pass(
        &self,
        clear: Option<wgpu::Color>,
        with_depth: bool,
        prepare: impl FnOnce(&mut wgpu::CommandEncoder) -> Result<Vec<PreparedDraw>>,
    ) -> Result<()> {
        fn operations<T>(clear: Option<T>) -> wgpu::Operations<T> {
            wgpu::Operations {
                load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
                store: wgpu::StoreOp::Store,
            }
        }
        self.context.submit(|encoder| {
            let draws = prepare(encoder)?;
            let color = wgpu::RenderPassColorAttachment {
                view: &self.color,
                depth_slice: None,
                resolve_target: None,
                ops: operations(clear),
            };
            let depth = wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(operations(clear.map(|_| 1.0))),
                stencil_ops: None,
            };
            let descriptor = wgpu::RenderPassDescriptor {
                color_attachments: &[Some(color)],
                depth_stencil_attachment: with_depth.then_some(depth),
                ..Default::default()
            };
            let mut pass = encoder.begin_render_pass(&descriptor);
            draws.iter().for_each(|draw| draw.record(&mut pass));
            Ok(())
        })
    }

    /// Waits for the GPU, and gives four bytes for each pixel. The first row is the top of a surface, and the bottom
    /// of a texture.
    #[doc(alias = "glReadPixels")]
    pub fn read_pixels(&self) -> Result<Vec<u8>> {
        self.context.gpu()?.block_on("read_pixels_async", self.read_pixels_async())
    }

    /// [`read_pixels`](Self::read_pixels) in a form that also works in the browser.
    pub async fn read_pixels_async(&self) -> Result<Vec<u8>> {
        self.context.read_texture_async(self.color.texture()).await
    }
}

impl Context {
    /// [`headless`](Self::headless) in a form that also works in the browser.
    pub async fn headless_async() -> Result<Self> {
        Gpu::request_device().await.map(|(device, queue)| Self::new(&device, &queue))
    }
}
