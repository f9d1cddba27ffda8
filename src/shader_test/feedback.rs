//! Commands for transform feedback.

use super::buffers::created;
use super::runner::Runner;
use super::words::{Failure, Step, Words};
use crate::{FeedbackCounts, Primitive};

type CountOffset = fn(&FeedbackCounts, u32) -> u64;

impl Runner<'_> {
    pub(super) fn feedback_buffer(&mut self, words: &mut Words<'_>) -> Step {
        let (binding, buffer) = (words.count()?, self.zeroed_buffer(words.count()?.into())?);
        self.context.bind_transform_feedback_buffer(binding, buffer.slice(..))?;
        self.feedback_buffers.insert(binding, buffer);
        Ok(())
    }

    /// Captures one draw, with the rasterizer off.
    pub(super) fn capture(&mut self, words: &mut Words<'_>) -> Step {
        let (mode, range) = words.mode_and_range()?;
        let generated = self.members.iter().rev().find_map(|member| member.linked.0.linked.generated_topology());
        let corners = generated.map_or(mode.corners(), |topology| topology.vertices());
        let captured = match corners {
            1 => Primitive::Points,
            2 => Primitive::Lines,
            _ => Primitive::Triangles,
        };
        self.context.begin_transform_feedback(captured)?;
        let was_off = std::mem::replace(&mut self.state.rasterizer_discard, true);
        let drawn = self.draw_arrays(mode, range, 1);
        self.state.rasterizer_discard = was_off;
        self.feedback_counts = Some(self.context.end_transform_feedback()?);
        drawn
    }

    /// `TYPE BINDING INDEX VALUE`, where the index counts values of that type.
    pub(super) async fn probe_feedback(&self, words: &mut Words<'_>) -> Step {
        let (ty, binding, index) = (words.word()?, words.count()?, words.count()?);
        let expected = words.number(ty)?;
        let offset = (index as usize).saturating_mul(expected.bytes().len());
        self.compare_word(created(&self.feedback_buffers, binding)?, offset, "~=", expected).await
    }

    /// The counts of stream 0 in the last capture.
    pub(super) async fn verify_count(&self, words: &mut Words<'_>) -> Step {
        let queries: [(_, CountOffset); 2] = [
            ("GL_PRIMITIVES_GENERATED", FeedbackCounts::generated_offset),
            ("GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN", FeedbackCounts::written_offset),
        ];
        let offset =
            words.choice("`GL_PRIMITIVES_GENERATED` or `GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN`", &queries)?;
        let counts = self.feedback_counts.as_ref().ok_or_else(|| Failure::syntax("no earlier command captures"))?;
        let bytes = self.context.read_buffer_async(counts.buffer()).await?;
        words.expect(bytemuck::pod_read_unaligned::<u32>(&bytes[offset(counts, 0) as usize..][..4]).into())
    }
}
