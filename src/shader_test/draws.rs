//! Commands that clear, draw and dispatch, and those that set state for them.

use std::ops::Range;

use wgpu::{VertexAttribute, VertexFormat};

use super::runner::Runner;
use super::words::{Failure, Step, Words};
use crate::{Draw, Offscreen, PreparedDraw, Primitive, RenderState, VertexBuffer};

const MODES: [(&str, Primitive); 14] = [
    ("GL_POINTS", Primitive::Points),
    ("GL_LINES", Primitive::Lines),
    ("GL_LINE_LOOP", Primitive::LineLoop),
    ("GL_LINE_STRIP", Primitive::LineStrip),
    ("GL_TRIANGLES", Primitive::Triangles),
    ("GL_TRIANGLE_STRIP", Primitive::TriangleStrip),
    ("GL_TRIANGLE_FAN", Primitive::TriangleFan),
    ("GL_QUADS", Primitive::Quads),
    ("GL_QUAD_STRIP", Primitive::QuadStrip),
    ("GL_LINES_ADJACENCY", Primitive::LinesAdjacency),
    ("GL_LINE_STRIP_ADJACENCY", Primitive::LineStripAdjacency),
    ("GL_TRIANGLES_ADJACENCY", Primitive::TrianglesAdjacency),
    ("GL_TRIANGLE_STRIP_ADJACENCY", Primitive::TriangleStripAdjacency),
    ("GL_PATCHES", Primitive::Patches),
];

fn corners([x, y, width, height]: [f32; 4]) -> [[f32; 2]; 4] {
    [[x, y], [x + width, y], [x, y + height], [x + width, y + height]]
}

impl Words<'_> {
    /// `MODE FIRST COUNT`
    pub(super) fn mode_and_range(&mut self) -> Step<(Primitive, Range<u32>)> {
        let (mode, first) = (self.choice("a primitive mode", &MODES)?, self.count()?);
        Ok((mode, first..first.saturating_add(self.count()?)))
    }
}

