//! Texture units, image units, buffer binding points and constant attributes.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Context;
use crate::Result;
use crate::error::ensure;
use crate::glsl::builtins::variables::{
    MAX_BLOCK_BINDINGS, MAX_COUNTER_BINDINGS, MAX_IMAGE_UNITS, MAX_TEXTURE_UNITS, MAX_VERTEX_ATTRIBS,
};
use crate::gpu::{Bindings, BoundTexture, BufferRange};

pub(super) fn check_index(index: u32, limit: u32, what: &str) -> Result<()> {
    ensure!(index < limit, InvalidValue, "{what} must be below {limit}");
    Ok(())
}

pub(super) fn owned(slice: wgpu::BufferSlice<'_>) -> BufferRange {
    BufferRange { buffer: slice.buffer().clone(), offset: slice.offset(), size: slice.size() }
}

impl Context {
    /// Binding what is already bound keeps the bind group of the last draw.
    fn rebind<K: Hash + Eq, V: PartialEq>(
        &self,
        table: fn(&mut Bindings) -> &mut FxHashMap<K, V>,
        key: K,
        value: Option<V>,
    ) {
        let drawer = &mut self.state.lock().drawer;
        let table = table(&mut drawer.bindings);
        if table.get(&key) != value.as_ref() {
            match value {
                Some(value) => table.insert(key, value),
                None => table.remove(&key),
            };
            drawer.forget_program();
        }
    }

    /// Puts a view of the given dimension on a texture unit, with the state that OpenGL keeps in a texture or a
    /// sampler object. As in OpenGL, a unit holds one texture of each dimension.
    ///
    /// OpenGL's 1D, rectangle and buffer samplers read the unit's 2D texture; only Vulkan's GLSL reads a 1D view.
    /// A shadow sampler uses the descriptor's `compare`, or `LessEqual`; other samplers ignore it.
    #[doc(alias = "glBindTexture", alias = "glActiveTexture")]
    pub fn bind_texture(
        &self,
        unit: u32,
        dimension: wgpu::TextureViewDimension,
        view: &wgpu::TextureView,
        sampler: &wgpu::SamplerDescriptor<'_>,
    ) -> Result<()> {
        check_index(unit, MAX_TEXTURE_UNITS, "texture units")?;
        let &wgpu::SamplerDescriptor {
            address_mode_u,
            address_mode_v,
            address_mode_w,
            mag_filter,
            min_filter,
            mipmap_filter,
            ..
        } = sampler;
        let &wgpu::SamplerDescriptor { lod_min_clamp, lod_max_clamp, compare, anisotropy_clamp, border_color, .. } =
            sampler;
        let sampler = wgpu::SamplerDescriptor {
            label: None,
            address_mode_u,
            address_mode_v,
            address_mode_w,
            mag_filter,
            min_filter,
            mipmap_filter,
            lod_min_clamp,
            lod_max_clamp,
            compare,
            anisotropy_clamp,
            border_color,
        };
        self.rebind(
            |bindings| &mut bindings.textures,
            (unit, dimension),
            Some(BoundTexture { view: view.clone(), sampler }),
        );
        Ok(())
    }

