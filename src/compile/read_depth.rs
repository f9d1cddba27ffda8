//! Reads plain values from a texture that other lookups compare with.
//!
//! naga's GLSL front end can only compare with depth. So the printer reads a colour texture that stands in for it:
//!
//! ```glsl
//! texelFetch(c0, p, 0).x   // becomes the one number that the same read of `r0` gives
//! ```

use naga::{
    AddressSpace, Expression, Function, GlobalVariable, Handle, ImageClass, Module, SampleLevel, Scalar, TypeInner,
};

use super::builder::unnamed_type;
use crate::lower::GlobalName;

pub(super) fn read_depth(module: &mut Module) {
    let with_texture = |(stand_in, variable)| {
        let Some(GlobalName::ColorOf(id)) = GlobalName::of(variable) else { return None };
        let is_texture = |other: &GlobalVariable| GlobalName::of(other) == Some(GlobalName::Resource(id));
        Some((stand_in, module.global_variables.fetch_if(is_texture)?))
    };
    for (stand_in, texture) in module.global_variables.iter().filter_map(with_texture).collect::<Vec<_>>() {
        if let TypeInner::Image { dim, arrayed, class } = module.types[module.global_variables[texture].ty].inner {
            let class = ImageClass::Depth { multi: class.is_multisampled() };
            module.global_variables[texture].ty = unnamed_type(module, TypeInner::Image { dim, arrayed, class });
        }
        module.functions.iter_mut().for_each(|(_, function)| redirect(function, stand_in, texture));
        // A global cannot be taken out of its arena, but it can stop being a resource.
        let ty = unnamed_type(module, TypeInner::Scalar(Scalar::U32));
        let unused = &mut module.global_variables[stand_in];
        (unused.ty, unused.space, unused.binding) = (ty, AddressSpace::Private, None);
    }
}

fn redirect(function: &mut Function, stand_in: Handle<GlobalVariable>, texture: Handle<GlobalVariable>) {
    let expressions = &mut function.expressions;
    let Some(read) = expressions.fetch_if(|expression| *expression == Expression::GlobalVariable(stand_in)) else {
        return;
    };
    expressions[read] = Expression::GlobalVariable(texture);
    for value in expressions.iter().map(|(value, _)| value).collect::<Vec<_>>() {
        match expressions[value] {
            Expression::AccessIndex { base, .. } => {
                if let Expression::ImageSample { image, gather: None, .. } | Expression::ImageLoad { image, .. } =
                    expressions[base]
                    && image == read
                {
                    expressions[value] = Expression::As { expr: base, target: Scalar::F32 };
                }
            }
            // The level of a depth texture is an integer, which the printer has converted.
            Expression::ImageSample { image, level: SampleLevel::Exact(converted), .. } if image == read => {
                if let (Expression::As { expr, .. }, Expression::ImageSample { level, .. }) =
                    (expressions[converted].clone(), &mut expressions[value])
                {
                    *level = SampleLevel::Exact(expr);
                }
            }
            _ => {}
        }
    }
}
