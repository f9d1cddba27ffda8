//! What a test draws to and probes: its own window, its textures, or a target with several samples.

use super::runner::Runner;
use super::textures::FORMATS;
use super::words::{Failure, Step, Words};
use crate::{Offscreen, Target};

#[derive(Clone)]
pub(super) struct Framebuffer {
    /// There is at least one.
    pub colors: Vec<wgpu::TextureView>,
    pub depth: wgpu::TextureView,
}

impl Framebuffer {
    pub fn texture(&self) -> &wgpu::Texture {
        self.colors[0].texture()
    }
}

impl Runner<'_> {
    fn attachment(&self, target: Target, format: wgpu::TextureFormat) -> Step<wgpu::TextureView> {
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: target.width, height: target.height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: target.samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        Ok(self.context.gpu()?.checked(|device| device.create_texture(&descriptor).create_view(&Default::default()))?)
    }

    fn named_framebuffer(&mut self, words: &mut Words<'_>) -> Step<Framebuffer> {
        let mut colors = Vec::new();
        if words.eat("winsys") {
            return Ok(self.window.clone());
        } else if words.eat("ms") {
            let format = words.choice("a texture format", &FORMATS)?;
            // OpenGL may give more samples than it is asked for, and all devices have four.
            let target = Target::texture(words.count()?, words.count()?).with_samples(words.count()?.max(4));
            colors.push(self.attachment(target, format)?);
        } else if words.eat("tex 2d") {
            while colors.is_empty() || !words.is_empty() {
                colors.push(self.first_level(words.count()?)?);
            }
        } else {
            return Err(Failure::syntax("expected `winsys`, `ms` or `tex 2d`"));
        }
        Ok(Framebuffer { depth: self.attachment(target_of(colors[0].texture()), Offscreen::DEPTH_FORMAT)?, colors })
    }

    /// With neither `draw` nor `read`, it is for both.
    pub(super) fn bind_framebuffer(&mut self, words: &mut Words<'_>) -> Step {
        let (only_draws, only_reads) = (words.eat("draw"), words.eat("read"));
        let framebuffer = self.named_framebuffer(words)?;
        if !only_draws {
            (self.read, self.pixels) = (framebuffer.clone(), None);
        }
        if !only_reads {
            self.state.target = target_of(framebuffer.texture());
            self.state.colors = framebuffer.colors.iter().map(|view| Some(view.texture().format().into())).collect();
            self.drawn = framebuffer;
        }
        Ok(())
    }

    /// Resolves the samples of the framebuffer that is read into the one that is drawn to.
    pub(super) fn resolve(&mut self) -> Step {
        let (from, to) = (self.read.texture(), self.drawn.texture());
        if from.sample_count() == 1 || to.sample_count() > 1 || (from.size(), from.format()) != (to.size(), to.format())
        {
            return Err(Failure::syntax("`blit` only resolves samples, into a target of the same size and format"));
        }
        let color = wgpu::RenderPassColorAttachment {
            view: &self.read.colors[0],
            depth_slice: None,
            resolve_target: Some(&self.drawn.colors[0]),
            ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
        };
        let pass = wgpu::RenderPassDescriptor { color_attachments: &[Some(color)], ..Default::default() };
        Ok(self.context.submit(|encoder| {
            encoder.begin_render_pass(&pass);
            Ok(())
        })?)
    }
}

fn target_of(texture: &wgpu::Texture) -> Target {
    Target::texture(texture.width(), texture.height()).with_samples(texture.sample_count())
}
