//! The kernels of a program's transform feedback: `shaders/stages/feedback.comp`.

use std::fmt::Write;

use super::SourceKernel;
use super::kernels::{kernel, parse_kernel};
use super::snippet::stage_file;
use crate::link::Linked;
use crate::lower::WORD;

impl Linked {
    /// For each buffer, the statements that copy one vertex to it.
    fn output_copies(&self, record: &super::Record) -> String {
        let mut text = String::new();
        for buffer in &self.reflection.feedback_buffers {
            _ = write!(text, "if (state.destination == {}) {{", buffer.binding);
            for vector in self.captured.iter().filter(|vector| vector.buffer == buffer.binding) {
                // An output that nothing writes has no place in the record, and is undefined.
                let Some(from) = record.offset(self.last_vertex_stage(), vector.output, &vector.path) else { continue };
                for word in 0..vector.bytes / WORD {
                    _ = write!(
                        text,
                        " target.d[to + {}] = scratch.d[from + {}];",
                        vector.offset / WORD + word,
                        from / WORD + word
                    );
                }
            }
            text += " } ";
        }
        text
    }

    /// The kernels that rank the primitives, advance the counters and capture. Their groups are a [`SourceKernel`]'s.
    pub fn feedback_modules(&self) -> Result<Vec<naga::Module>, String> {
        let emulation = self.emulations.last().ok_or("a compute program has no transform feedback")?;
        let module = |step| {
            parse_kernel(&kernel(SourceKernel::STATE_GROUP, |code| {
                code.define(step, 1)
                    .define("TARGET_GROUP", SourceKernel::SOURCE_GROUP)
                    .define("COPY_OUTPUTS", self.output_copies(&emulation.record))
                    .records(self.last_vertex_stage(), emulation)
                    .add(stage_file!("feedback.comp"))
            }))
        };
        ["RANKS", "ADVANCES", "CAPTURES"].into_iter().map(module).collect()
    }
}
