//! Uniform, storage and atomic counter buffers.

use wgpu::BufferUsages as Usage;

use super::numbers::Number;
use super::runner::Runner;
use super::words::{Failure, Step, Words};

impl Runner<'_> {
    pub(super) fn zeroed_buffer(&self, size: u64) -> Step<wgpu::Buffer> {
        let usage = Usage::VERTEX | Usage::UNIFORM | Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
        let descriptor = wgpu::BufferDescriptor {
            label: None,
            size: size.next_multiple_of(4).max(4),
            usage,
            mapped_at_creation: false,
        };
        Ok(self.context.gpu()?.checked(|device| device.create_buffer(&descriptor))?)
    }

    pub(super) fn buffer_with(&self, bytes: &[u8]) -> Step<wgpu::Buffer> {
        self.zeroed_buffer(bytes.len() as u64).inspect(|buffer| self.queue.write_buffer(buffer, 0, bytes))
    }

    /// Each block gets a buffer and a binding point of its own.
    pub(super) fn create_uniform_buffers(&mut self) -> Step {
        let mut point = 0;
        for at in 0..self.members.len() {
            let (program, linked) = (self.members[at].program, self.members[at].linked.clone());
            for (block, index) in linked.reflection().uniform_blocks.iter().zip(0..) {
                let buffer = self.zeroed_buffer(block.data_size.into())?;
                self.context.uniform_block_binding(program, index, point)?;
                self.context.bind_uniform_buffer(point, buffer.slice(..))?;
                self.members[at].uniform_buffers.push(buffer);
                point += 1;
            }
        }
        Ok(())
    }

    pub(super) fn storage_buffer(&mut self, words: &mut Words<'_>) -> Step {
        let binding = words.count()?;
        if words.eat("subdata") {
            let (ty, offset) = (words.word()?, words.count()?);
            let values = std::iter::from_fn(|| (!words.is_empty()).then(|| words.number(ty).map(Number::bytes)))
                .collect::<Step<Vec<_>>>()?;
            self.queue.write_buffer(created(&self.storage_buffers, binding)?, offset.into(), &values.concat());
            return Ok(());
        }
        let buffer = self.zeroed_buffer(words.count()?.into())?;
        self.context.bind_storage_buffer(binding, buffer.slice(..))?;
        self.storage_buffers.insert(binding, buffer);
        Ok(())
    }

    pub(super) fn atomic_counters(&mut self, words: &mut Words<'_>) -> Step {
        let binding = if words.eat("counter buffer") {
            words.count()?
        } else if words.eat("counter") {
            let (binding, index, value) = (words.count()?, words.count()?, words.count()?);
            self.queue.write_buffer(
                created(&self.counter_buffers, binding)?,
                4 * u64::from(index),
                &value.to_le_bytes(),
            );
            return Ok(());
        } else {
            words.choice("`counters`, `counter buffer` or `counter`", &[("counters", 0)])?
        };
        let buffer = self.zeroed_buffer(4 * u64::from(words.count()?))?;
        self.context.bind_atomic_counter_buffer(binding, buffer.slice(..))?;
        self.counter_buffers.insert(binding, buffer);
        Ok(())
    }
}

pub(super) fn created(buffers: &rustc_hash::FxHashMap<u32, wgpu::Buffer>, binding: u32) -> Step<&wgpu::Buffer> {
    buffers
        .get(&binding)
        .ok_or_else(|| Failure::syntax(format!("no earlier command makes a buffer for binding {binding}")))
}
