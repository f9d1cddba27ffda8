//! Transform feedback.

use std::sync::Arc;

use super::bind::{check_index, owned};
use super::{Context, Program};
use crate::error::ensure;
use crate::gpu::ActiveFeedback;
use crate::link::{FeedbackRequest, MAX_FEEDBACK_BUFFERS, skipped_components};
use crate::{Error, FeedbackCounts, FeedbackMode, Primitive, Result};

fn not_active() -> Error {
    Error::InvalidOperation("transform feedback is not active".to_owned())
}

impl Context {
    /// Names the outputs that transform feedback captures after the next link. `xfb_` qualifiers in the shader win.
    ///
    /// Among interleaved names, `gl_NextBuffer` goes on to the next buffer, and `gl_SkipComponents1` to `4` leave a gap.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidValue`] for more than four separate names. [`Error::InvalidOperation`] for more than four interleaved
    /// buffers, or a gap among separate names. A name that is no output's fails the link.
    #[doc(alias = "glTransformFeedbackVaryings")]
    pub fn transform_feedback_varyings(
        &self,
        program: Program,
        names: &[impl AsRef<str>],
        mode: FeedbackMode,
    ) -> Result<()> {
        let names: Vec<String> = names.iter().map(|name| name.as_ref().to_owned()).collect();
        let (is_separate, most) = (mode == FeedbackMode::Separate, MAX_FEEDBACK_BUFFERS as usize);
        ensure!(!is_separate || names.len() <= most, InvalidValue, "there are {most} transform feedback buffers");
        let mut objects = self.names();
        let requests = &mut objects.program(program)?.requests;
        let gaps: Vec<u32> = names.iter().filter_map(|name| skipped_components(name)).collect();
        ensure!(
            !is_separate || gaps.is_empty(),
            InvalidOperation,
            "only interleaved buffers take `gl_NextBuffer` and `gl_SkipComponents`"
        );
        let buffers = 1 + gaps.iter().filter(|&&gap| gap == 0).count();
        ensure!(buffers <= most, InvalidOperation, "there are {most} transform feedback buffers");
        requests.feedback = FeedbackRequest { names, mode };
        Ok(())
    }

    /// Puts a range of a buffer on a `GL_TRANSFORM_FEEDBACK_BUFFER` binding point, or empties it.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOperation`] while transform feedback is active, or if the buffer lacks `STORAGE` usage.
    /// [`Error::InvalidValue`] unless the range starts and ends at multiples of 4.
    pub fn bind_transform_feedback_buffer<'b>(
        &self,
        binding: u32,
        range: impl Into<Option<wgpu::BufferSlice<'b>>>,
    ) -> Result<()> {
        check_index(binding, MAX_FEEDBACK_BUFFERS, "binding points of transform feedback")?;
        let drawer = &mut self.state.lock().drawer;
        ensure!(
            drawer.feedback.is_none(),
            InvalidOperation,
            "transform feedback is active, so its buffers cannot change"
        );
        let Some(range) = range.into().map(owned) else {
            drawer.bindings.feedback_buffers.remove(&binding);
            return Ok(());
        };
        ensure!(
            (range.offset | range.size) & 3 == 0,
            InvalidValue,
            "the offset and size of a transform feedback range must be multiples of 4"
        );
        ensure!(
            range.buffer.usage().contains(wgpu::BufferUsages::STORAGE),
            InvalidOperation,
            "a transform feedback buffer needs `BufferUsages::STORAGE`, because a compute pass writes it"
        );
        drawer.bindings.feedback_buffers.insert(binding, range);
        Ok(())
    }

    /// From now on, each [`prepare_draw`](Self::prepare_draw) appends the current program's captured outputs to the bound
    /// buffers, in order, for as many whole primitives as they hold. That happens on its encoder, whether the draw is
    /// recorded or not; submit encoders in the order in which their draws were prepared.
    ///
    /// `mode` is the points, lines or triangles that the draws make. They run in compute passes.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOperation`] if it is already active, if the program captures nothing, or if one of its buffers is
    /// not bound.
    #[doc(alias = "glBeginTransformFeedback")]
    pub fn begin_transform_feedback(&self, mode: Primitive) -> Result<()> {
        if ![Primitive::Points, Primitive::Lines, Primitive::Triangles].contains(&mode) {
            return Err(Error::InvalidEnum(mode as u32));
        }
        self.with_drawer(|drawer, gpu, executable| {
            ensure!(drawer.feedback.is_none(), InvalidOperation, "transform feedback is already active");
            let active = ActiveFeedback::begin(gpu, executable, &drawer.bindings.feedback_buffers, mode)?;
            (drawer.feedback, drawer.is_feedback_paused) = (Some(Arc::new(active)), false);
            Ok(())
        })
    }

    fn set_feedback_paused(&self, paused: bool) -> Result<()> {
        let drawer = &mut self.state.lock().drawer;
        drawer.feedback.as_ref().ok_or_else(not_active)?;
        ensure!(
            drawer.is_feedback_paused != paused,
            InvalidOperation,
            "transform feedback is {} paused",
            if paused { "already" } else { "not" }
        );
        drawer.is_feedback_paused = paused;
        Ok(())
    }

    /// Until [`resume_transform_feedback`](Self::resume_transform_feedback), draws capture nothing, and may use any program.
    #[doc(alias = "glPauseTransformFeedback")]
    pub fn pause_transform_feedback(&self) -> Result<()> {
        self.set_feedback_paused(true)
    }

    /// Goes on capturing from where it was paused.
    #[doc(alias = "glResumeTransformFeedback")]
    pub fn resume_transform_feedback(&self) -> Result<()> {
        self.set_feedback_paused(false)
    }

    /// Stops capturing, and gives the counts of primitives.
    #[doc(alias = "glEndTransformFeedback")]
    pub fn end_transform_feedback(&self) -> Result<FeedbackCounts> {
        Ok(self.state.lock().drawer.feedback.take().ok_or_else(not_active)?.counts.clone())
    }
}
