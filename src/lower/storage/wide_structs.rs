//! Finding a field walks those before it, so the fields of a wide block are placed once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::View;
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::types::{Struct, Type};

/// Walking this many is faster than a lookup.
const FEW_FIELDS: usize = 16;

#[derive(Default)]
pub(in crate::lower) struct WideStructs(FxHashMap<(*const Struct, MemoryLayout), PlacedFields>);

struct PlacedFields {
    starts: Vec<(u32, u32)>,
    /// Keeps the address in the key from being used again.
    _structure: Arc<Struct>,
}

impl WideStructs {
    pub fn field(&mut self, view: View, index: usize) -> View {
        let Type::Struct(structure) = &view.ty else { return view };
        if index < FEW_FIELDS {
            return view.field(index);
        }
        let place = || PlacedFields { starts: view.field_starts().collect(), _structure: structure.clone() };
        let start = self.0.entry((Arc::as_ptr(structure), view.layout)).or_insert_with(place).starts[index];
        view.field_at(index, start)
    }
}
