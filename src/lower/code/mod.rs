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
mod route;
mod statement;
mod switch;

pub(super) use function::BodyState;
pub(super) use place::Place;
pub(super) use route::Specializations;
