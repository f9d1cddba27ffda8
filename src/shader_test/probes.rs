//! Commands that compare pixels and buffer words with what the test expects.

use super::Frame;
use super::buffers::created;
use super::numbers::Number;
use super::runner::Runner;
use super::words::{Failure, Step, Words};

impl Runner<'_> {
    pub(super) async fn probe(&mut self, words: &mut Words<'_>, relative: bool) -> Step {
        if words.eat("atomic counter") {
            let binding = if words.eat("buffer") { words.count()? } else { 0 };
            let offset = 4 * words.count()? as usize;
            return self.probe_word(created(&self.counter_buffers, binding)?, offset, "uint", words).await;
        } else if words.eat("xfb buffer") {
            return self.probe_feedback(words).await;
        } else if words.eat("ssbo") {
            let (ty, binding, offset) = (words.word()?, words.count()?, words.count()?);
            return self.probe_word(created(&self.storage_buffers, binding)?, offset as usize, ty, words).await;
        }
        let (width, height) = (self.read.texture().width() as f32, self.read.texture().height() as f32);
        let (all, rectangle) = (words.eat("all"), words.eat("rect"));
        let channels = words.choice("`rgb` or `rgba`", &[("rgb", 3), ("rgba", 4)])?;
        let [x, y, across, up] = match (all, rectangle, relative) {
            (true, ..) => [0.0, 0.0, width, height],
            (_, true, false) => words.floats()?,
            (_, true, true) => {
                words.floats().map(|[x, y, across, up]| [x * width, y * height, across * width, up * height])?
            }
            (_, false, false) => words.floats().map(|[x, y]| [x, y, 1.0, 1.0])?,
            (_, false, true) => {
                words.floats().map(|[x, y]| [(x * width).min(width - 1.0), (y * height).min(height - 1.0), 1.0, 1.0])?
            }
        }
        .map(f32::trunc);
        let expected = (0..channels).map(|_| words.float()).collect::<Step<Vec<f32>>>()?;
        if !(x >= 0.0 && y >= 0.0 && x + across <= width && y + up <= height) {
            return Err(Failure::probe(format!("this probe is outside the {width}x{height} target")));
        }
        self.probe_pixels([x, y, across, up].map(|value| value as usize), &expected).await
    }

    async fn probe_pixels(&mut self, [left, bottom, across, up]: [usize; 4], expected: &[f32]) -> Step {
        let texture = self.read.texture();
        let (format, width) = (texture.format(), texture.width() as usize);
        let size = format.block_copy_size(None).unwrap_or(4) as usize;
        if texture.sample_count() > 1 {
            return Err(Failure::syntax(
                "a target with several samples cannot be probed; resolve it with `blit color`",
            ));
        }
        let pixels = match &mut self.pixels {
            Some(pixels) => pixels,
            empty => {
                let pixels = self.context.read_texture_async(texture).await?;
                // A Vulkan-style program draws the top row first, and probes count from the bottom.
                let from_top = self.members.iter().any(|member| member.linked.is_vulkan());
                empty.insert(if from_top { pixels.rchunks(width * size).flatten().copied().collect() } else { pixels })
            }
        };
        let mut last_match: &[u8] = &[];
        for (x, y) in (bottom..bottom + up).flat_map(|y| (left..left + across).map(move |x| (x, y))) {
            let texel = &pixels[(y * width + x) * size..][..size];
            if texel == last_match {
                continue;
            }
            let mut seen = [0.0, 0.0, 0.0, 1.0];
            match format {
                wgpu::TextureFormat::Rgba8Unorm => {
                    seen.iter_mut().zip(texel).for_each(|(channel, &byte)| *channel = f32::from(byte) / 255.0)
                }
                _ => seen
                    .iter_mut()
                    .zip(texel.chunks(4))
                    .for_each(|(channel, bytes)| *channel = bytemuck::pod_read_unaligned(bytes)),
            }
            if !expected
                .iter()
                .zip(seen)
                .zip(self.tolerance)
                .all(|((expected, seen), tolerance)| (expected - seen).abs() <= tolerance)
            {
                return Err(Failure::probe(format!(
                    "at ({x}, {y}), expected {expected:.3?} but saw {:.3?}",
                    &seen[..expected.len()]
                )));
            }
            last_match = texel;
        }
        Ok(())
    }

    async fn probe_word(&self, buffer: &wgpu::Buffer, offset: usize, ty: &str, words: &mut Words<'_>) -> Step {
        let (operator, expected) = (words.word()?, words.number(ty)?);
        self.compare_word(buffer, offset, operator, expected).await
    }

    pub(super) async fn compare_word(
        &self,
        buffer: &wgpu::Buffer,
        offset: usize,
        operator: &str,
        expected: Number,
    ) -> Step {
        let bytes = self.context.read_buffer_async(buffer).await?;
        let seen = bytes.get(offset..).and_then(|bytes| expected.read_like(bytes));
        let seen = seen.ok_or_else(|| Failure::probe("this probe is outside the buffer"))?;
        let holds = match operator {
            "==" => seen == expected,
            "~=" => (seen.real() - expected.real()).abs() <= self.tolerance[0].into(),
            "!=" => seen != expected,
            "<" => seen < expected,
            "<=" => seen <= expected,
            ">" => seen > expected,
            ">=" => seen >= expected,
            _ => return Err(Failure::syntax(format!("expected a comparison, found `{operator}`"))),
        };
        if holds { Ok(()) } else { Err(Failure::probe(format!("expected {operator} {expected} but saw {seen}"))) }
    }

    /// What the last probe looked at.
    pub(super) fn probed_frame(&self) -> Option<Frame> {
        let texture = self.read.texture();
        let pixels = self.pixels.as_ref().filter(|_| texture.format() == wgpu::TextureFormat::Rgba8Unorm)?;
        Frame::new(
            texture.width(),
            texture.height(),
            pixels.rchunks(4 * texture.width() as usize).flatten().copied().collect(),
        )
    }
}
