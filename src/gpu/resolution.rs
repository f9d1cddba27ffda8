//! What each resource of a program is bound to, and the bind groups that this makes.

use smallvec::SmallVec;

use super::Gpu;
use super::built::Built;
use crate::link::{Linked, Variant};
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BufferRange {
    pub buffer: wgpu::Buffer,
    pub offset: u64,
    pub size: u64,
}

impl BufferRange {
    pub(super) fn binding(&self) -> wgpu::BufferBinding<'_> {
        wgpu::BufferBinding { buffer: &self.buffer, offset: self.offset, size: wgpu::BufferSize::new(self.size) }
    }
}

pub(super) enum Resolved {
    View(wgpu::TextureView),
    Sampler(wgpu::Sampler),
    Buffer(BufferRange),
    /// Layouts and pipelines can be built without it, but no bind group.
    Missing(Error),
}

/// One, unless the resource is a binding array.
pub(super) type Elements = SmallVec<[Resolved; 1]>;

/// The bind groups that have resources, each with its number.
pub(super) type ResourceGroups = SmallVec<[(u32, wgpu::BindGroup); 1]>;

/// Resources are named by their index in the program.
#[derive(Default)]
pub(super) struct Resolution {
    pub entries: Vec<Elements>,
    pub unfilterable: Vec<u32>,
    pub image_formats: Vec<(u32, wgpu::TextureFormat)>,
    pub widened_access: Vec<(u32, naga::StorageAccess)>,
    /// For each integer sampler: the stage, the offset in its block, and its address modes and last level.
    pub addressing: Vec<(usize, u32, [u32; 4])>,
    /// The resources that have a sampler of the host's, and its unit.
    pub own_samplers: Vec<(u32, u32)>,
    /// The groups that the host has made itself. Their resources have no entries.
    pub own_groups: ResourceGroups,
}

/// A resource's elements in the form that wgpu takes. Only one of the lists has any.
#[derive(Default)]
struct Borrowed<'r> {
    views: SmallVec<[&'r wgpu::TextureView; 1]>,
    samplers: SmallVec<[&'r wgpu::Sampler; 1]>,
    buffers: SmallVec<[wgpu::BufferBinding<'r>; 1]>,
}

impl<'r> Borrowed<'r> {
    fn new(elements: &'r Elements) -> Result<Self> {
        let mut borrowed = Self::default();
        for element in elements {
            match element {
                Resolved::View(view) => borrowed.views.push(view),
                Resolved::Sampler(sampler) => borrowed.samplers.push(sampler),
                Resolved::Buffer(range) => borrowed.buffers.push(range.binding()),
                Resolved::Missing(error) => return Err(error.clone()),
            }
        }
        Ok(borrowed)
    }

    fn resource(&self, is_array: bool) -> wgpu::BindingResource<'_> {
        match (self.views.as_slice(), self.samplers.as_slice(), self.buffers.as_slice()) {
            ([view], ..) if !is_array => wgpu::BindingResource::TextureView(view),
            (_, [sampler], _) if !is_array => wgpu::BindingResource::Sampler(sampler),
            (.., [buffer]) if !is_array => wgpu::BindingResource::Buffer(buffer.clone()),
            (views @ [_, ..], ..) => wgpu::BindingResource::TextureViewArray(views),
            (_, samplers @ [_, ..], _) => wgpu::BindingResource::SamplerArray(samplers),
            (.., buffers) => wgpu::BindingResource::BufferArray(buffers),
        }
    }
}

fn first_difference<T: PartialEq>(ours: &[(u32, T)], theirs: &[(u32, T)]) -> Option<u32> {
    let mut all = ours.iter().chain(theirs);
    all.find(|entry| !ours.contains(entry) || !theirs.contains(entry)).map(|entry| entry.0)
}

impl Resolution {
    /// Adds what the bindings mean for the layouts.
    pub fn fit(&self, variant: Variant) -> Variant {
        Variant {
            unfilterable: self.unfilterable.clone(),
            image_formats: self.image_formats.clone(),
            widened_access: self.widened_access.clone(),
            ..variant
        }
    }

    /// Checks that the layouts of a pipeline that the host has built can take these bindings.
    pub fn check_fit(&self, linked: &Linked, variant: &Variant) -> Result<()> {
        let unfilterable = self.unfilterable.iter().find(|index| !variant.unfilterable.contains(index));
        let misfits = [
            (unfilterable.copied(), "has a texture that cannot be filtered"),
            (first_difference(&self.image_formats, &variant.image_formats), "has an image of another format"),
            (first_difference(&self.widened_access, &variant.widened_access), "shares what is written in another way"),
        ];
        match misfits.into_iter().find_map(|(index, why)| Some((&linked.resources[index? as usize], why))) {
            None => Ok(()),
            Some((known, why)) => Err(Error::InvalidOperation(format!(
                "`{}` {why}, so the pipeline's layouts do not fit; build the pipeline from `Context::program_variant` \
                 and give that to `ProgramPass::use_variant`, or use `prepare_draw`",
                known.resource.name
            ))),
        }
    }

    /// wgpu does not ask for a group that is empty.
    pub fn bind_groups(&self, gpu: &Gpu, linked: &Linked, built: &Built) -> Result<ResourceGroups> {
        let borrowed = self.entries.iter().map(Borrowed::new).collect::<Result<Vec<_>>>()?;
        let mut groups = self.own_groups.clone();
        for (layout, group) in built.layouts.groups.iter().zip(0..) {
            let members = linked.resources.iter().zip(&borrowed).filter(|(known, _)| known.place.group == group);
            let entries: Vec<_> = members
                .map(|(known, borrowed)| wgpu::BindGroupEntry {
                    binding: known.place.binding,
                    resource: borrowed.resource(known.resource.count.is_some()),
                })
                .collect();
            if !entries.is_empty() && self.own_groups.iter().all(|own| own.0 != group) {
                let created = gpu.bind_group(layout, &entries).map_err(|error| self.explain(linked, built, error));
                groups.push((group, created?));
            }
        }
        Ok(groups)
    }

    /// A `wgpu::Sampler` tells nothing of itself, so only wgpu can find that it does not fit.
    fn explain(&self, linked: &Linked, built: &Built, error: Error) -> Error {
        let Error::InvalidOperation(mut message) = error else { return error };
        for &(index, unit) in &self.own_samplers {
            let place = linked.resources[index as usize].place;
            let mut bindings = built.bindings.iter();
            if let Some(found) = bindings.find(|found| (found.group, found.binding) == (place.group, place.binding))
                && let wgpu::BindingType::Sampler(kind) = found.ty
            {
                message += &format!(
                    "; `{}`, at binding {}, takes a {kind:?} sampler from `bind_sampler` on unit {unit}",
                    found.name, found.binding
                );
            }
        }
        Error::InvalidOperation(message)
    }
}
