//! The values of a program's uniforms, kept as the bytes that each stage's block will get.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::listed_part::listed_parts;
use super::uniforms::Stored;
use super::{ActiveUniform, Linked, Reflection, UniformLocation};
use crate::compile::Compiled;
use crate::glsl::builtins::variables::{MAX_IMAGE_UNITS, MAX_TEXTURE_UNITS};
use crate::glsl::constant::Value;
use crate::glsl::stage::Global;
use crate::glsl::types::{Holds, Opaque, Scalar, Shape, Type};

/// The bits of an `f64` for each id.
type Overrides = std::collections::BTreeMap<u32, u64>;

#[derive(Clone, Debug, Default)]
pub(crate) struct UniformValues {
    /// For each stage, its generated block.
    pub blocks: Vec<Vec<u32>>,
    /// A bit for each stage whose block has changed since it was uploaded.
    pub changed_stages: u8,
    /// The chunk of the ring that has the blocks, and where each is in it.
    pub uploaded_to: Option<u64>,
    pub uploaded_at: [u32; 5],
    /// The unit of each sampler and image.
    pub units: Vec<u32>,
    pub uniform_block_bindings: Vec<u32>,
    pub storage_block_bindings: Vec<u32>,
    /// What each draw sets as wgpu's immediates.
    pub immediates: Vec<u32>,
    /// The blocks as one run of words, for a draw that sets them as immediates.
    pub packed: Vec<u32>,
    /// The values of the pipelines' override constants that the host has set.
    pub overrides: Overrides,
    /// Counts the changes to units, bindings and overrides.
    pub binding_changes: u64,
}

/// Why a value was refused.
pub(crate) enum UniformFault {
    Operation(String),
    Value(String),
}

impl UniformValues {
    /// The immediates of a draw with this variant.
    #[inline]
    pub fn immediates_of(&self, variant: &super::Variant) -> &[u32] {
        if variant.immediate_uniforms { &self.packed } else { &self.immediates }
    }

    /// `words` is whole elements, each in column-major order.
    fn write(&mut self, stored: &Stored, shape: Shape, first: u32, words: &[u32], convert: impl Fn(u32) -> u32) {
        let (rows, stride) = (shape.column().words(), stored.stride as usize / 4);
        for placement in &stored.placements {
            let block = &mut self.blocks[placement.stage][placement.offset as usize / 4..];
            for (value, element) in words.chunks_exact(shape.words()).zip(first as usize..placement.elements as usize) {
                for (column, index) in value.chunks_exact(rows).zip(0..) {
                    block[element * stride + rows.next_multiple_of(4) * index..]
                        .iter_mut()
                        .zip(column)
                        .for_each(|(to, &from)| *to = convert(from));
                }
            }
            self.changed_stages |= 1 << placement.stage;
        }
    }
}

/// OpenGL's initial state for the built-in uniforms that do not start at zero. `name` has no array indices but for
/// light 0.
fn builtin_initial_value(name: &str, shape: Shape) -> Option<Vec<f32>> {
    let (_, member) = name.rsplit_once('.').unwrap_or(("", name));
    let gray = |level: f32| vec![level, level, level, 1.0];
    Some(match member {
        _ if shape.is_matrix() => (0..shape.components())
            .map(|index| f32::from(u8::from(index % (usize::from(shape.rows) + 1) == 0)))
            .collect(),
        "far" | "diff" | "gl_NormalScale" | "size" | "fadeThresholdSize" | "density" | "end" | "scale" => vec![1.0],
        "constantAttenuation" | "distanceConstantAttenuation" => vec![1.0],
        "spotCutoff" => vec![180.0],
        "spotCosCutoff" => vec![-1.0],
        "spotDirection" => vec![0.0, 0.0, -1.0],
        "position" => vec![0.0, 0.0, 1.0, 0.0],
        "halfVector" => vec![0.0, 0.0, 1.0, 1.0],
        "sceneColor" => gray(0.04),
        "diffuse" | "specular" if name.starts_with("gl_LightSource[0]") => gray(1.0),
        "diffuse" if name.contains("Material") || name.contains("Product[0]") => gray(0.8),
        "ambient" if name.contains("Material") || name.contains("LightModel") => gray(0.2),
        "ambient" | "diffuse" | "specular" | "emission" => gray(0.0),
        _ => return None,
    })
}

