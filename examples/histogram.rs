//! A compute shader with storage blocks, shared memory, barriers and atomics.

mod common;

use glshade::{Context, ShaderType, wgpu::BufferUsages};

fn main() -> common::Result {
    let (device, queue) = common::device()?;
    let gl = Context::new(&device, &queue);
    gl.use_program(gl.build_program(&[(ShaderType::Compute, include_str!("shaders/histogram.comp"))])?)?;

    let squares: Vec<u32> = (0..1000).map(|number| number * number).collect();
    let values = common::buffer(&device, BufferUsages::STORAGE, &squares);
    let totals = common::buffer(&device, BufferUsages::STORAGE | BufferUsages::COPY_SRC, &[0_u32; 16]);
    gl.bind_storage_buffer(0, values.slice(..))?;
    gl.bind_storage_buffer(1, totals.slice(..))?;

    let mut encoder = device.create_command_encoder(&Default::default());
    gl.dispatch_compute(&mut encoder, [squares.len().div_ceil(64) as u32, 1, 1])?;
    queue.submit([encoder.finish()]);

    let counted: Vec<u32> = gl.read_buffer(&totals)?.chunks(4).map(bytemuck::pod_read_unaligned).collect();
    println!("squares modulo 16: {counted:?}");
    let expected: Vec<u32> =
        (0..16).map(|rest| squares.iter().filter(|&square| square % 16 == rest).count() as u32).collect();
    assert_eq!(counted, expected);
    Ok(())
}
