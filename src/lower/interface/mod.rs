//! What connects a stage to the pipeline: built-in values, the wrapper of `main`, and the harness of an emulated stage.

mod harness;
mod system_value;
mod work_group;
mod wrapper;

pub(crate) use harness::{Harness, InPlace, RecordStart};
pub(crate) use system_value::SystemValue;
