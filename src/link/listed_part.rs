//! Takes a variable apart into what OpenGL lists.

use super::{ActiveUniform, GlslType};
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::tree::Variable;
use crate::glsl::types::{Holds, Type};

/// A variable or a part of one. OpenGL lists anything but a struct or an array of arrays or structs.
pub(super) struct Part {
    /// Without the `[0]` of an array.
    pub name: String,
    pub ty: Type,
    pub offset: u32,
    pub layout: MemoryLayout,
}

impl Part {
    pub fn listed(&self) -> ActiveUniform {
        let name = if self.ty.is_array() { format!("{}[0]", self.name) } else { self.name.clone() };
        ActiveUniform { name, ty: GlslType::of(&self.ty), size: self.array_size(), location: None, layout: None }
    }

    /// 1 for no array, and 0 for one whose length comes from its buffer.
    pub fn array_size(&self) -> u32 {
        self.ty.as_array().map_or(1, |array| array.length.unwrap_or(0))
    }

    pub fn array_stride(&self) -> u32 {
        self.ty.as_array().map_or(0, |array| self.layout.array_stride(&array.element))
    }

    pub fn fields(&self) -> impl Iterator<Item = Self> {
        let fields = self.ty.fields();
        fields.iter().zip(self.layout.place_fields(fields)).map(|(field, (offset, _))| Self {
            name: if self.name.is_empty() { field.name.to_string() } else { format!("{}.{}", self.name, field.name) },
            ty: field.ty.clone(),
            offset: self.offset.saturating_add(offset),
            layout: self.layout.for_field(field),
        })
    }

    fn is_array_of_aggregates(&self) -> bool {
        self.ty.as_array().is_some_and(|array| array.element.holds(Holds::ARRAY | Holds::STRUCT))
    }

    /// An element of an array of arrays or structs.
    pub fn aggregate_element(&self, index: u32) -> Option<Self> {
        let array = self.ty.as_array().filter(|_| self.is_array_of_aggregates())?;
        (index < array.length.unwrap_or(1)).then(|| Self {
            name: format!("{}[{index}]", self.name),
            ty: array.element.clone(),
            offset: self.offset.saturating_add(index.saturating_mul(self.array_stride())),
            layout: self.layout,
        })
    }

    /// Adds the listed parts, from up to `most_elements` of each array of arrays or structs.
    pub fn flatten(self, most_elements: u32, found: &mut Vec<Self>) {
        if !matches!(self.ty, Type::Struct(_)) && !self.is_array_of_aggregates() {
            return found.push(self);
        }
        let elements = (0..most_elements).map_while(|index| self.aggregate_element(index));
        self.fields().chain(elements).for_each(|part| part.flatten(most_elements, found));
    }
}

pub(super) fn listed_parts(variable: &Variable, offset: u32) -> Vec<Part> {
    let mut found = Vec::new();
    Part { name: variable.name.to_string(), ty: variable.ty.clone(), offset, layout: MemoryLayout::STD140 }
        .flatten(u32::MAX, &mut found);
    found
}
