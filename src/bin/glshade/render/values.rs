//! The uniforms of `render`: loose ones, members of blocks, and push constants.

use std::convert::identity;

use anyhow::{Context as _, Result, bail, ensure};
use glshade::wgpu::util::DeviceExt;
use glshade::{ActiveUniform, Context, Double, Program, Reflection, UniformData, wgpu};

use crate::arguments::Render;

const FRAME_RATE: f64 = 60.0;

struct Values<'v> {
    context: &'v Context,
    program: Program,
    reflection: &'v Reflection,
    /// The bytes of each uniform block.
    blocks: Vec<Vec<u8>>,
}

pub fn set_all(context: &Context, program: Program, flags: &Render) -> Result<()> {
    let linked = context.linked_program(program)?;
    let reflection = linked.reflection();
    let blocks = reflection.uniform_blocks.iter().map(|block| vec![0; block.data_size as usize]).collect();
    let mut values = Values { context, program, reflection, blocks };
    for uniform in reflection.uniforms.iter().chain(&reflection.immediates).filter(|uniform| uniform.size == 1) {
        let Some(numbers) = usual_value(uniform, flags) else { continue };
        let initial = uniform.location.map(|location| context.get_uniform::<f32>(program, location)).transpose()?;
        if initial.into_iter().flatten().all(|component| component == 0.0) {
            values.set(&uniform.name, &numbers)?;
        }
    }
    for (name, text) in &flags.uniform {
        let number = |word: &str| match word.trim() {
            "true" => Ok(1.0),
            "false" => Ok(0.0),
            word => word.parse().with_context(|| format!("`{word}` is not a number")),
        };
        text.split(',')
            .map(number)
            .collect::<Result<Vec<f64>>>()
            .and_then(|numbers| values.set(name, &numbers))
            .with_context(|| format!("--uniform {name}"))?;
    }
    values.bind_blocks()
}

/// The name without that of its block.
fn own_name(uniform: &ActiveUniform) -> &str {
    uniform.name.split_once('.').filter(|_| uniform.layout.is_some()).map_or(&uniform.name, |(_, member)| member)
}

/// What the common playgrounds give a uniform of this name; and for a matrix, the identity.
fn usual_value(uniform: &ActiveUniform, flags: &Render) -> Option<Vec<f64>> {
    let (columns, rows, time) = (uniform.ty.columns(), uniform.ty.rows(), f64::from(flags.time));
    let is_float = uniform.ty.component_type().to_string() == "float";
    Some(match (own_name(uniform), rows) {
        _ if columns > 1 => (0..columns * rows).map(|at| f64::from(at / rows == at % rows)).collect(),
        ("iResolution" | "resolution" | "u_resolution", 2 | 3) => {
            [flags.size.0.into(), flags.size.1.into(), 1.0][..rows as usize].to_vec()
        }
        ("iTime" | "time" | "u_time", 1) if is_float => vec![time],
        ("iFrame", 1) => vec![(time * FRAME_RATE).floor().max(0.0)],
        ("iTimeDelta", 1) if is_float => vec![1.0 / FRAME_RATE],
        ("iFrameRate", 1) => vec![FRAME_RATE],
        _ => return None,
    })
}

impl<'v> Values<'v> {
    fn find(&self, name: &str) -> Option<(&'v ActiveUniform, u32)> {
        let found = self.reflection.find_uniform(name);
        let uniform = found.map(|(index, element)| (&self.reflection.uniforms[index as usize], element));
        uniform.or_else(|| self.reflection.find_immediate(name))
    }

    fn set(&mut self, name: &str, numbers: &[f64]) -> Result<()> {
        let scalar = self.find(name).map(|(uniform, _)| uniform.ty.component_type().to_string()).unwrap_or_default();
        let check_whole = |low: f64, high: f64| {
            let fit = numbers.iter().all(|number| number.fract() == 0.0 && (low..=high).contains(number));
            ensure!(fit, "this uniform takes `{scalar}` values");
            Ok(numbers.iter())
        };
        match scalar.as_str() {
            "int" => {
                self.store(name, check_whole(i32::MIN.into(), i32::MAX.into())?.map(|&number| number as i32), identity)
            }
            "uint" => self.store(name, check_whole(0.0, u32::MAX.into())?.map(|&number| number as u32), identity),
            "int64_t" => {
                self.store(name, check_whole(i64::MIN as f64, i64::MAX as f64)?.map(|&number| number as i64), identity)
            }
            "uint64_t" => self.store(name, check_whole(0.0, u64::MAX as f64)?.map(|&number| number as u64), identity),
            "bool" => self.store(name, numbers.iter().map(|&number| u32::from(number != 0.0)), identity),
            "double" => self.store(name, numbers.iter().copied(), Double),
            "float16_t" => bail!("a 16-bit uniform cannot be set from here"),
            _ => self.store(name, numbers.iter().map(|&number| number as f32), identity),
        }
    }

    /// `wrap` gives the form that `set_uniform` takes.
    fn store<T: bytemuck::Pod, U: UniformData>(
        &mut self,
        name: &str,
        components: impl ExactSizeIterator<Item = T>,
        wrap: fn(T) -> U,
    ) -> Result<()> {
        let member = self.find(name).filter(|_| self.reflection.find_immediate(name).is_none());
        let Some((uniform @ ActiveUniform { layout: Some(layout), .. }, first)) = member else {
            return Ok(self.context.set_uniform(self.program, name, &components.map(wrap).collect::<Vec<_>>()[..])?);
        };
        let offsets: Vec<_> = (first..uniform.size).flat_map(|element| uniform.component_offsets(element)).collect();
        let (count, per_element) = (components.len(), (uniform.ty.columns() * uniform.ty.rows()) as usize);
        ensure!(
            count <= offsets.len() && count.is_multiple_of(per_element),
            "{count} numbers are not whole `{}` values that fit",
            uniform.ty
        );
        for (component, offset) in components.zip(offsets) {
            self.blocks[layout.block as usize][offset as usize..][..size_of::<T>()]
                .copy_from_slice(bytemuck::bytes_of(&component));
        }
        Ok(())
    }

    /// Block n gets a buffer of its own on binding point n.
    fn bind_blocks(self) -> Result<()> {
        let device = self.context.device().context("there is no device")?;
        for (mut contents, index) in self.blocks.into_iter().zip(0..) {
            contents.resize(contents.len().next_multiple_of(16), 0);
            let descriptor = wgpu::util::BufferInitDescriptor {
                label: None,
                contents: &contents,
                usage: wgpu::BufferUsages::UNIFORM,
            };
            self.context.uniform_block_binding(self.program, index, index)?;
            self.context.bind_uniform_buffer(index, device.create_buffer_init(&descriptor).slice(..))?;
        }
        Ok(())
    }
}