    /// Puts a sampler of the host's on a texture unit, or takes it off. Like OpenGL's sampler object, it takes the place of
    /// the descriptors that [`bind_texture`](Self::bind_texture) has given to that unit.
    ///
    /// It must compare for a shadow sampler and for no other, and must not filter a texture that the device cannot;
    /// otherwise the draw is an error. wgpu cannot sample integer textures, so they go on by the descriptor's address modes.
    #[doc(alias = "glBindSampler")]
    pub fn bind_sampler<'s>(&self, unit: u32, sampler: impl Into<Option<&'s wgpu::Sampler>>) -> Result<()> {
        check_index(unit, MAX_TEXTURE_UNITS, "texture units")?;
        self.rebind(|bindings| &mut bindings.samplers, unit, sampler.into().cloned());
        Ok(())
    }

    /// Gives a program in Vulkan's GLSL a bind group of the host's for one `set`, or takes it away. What is on the units and
    /// binding points then does not count for that set.
    ///
    /// Its layout must equal the program's, which [`Reflection::bindings`](crate::Reflection::bindings) describes; wgpu
    /// checks that in the pass. Programs in OpenGL's GLSL ignore it.
    #[doc(alias = "vkCmdBindDescriptorSets")]
    pub fn bind_group<'g>(&self, set: u32, group: impl Into<Option<&'g wgpu::BindGroup>>) -> Result<()> {
        check_index(set, self.group.profile.limits.max_bind_groups, "sets")?;
        self.rebind(|bindings| &mut bindings.groups, set, group.into().cloned());
        Ok(())
    }

    /// Empties a texture unit, which then reads (0, 0, 0, 1).
    pub fn unbind_texture(&self, unit: u32) -> Result<()> {
        check_index(unit, MAX_TEXTURE_UNITS, "texture units")?;
        let drawer = &mut self.state.lock().drawer;
        drawer.bindings.textures.retain(|key, _| key.0 != unit);
        drawer.forget_program();
        Ok(())
    }

    /// Puts a view of one level on an image unit, or empties it.
    #[doc(alias = "glBindImageTexture")]
    pub fn bind_image_texture<'v>(&self, unit: u32, view: impl Into<Option<&'v wgpu::TextureView>>) -> Result<()> {
        check_index(unit, MAX_IMAGE_UNITS, "image units")?;
        self.rebind(|bindings| &mut bindings.images, unit, view.into().cloned());
        Ok(())
    }

    /// Puts a range of a buffer on a `GL_UNIFORM_BUFFER` binding point, or empties it. Its bytes are std140.
    #[doc(alias = "glBindBufferBase", alias = "glBindBufferRange")]
    pub fn bind_uniform_buffer<'b>(&self, binding: u32, range: impl Into<Option<wgpu::BufferSlice<'b>>>) -> Result<()> {
        check_index(binding, MAX_BLOCK_BINDINGS, "binding points")?;
        self.rebind(|bindings| &mut bindings.uniform_buffers, binding, range.into().map(owned));
        Ok(())
    }

    /// Puts a range of a buffer on a `GL_SHADER_STORAGE_BUFFER` binding point, or empties it.
    pub fn bind_storage_buffer<'b>(&self, binding: u32, range: impl Into<Option<wgpu::BufferSlice<'b>>>) -> Result<()> {
        check_index(binding, MAX_BLOCK_BINDINGS, "binding points")?;
        self.rebind(|bindings| &mut bindings.storage_buffers, binding, range.into().map(owned));
        Ok(())
    }

    /// Puts a range of a buffer with `STORAGE` usage on a `GL_ATOMIC_COUNTER_BUFFER` binding point, or empties it.
    pub fn bind_atomic_counter_buffer<'b>(
        &self,
        binding: u32,
        range: impl Into<Option<wgpu::BufferSlice<'b>>>,
    ) -> Result<()> {
        check_index(binding, MAX_COUNTER_BINDINGS, "binding points of atomic counters")?;
        self.rebind(|bindings| &mut bindings.counter_buffers, binding, range.into().map(owned));
        Ok(())
    }

    /// Sets the value of an attribute for draws whose vertex buffers do not have it. `T` must be the attribute's own
    /// scalar type. At first it is (0, 0, 0, 1); for `gl_Color` white, and for `gl_Normal` (0, 0, 1).
    #[doc(alias = "glVertexAttrib4f", alias = "glVertexAttribI4i", alias = "glVertexAttribI4ui")]
    pub fn vertex_attrib<T: super::UniformScalar>(&self, location: u32, value: [T; 4]) -> Result<()> {
        check_index(location, MAX_VERTEX_ATTRIBS, "attribute locations")?;
        ensure!(T::KIND.0.bytes() == 4, InvalidValue, "a 64-bit attribute must come from a vertex buffer");
        self.state.lock().drawer.constant_attributes.insert(location, value.map(|part| part.to_component().0.bits()));
        Ok(())
    }
}
