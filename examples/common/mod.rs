//! What the examples share.
#![allow(dead_code, reason = "each example uses a part")]

use glshade::wgpu::{self, util::DeviceExt};

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A device with wgpu's defaults, which is all that ordinary programs need.
pub fn device() -> Result<(wgpu::Device, wgpu::Queue)> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, None))?;
    Ok(pollster::block_on(adapter.request_device(&Default::default()))?)
}

pub fn buffer<T: bytemuck::Pod>(device: &wgpu::Device, usage: wgpu::BufferUsages, data: &[T]) -> wgpu::Buffer {
    device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(data),
        usage,
    })
}

pub fn attachment(device: &wgpu::Device, size: u32, format: wgpu::TextureFormat) -> wgpu::TextureView {
    let usage =
        wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_SRC;
    device.create_texture(&texture_descriptor(size, format, usage)).create_view(&Default::default())
}

pub fn texture_descriptor(
    size: u32,
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: size, height: size, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}

/// A pass that clears its colour to black and its depth to 1.
pub fn begin_pass<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    color: Option<&wgpu::TextureView>,
    depth: Option<&wgpu::TextureView>,
) -> wgpu::RenderPass<'e> {
    let store = wgpu::StoreOp::Store;
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store };
    let color =
        color.map(|view| Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops }));
    let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: color.as_slice(),
        depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops,
            stencil_ops: None,
        }),
        ..Default::default()
    })
}

/// Saves a colour attachment as `glshade-NAME.png` in the temporary folder, and gives the picture.
pub fn save(context: &glshade::Context, view: &wgpu::TextureView, name: &str) -> Result<image::RgbaImage> {
    let texture = view.texture();
    let picture = image::RgbaImage::from_raw(texture.width(), texture.height(), context.read_texture(texture)?)
        .ok_or("not RGBA8")?;
    let path = std::env::temp_dir().join(format!("glshade-{name}.png"));
    picture.save(&path)?;
    println!("wrote {}", path.display());
    Ok(picture)
}
