//! OpenGL gives zero for a load outside an image. Metal, WebGPU, and Vulkan without robust image access may give a
//! texel from the edge.
//!
//! ```text
//! imageLoad(i, at)    ->    all(lessThan(uvec2(at), uvec2(imageSize(i)))) ? imageLoad(i, at) : vec4(0.0)
//! ```

use naga::{Arena, BinaryOperator, Expression, ImageClass, ImageDimension, ImageQuery, Module, Scalar, TypeInner};

use super::ir::{Append, Value, add_type, edit_functions, settle, types_in};

pub(super) fn run(module: &mut Module) {
    let is_storage = |ty: &TypeInner| matches!(ty, TypeInner::Image { class: ImageClass::Storage { .. }, .. });
    if !module.types.iter().any(|(_, ty)| is_storage(&ty.inner)) {
        return;
    }
    edit_functions(module, |module, function| {
        let is_load =
            |(value, expression): (_, &_)| matches!(expression, Expression::ImageLoad { .. }).then_some(value);
        let loads: Vec<Value> = function.expressions.iter().filter_map(is_load).collect();
        let Some(types) = (!loads.is_empty()).then(|| types_in(module, function)).flatten() else { return };
        let expressions = &mut function.expressions;
        for load in loads {
            let unchecked @ Expression::ImageLoad { image, coordinate, array_index, .. } = expressions[load].clone()
            else {
                continue;
            };
            let &TypeInner::Image { dim, class: ImageClass::Storage { .. }, .. } = types.get(image, &module.types)
            else {
                continue;
            };
            let mut condition = is_below(expressions, coordinate, image, ImageQuery::Size { level: None });
            if dim != ImageDimension::D1 {
                let all = Expression::Relational { fun: naga::RelationalFunction::All, argument: condition };
                condition = expressions.add(all);
            }
            if let Some(layer) = array_index {
                let has_layer = is_below(expressions, layer, image, ImageQuery::NumLayers);
                condition = expressions.binary(condition, BinaryOperator::LogicalAnd, has_layer);
            }
            let texel = types.get(load, &module.types).clone();
            let reject = expressions.add(Expression::ZeroValue(add_type(module, texel)));
            expressions[load] = Expression::Select { condition, accept: expressions.add(unchecked), reject };
        }
        settle(function);
    });
}

/// Compares without sign, so that a negative coordinate is outside too.
fn is_below(expressions: &mut Arena<Expression>, coordinate: Value, image: Value, query: ImageQuery) -> Value {
    let unsigned = expressions.add(Expression::As { expr: coordinate, target: Scalar::U32 });
    let limit = expressions.add(Expression::ImageQuery { image, query });
    expressions.binary(unsigned, BinaryOperator::Less, limit)
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::run;

    #[test]
    fn checks_the_coordinate_and_the_layer() {
        let module = parse(
            "layout(binding = 0, r32i) readonly uniform iimage2DArray picture;
            layout(location = 0) flat in ivec3 at; layout(location = 0) out ivec4 o;
            void main() { o = imageLoad(picture, at); }",
        );
        assert_snapshot!(before_and_after(run, module));
    }
}