pub(super) fn initial_values<'g>(
    stages: &[Arc<Compiled>],
    declared: impl Iterator<Item = (usize, &'g Global)>,
    by_name: &FxHashMap<String, usize>,
    stored: &mut [Stored],
    reflection: &Reflection,
) -> UniformValues {
    let bindings = |blocks: &[super::ActiveBlock]| blocks.iter().map(|block| block.initial_binding).collect();
    let mut values = UniformValues {
        blocks: stages.iter().map(|compiled| compiled.lowered.uniforms.blank_words()).collect(),
        changed_stages: u8::MAX,
        uniform_block_bindings: bindings(&reflection.uniform_blocks),
        storage_block_bindings: bindings(&reflection.storage_blocks),
        ..UniformValues::default()
    };
    for (stored, uniform) in stored.iter_mut().zip(&reflection.uniforms) {
        let has_no_gaps = |shape: &Shape| shape.columns == 1 || shape.column().words().is_multiple_of(4);
        stored.plain = uniform.ty.inner().shape().filter(has_no_gaps).map(|shape| (shape, shape.words() as u8));
    }
    for (stored, uniform) in
        stored.iter_mut().zip(&reflection.uniforms).filter(|(_, uniform)| uniform.ty.inner().holds(Holds::OPAQUE))
    {
        stored.first_unit = values.units.len();
        values.units.resize(stored.first_unit + uniform.size as usize, 0);
    }
    for (stage, global) in declared {
        let variable = &global.variable;
        let mut initializer =
            variable.initializer.and_then(|(value, _)| stages[stage].stage.unit(global.shader).constant(value));
        let mut unit = variable.qualifiers.binding;
        let has_values = initializer.is_some() || unit.is_some() || variable.is_builtin();
        for part in if has_values { listed_parts(variable, 0) } else { Vec::new() } {
            let given = initializer.as_mut().and_then(|rest| rest.split_off(..part.ty.components() as usize));
            let (Some(&index), length) = (by_name.get(&part.name), part.ty.flat_length()) else { continue };
            let words: Option<Vec<u32>> = match (given, part.ty.innermost().shape()) {
                (Some(given), _) => Some(given.iter().flat_map(|value| value.words()).collect()),
                (None, Some(shape)) => builtin_initial_value(&part.name, shape)
                    .map(|one| one.repeat(length as usize).into_iter().map(f32::to_bits).collect()),
                (None, None) => None,
            };
            if let Some((words, shape)) = words.zip(part.ty.innermost().shape()) {
                values.write(&stored[index], shape, 0, &words, |word| word);
            } else if let Some(first) = &mut unit {
                values.units[stored[index].first_unit..][..length as usize]
                    .iter_mut()
                    .zip(*first..)
                    .for_each(|(slot, unit)| *slot = unit);
                *first += length;
            }
        }
    }
    values
}

impl Linked {
    /// The uniform and element at a location. `Ok(None)` is an inactive uniform with an explicit location.
    fn at_location(&self, location: UniformLocation) -> Result<Option<(usize, u32)>, UniformFault> {
        match self.uniforms.locations.get(location.get() as usize) {
            Some(&Some((index, element))) => Ok(Some((index as usize, element))),
            _ if self.uniforms.reserved.contains_key(&location.get()) => Ok(None),
            _ => Err(UniformFault::Operation(format!("the program has no uniform at location {}", location.get()))),
        }
    }

    pub fn uniform_at(&self, location: UniformLocation) -> Result<Option<&ActiveUniform>, UniformFault> {
        Ok(self.at_location(location)?.map(|(index, _)| &self.reflection.uniforms[index]))
    }

    /// The common case of [`set_uniform`](Self::set_uniform), small enough to inline: one value of the uniform's own type,
    /// with no gaps between its columns. False if that is not the case.
    #[inline(always)]
    pub fn try_set_plain(
        &self,
        values: &mut UniformValues,
        location: UniformLocation,
        accepts: impl FnOnce(Shape) -> bool,
        words: &[u32],
    ) -> bool {
        let Some(&Some((index, element))) = self.uniforms.locations.get(location.get() as usize) else { return false };
        let stored = &self.uniforms.stored[index as usize];
        if !stored.plain.is_some_and(|(shape, length)| usize::from(length) == words.len() && accepts(shape)) {
            return false;
        }
        for placement in &stored.placements {
            if element < placement.elements {
                let start = (placement.offset + element * stored.stride) as usize / 4;
                values.blocks[placement.stage][start..][..words.len()].copy_from_slice(words);
                values.changed_stages |= 1 << placement.stage;
            }
        }
        true
    }