impl Runner<'_> {
    fn pass(&mut self, encoder: &mut wgpu::CommandEncoder, draw: Option<PreparedDraw>) {
        self.pixels = None;
        let [r, g, b, a] = self.clear_color.map(f64::from);
        let (color, depth) = match draw {
            Some(_) => (wgpu::LoadOp::Load, wgpu::LoadOp::Load),
            None => (wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }), wgpu::LoadOp::Clear(self.clear_depth)),
        };
        let store = wgpu::StoreOp::Store;
        let attachment = |view| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: color, store },
            })
        };
        let colors: Vec<_> = self.drawn.colors.iter().map(attachment).collect();
        let depth = wgpu::RenderPassDepthStencilAttachment {
            view: &self.drawn.depth,
            depth_ops: Some(wgpu::Operations { load: depth, store }),
            stencil_ops: None,
        };
        let has_depth = self.state.depth_stencil.is_some() || draw.is_none();
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &colors,
            depth_stencil_attachment: has_depth.then_some(depth),
            ..Default::default()
        });
        draw.inspect(|draw| draw.record(&mut pass));
    }

    pub(super) fn clear(&mut self) -> Step {
        Ok(self.context.submit(|encoder| {
            self.pass(encoder, None);
            Ok(())
        })?)
    }

    fn draw(&mut self, draw: &Draw<'_>) -> Step {
        self.bind_textures()?;
        let context = self.context;
        Ok(context.submit(|encoder| {
            context.prepare_draw(encoder, &self.state, draw).map(|prepared| self.pass(encoder, Some(prepared)))
        })?)
    }

    pub(super) fn draw_command(&mut self, words: &mut Words<'_>) -> Step {
        if !words.eat("arrays") {
            return self.draw_rect(words);
        }
        let instanced = words.eat("instanced");
        let (mode, range) = words.mode_and_range()?;
        self.draw_arrays(mode, range, if instanced { words.count()? } else { 1 })
    }

    pub(super) fn draw_arrays(&mut self, mode: Primitive, range: Range<u32>, instances: u32) -> Step {
        let data = self.vertex_data.clone();
        let buffers: Vec<_> =
            data.iter().map(|data| VertexBuffer::new(&data.buffer, data.stride, &data.attributes)).collect();
        self.draw(&Draw::arrays(mode, range).with_instances(0..instances).with_vertex_buffers(&buffers))
    }

    fn draw_rect(&mut self, words: &mut Words<'_>) -> Step {
        let instanced = words.eat("instanced");
        if !words.eat("rect") {
            return Err(Failure::syntax("expected `rect`, `instanced rect` or `arrays` after `draw`"));
        }
        let (in_pixels, patch, textured) = (words.eat("ortho"), words.eat("patch"), words.eat("tex"));
        let instances = if instanced { words.count()? } else { 1 };
        let mut rectangle = words.floats()?;
        if in_pixels {
            let ([x, y, width, height], across, up) =
                (rectangle, self.state.target.width as f32, self.state.target.height as f32);
            rectangle = [2.0 * x / across - 1.0, 2.0 * y / up - 1.0, 2.0 * width / across, 2.0 * height / up];
        }
        let coordinates = if textured { words.floats()? } else { [0.0; 4] };
        let buffer = self.buffer_with(bytemuck::cast_slice(&[corners(rectangle), corners(coordinates)]))?;
        let location = |[own, legacy]: [&str; 2]| -> Step<_> {
            Ok(self.attribute_location(own)?.or(self.attribute_location(legacy)?))
        };
        let position = location(["piglit_vertex", "gl_Vertex"])?.or(Some(0));
        let texture = location(["piglit_texcoord", "gl_MultiTexCoord0"])?.filter(|_| textured);
        let attribute = |(location, offset): (Option<u32>, u64)| {
            Some([VertexAttribute { format: VertexFormat::Float32x2, offset: 0, shader_location: location? }])
                .zip(Some(offset))
        };
        let attributes: Vec<_> =
            [(position, 0), (texture.filter(|_| texture != position), 32)].into_iter().filter_map(attribute).collect();
        let buffers: Vec<_> = attributes
            .iter()
            .map(|(attribute, offset)| VertexBuffer::new(&buffer, 8, attribute).with_offset(*offset))
            .collect();
        let patch_vertices = std::mem::replace(&mut self.state.patch_vertices, 4);
        let mode = if patch { Primitive::Patches } else { Primitive::TriangleStrip };
        let result = self.draw(&Draw::arrays(mode, 0..4).with_instances(0..instances).with_vertex_buffers(&buffers));
        self.state.patch_vertices = patch_vertices;
        result
    }

    pub(super) fn compute(&mut self, words: &mut Words<'_>) -> Step {
        let groups = [words.count()?, words.count()?, words.count()?];
        self.pixels = None;
        self.bind_textures()?;
        Ok(self.context.submit(|encoder| self.context.dispatch_compute(encoder, groups))?)
    }

    pub(super) fn clip_plane(&mut self, words: &mut Words<'_>) -> Step {
        let (number, plane) = (words.count()?, words.floats()?);
        *self.state.clip_planes.get_mut(number as usize).ok_or_else(|| Failure::syntax("there are 8 clip planes"))? =
            plane;
        let name = format!("gl_ClipPlane[{number}]");
        for member in self.members.iter().filter(|member| member.linked.reflection().find_uniform(&name).is_some()) {
            self.context.set_uniform(member.program, &name, plane)?;
        }
        Ok(())
    }

    pub(super) fn patch_parameter(&mut self, words: &mut Words<'_>) -> Step {
        if words.eat("vertices") {
            self.state.patch_vertices = words.count()?;
        } else if words.eat("default level outer") {
            self.state.patch_outer_levels = words.floats()?;
        } else if words.eat("default level inner") {
            self.state.patch_inner_levels = words.floats()?;
        } else {
            return Err(Failure::syntax("expected `vertices`, `default level outer` or `default level inner`"));
        }
        Ok(())
    }

    pub(super) fn switch(&mut self, words: &mut Words<'_>, on: bool) -> Step {
        let (name, state) = (words.word()?, &mut self.state);
        let plane = name
            .strip_prefix("GL_CLIP_DISTANCE")
            .or_else(|| name.strip_prefix("GL_CLIP_PLANE"))
            .and_then(|number| number.parse::<u8>().ok());
        match (name, plane) {
            (_, Some(plane @ 0..8)) => {
                state.clip_distances = (state.clip_distances & !(1 << plane)) | (u8::from(on) << plane)
            }
            ("GL_PROGRAM_POINT_SIZE" | "GL_VERTEX_PROGRAM_POINT_SIZE", _) => state.point_size = (!on).then_some(1.0),
            ("GL_RASTERIZER_DISCARD", _) => state.rasterizer_discard = on,
            ("GL_CULL_FACE", _) => state.cull_mode = on.then_some(wgpu::Face::Back),
            ("GL_DEPTH_TEST", _) => {
                state.depth_stencil = RenderState::without_color(state.target)
                    .with_depth(Offscreen::DEPTH_FORMAT)
                    .depth_stencil
                    .filter(|_| on)
            }
            _ => return Err(Failure::syntax(format!("`{name}` is not something that a test can turn on or off"))),
        }
        Ok(())
    }

    pub(super) fn constant_attribute(&mut self, name: &str, words: &mut Words<'_>) -> Step {
        let value: [f32; 4] = words.floats()?;
        Ok(self.attribute_location(name)?.map_or(Ok(()), |location| self.context.vertex_attrib(location, value))?)
    }
}
