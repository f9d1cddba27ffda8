//! `glshade reflect`

use anyhow::Result;
use glshade::{ActiveBinding, ActiveBlock, ActiveConstant, ActiveUniform, BindingKind, Context, ShaderType};
use serde_json::{Value, json};

use crate::arguments::Files;
use crate::{Verdict, program, report, vertex_stage};

fn uniform(uniform: &ActiveUniform) -> Value {
    let mut value = json!({"name": uniform.name, "type": uniform.ty.to_string(), "size": uniform.size});
    match uniform.layout {
        Some(layout) => {
            value["offset"] = layout.offset.into();
            value["array_stride"] = layout.array_stride.into();
            value["matrix_stride"] = layout.matrix_stride.into();
            value["row_major"] = layout.row_major.into();
            value["top_level_array_size"] = layout.top_level_array_size.into();
            value["top_level_array_stride"] = layout.top_level_array_stride.into();
        }
        None => value["location"] = uniform.location.map(|location| location.get()).into(),
    }
    value
}

fn blocks(blocks: &[ActiveBlock], members: &[ActiveUniform]) -> Value {
    let block = |block: &ActiveBlock| {
        let members: Value = block.members.iter().map(|&index| uniform(&members[index as usize])).collect();
        json!({"name": block.name, "binding": block.initial_binding, "size": block.data_size, "members": members})
    };
    blocks.iter().map(block).collect()
}

fn stages(stages: &[ShaderType]) -> Value {
    stages.iter().map(ToString::to_string).collect()
}

fn binding(binding: &ActiveBinding) -> Value {
    let kind = match binding.kind {
        BindingKind::LooseUniforms => "loose_uniforms",
        BindingKind::Texture => "texture",
        BindingKind::Sampler => "sampler",
        BindingKind::Image => "image",
        BindingKind::UniformBlock => "uniform_block",
        BindingKind::StorageBlock => "storage_block",
        BindingKind::AtomicCounters => "atomic_counters",
        _ => "other",
    };
    json!({
        "name": binding.name,
        "kind": kind,
        "group": binding.group,
        "binding": binding.binding,
        "count": binding.count,
        "stages": stages(&binding.stages),
    })
}

fn constant(constant: &ActiveConstant) -> Value {
    json!({
        "name": constant.name,
        "id": constant.id,
        "type": constant.ty.to_string(),
        "default": constant.default,
        "stages": stages(&constant.stages),
    })
}

pub fn run(flags: &Files) -> Result<Verdict> {
    let context = flags.compile.context_for(&Context::without_device(), &flags.files);
    let mut files = flags.read()?;
    let is_alone = vertex_stage::add_if_alone(&context, &mut files)?;
    let Some(program) = program::build_and_report(&context, &files)? else { return Ok(Verdict::Failed) };
    let linked = context.linked_program(program)?;
    let reflection = linked.reflection();
    let attributes = reflection.attributes.iter().filter(|_| !is_alone).map(|found| {
        json!({
            "name": found.name,
            "type": found.ty.to_string(),
            "size": found.size,
            "location": found.location,
        })
    });
    let outputs = reflection.outputs.iter().map(|found| {
        json!({
            "name": found.name,
            "type": found.ty.to_string(),
            "size": found.size,
            "location": found.location,
            "index": found.index,
        })
    });
    let value = json!({
        "attributes": attributes.collect::<Value>(),
        "outputs": outputs.collect::<Value>(),
        "uniforms": reflection.uniforms.iter().filter(|found| found.layout.is_none()).map(uniform).collect::<Value>(),
        "uniform_blocks": blocks(&reflection.uniform_blocks, &reflection.uniforms),
        "storage_blocks": blocks(&reflection.storage_blocks, &reflection.buffer_variables),
        "work_group_size": reflection.work_group_size,
        "bindings": reflection.bindings.iter().map(binding).collect::<Value>(),
        "immediates": reflection.immediates.iter().map(uniform).collect::<Value>(),
        "immediate_size": reflection.immediate_size,
        "constants": reflection.constants.iter().map(constant).collect::<Value>(),
    });
    report::print(format!("{value:#}\n")).map(|()| Verdict::Passed)
}