    /// `words` must hold whole values of the type `given`.
    pub fn set_uniform(
        &self,
        values: &mut UniformValues,
        location: UniformLocation,
        given: Shape,
        words: &[u32],
    ) -> Result<(), UniformFault> {
        let Some((index, first)) = self.at_location(location)? else { return Ok(()) };
        let (uniform, stored) = (&self.reflection.uniforms[index], &self.uniforms.stored[index]);
        let shape = uniform.ty.inner().shape().unwrap_or(Scalar::Int.vector(1));
        if given != shape
            && (shape.scalar != Scalar::Bool || given.scalar.bytes() != 4 || given.of(Scalar::Bool) != shape)
        {
            return Err(UniformFault::Operation(format!(
                "uniform `{}` is `{}`, and cannot be set from `{given}`",
                uniform.name, uniform.ty
            )));
        }
        if words.len() > shape.words() && !uniform.name.ends_with(']') {
            return Err(UniformFault::Operation(format!(
                "uniform `{}` is no array, so it takes one value",
                uniform.name
            )));
        }
        let units = match uniform.ty.inner() {
            Type::Opaque(Opaque::Image(_)) => MAX_IMAGE_UNITS,
            Type::Opaque(_) => MAX_TEXTURE_UNITS,
            _ if shape.scalar == Scalar::Bool => {
                values.write(stored, shape, first, words, |word| Value::from_bits(given.scalar, word).is_true().into());
                return Ok(());
            }
            _ => {
                values.write(stored, shape, first, words, |word| word);
                return Ok(());
            }
        };
        if words.iter().any(|&unit| unit >= units) {
            return Err(UniformFault::Value(format!("the unit of `{}` must be from 0 to {}", uniform.name, units - 1)));
        }
        for (slot, &unit) in
            values.units[stored.first_unit..][first as usize..uniform.size as usize].iter_mut().zip(words)
        {
            values.binding_changes += u64::from(std::mem::replace(slot, unit) != unit);
        }
        Ok(())
    }

    /// The components of one element, in column-major order.
    pub fn get_uniform(&self, values: &UniformValues, location: UniformLocation) -> Result<Vec<Value>, UniformFault> {
        let (index, element) = self.at_location(location)?.ok_or_else(|| {
            UniformFault::Operation(format!("the uniform at location {} is not active", location.get()))
        })?;
        let stored = &self.uniforms.stored[index];
        let Some(shape) = self.reflection.uniforms[index].ty.inner().shape() else {
            return Ok(vec![Value::Int(values.units[stored.first_unit + element as usize] as i32)]);
        };
        let (rows, width) = (shape.column().words(), shape.scalar.vector(1).words());
        let placements = stored.placements.iter().filter(|placement| element < placement.elements).take(1);
        let words = placements.flat_map(|placement| {
            values.blocks[placement.stage][(placement.offset + element * stored.stride) as usize / 4..]
                .chunks(rows.next_multiple_of(4))
        });
        let words = words.take(shape.columns.into()).flat_map(|column| column[..rows].chunks(width));
        Ok(words.map(|words| Value::from_words(shape.scalar, words)).collect())
    }

    /// Two samplers of different types that are set to the same unit, which OpenGL's validation refuses.
    pub fn unit_conflict(&self, values: &UniformValues) -> Option<String> {
        let mut users = FxHashMap::default();
        let samplers =
            self.reflection.uniforms.iter().zip(&self.uniforms.stored).filter(|(uniform, _)| uniform.ty.is_sampler());
        let mut uses = samplers.flat_map(|(uniform, stored)| {
            values.units[stored.first_unit..][..uniform.size as usize].iter().map(move |unit| (uniform, unit))
        });
        uses.find_map(|(uniform, unit)| {
            let other = *users.entry(unit).or_insert(uniform);
            (other.ty != uniform.ty).then(|| {
                format!(
                    "`{} {}` and `{} {}` both use texture unit {unit}",
                    other.ty, other.name, uniform.ty, uniform.name
                )
            })
        })
    }
}
