//! `glGetUniform*`.

use super::entry_points;
use super::pointers::Out;
use crate::{Context, Double, Error, Program, Result, UniformLocation, UniformScalar};

/// -1 is no location. Other negative numbers become locations that no program has.
pub(super) fn location(number: i32) -> Option<UniformLocation> {
    (number != -1).then_some(UniformLocation::new(number as u32))
}

fn get<T: UniformScalar>(context: &Context, program: Program, number: i32, values: &Out<T>) -> Result<()> {
    context.linked_program(program)?;
    let location =
        location(number).ok_or_else(|| Error::InvalidOperation("-1 is the location of no uniform".to_owned()))?;
    context.get_uniform(program, location).map(|found| values.fill(&found))
}

entry_points! {
    fn glGetUniformfv(context, program: Program, number: i32, values: Out<f32>) {
        get(context, program, number, &values)
    }

    fn glGetUniformdv(context, program: Program, number: i32, values: Out<Double>) {
        get(context, program, number, &values)
    }

    fn glGetUniformi64vARB(context, program: Program, number: i32, values: Out<i64>) {
        get(context, program, number, &values)
    }

    fn glGetUniformui64vARB(context, program: Program, number: i32, values: Out<u64>) {
        get(context, program, number, &values)
    }

    fn glGetUniformiv(context, program: Program, number: i32, values: Out<i32>) {
        get(context, program, number, &values)
    }

    fn glGetUniformuiv(context, program: Program, number: i32, values: Out<u32>) {
        get(context, program, number, &values)
    }
}
