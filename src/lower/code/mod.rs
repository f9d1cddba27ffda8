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

pub(super) use outline::LongFunction;
pub(super) use place::Place;
