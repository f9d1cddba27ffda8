//! Functions, statements and expressions.

mod call;
mod constant;
mod construct;
mod expression;
mod function;
mod long;
mod operator;
mod outline;
mod place;
mod statement;
mod switch;
mod trail;

pub(super) use function::BodyState;
pub(super) use place::Place;
pub(super) use trail::Specializations;
