//! One buffer or texture behind several of a program's resources.
//!
//! OpenGL allows any mix. wgpu lets what is written have only one kind of use, so readers and writers of it all get
//! the same access, and a mix that has no such access is refused here instead of in the host's pass.

use naga::StorageAccess;

use super::resolution::{Elements, Resolved};
use crate::compile::storage_access;
use crate::link::{Linked, ProgramResource};
use crate::lower::ResourceKind;
use crate::{Error, Result};

/// A view does not tell its levels and layers, so two views are known to overlap only in a texture with one of each.
fn are_aliases(first: &Resolved, second: &Resolved) -> bool {
    match (first, second) {
        (Resolved::Buffer(first), Resolved::Buffer(second)) => first.buffer == second.buffer,
        (Resolved::View(first), Resolved::View(second)) => {
            let texture = first.texture();
            let has_one_layer =
                texture.dimension() == wgpu::TextureDimension::D3 || texture.depth_or_array_layers() == 1;
            first == second || (texture == second.texture() && texture.mip_level_count() == 1 && has_one_layer)
        }
        _ => false,
    }
}

fn overlap(first: &Elements, second: &Elements) -> bool {
    first.iter().any(|first| second.iter().any(|second| are_aliases(first, second)))
}

/// A browser is stricter than native wgpu: nothing else may be bound to the bytes or texels that a binding writes.
pub(super) fn check_for_browser(linked: &Linked, entries: &[Elements]) -> Result<()> {
    let share_memory = |first: &Resolved, second: &Resolved| match (first, second) {
        (Resolved::Buffer(a), Resolved::Buffer(b)) => {
            a.buffer == b.buffer && a.offset < b.offset + b.size && b.offset < a.offset + a.size
        }
        _ => are_aliases(first, second),
    };
    let bound = || linked.resources.iter().map(|known| &known.resource).zip(entries).enumerate();
    for (index, (writer, written)) in bound().filter(|(_, (resource, _))| resource.written) {
        let shares =
            |other: &Elements| other.iter().any(|first| written.iter().any(|second| share_memory(first, second)));
        if let Some((_, (other, _))) = bound().find(|&(at, (_, other))| at != index && shares(other)) {
            return Err(Error::InvalidOperation(format!(
                "`{}` is bound to what `{}` writes, which a browser does not allow; bind a copy to one of them",
                other.name, writer.name
            )));
        }
    }
    Ok(())
}

/// The resources that need more access than the shaders ask for, with that access.
pub(super) fn widened_access(linked: &Linked, entries: &[Elements]) -> Result<Vec<(u32, StorageAccess)>> {
    let bound = || linked.resources.iter().map(|ProgramResource { resource, .. }| resource).zip(entries);
    let mut widened = Vec::new();
    for ((resource, entry), binding) in bound().zip(0..) {
        let Some((writer, _)) = bound().find(|(writer, other)| writer.written && overlap(entry, other)) else {
            continue;
        };
        if let ResourceKind::UniformBlock { .. } | ResourceKind::Texture(_) = resource.kind {
            return Err(Error::InvalidOperation(format!(
                "`{}` reads what `{}` writes, which wgpu does not allow; bind a copy to one of them",
                resource.name, writer.name
            )));
        }
        let aliases = bound().filter(|(_, other)| overlap(entry, other));
        let access = aliases.fold(StorageAccess::empty(), |all, (alias, _)| all | storage_access(alias));
        widened.extend((access != storage_access(resource)).then_some((binding, access)));
    }
    Ok(widened)
}
