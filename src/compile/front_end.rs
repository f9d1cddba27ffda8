//! Runs naga's GLSL front end. What that builds takes twice the memory that it needs, so a huge text is read in pieces,
//! and each is made compact before the next.
//!
//! A piece is the whole text with only some of the bodies of [`Lowered::parts`]. So all pieces have the same globals and
//! functions under the same handles, and differ only in their types.

use std::ops::Range;

use naga::{Expression, Function, Handle, ImageClass, Module, ShaderStage, Span, Type, TypeInner};

use super::ir::compact;
use crate::lower::{Lowered, PART};

/// A module with fewer fits the processor's cache, wherever its parts lie.
const MANY_FUNCTIONS: usize = 2048;
/// In bytes. The module of a longer text is not worth holding twice, and is worth making compact.
const HUGE_TEXT: usize = 2 << 20;
/// In bytes.
const PIECE: usize = 4 << 20;
/// Each piece costs some hundredths of the whole time.
const MOST_PIECES: usize = 4;

/// The error has an offset in the printed text.
pub(super) type Parsed = Result<Module, (String, Span)>;

pub(super) fn parse(lowered: &Lowered, stage: ShaderStage) -> Parsed {
    let Lowered { text, parts, .. } = lowered;
    if text.len() <= HUGE_TEXT {
        return parse_text(text, stage);
    }
    // All else is read once for each piece.
    let is_worth_it = parts.iter().map(Range::len).sum::<usize>() > text.len() / 4 * 3;
    let count = if is_worth_it { text.len().div_ceil(PIECE).min(MOST_PIECES) } else { 1 };
    parse_in_pieces(text, parts, count, stage)
}

fn parse_text(text: &str, stage: ShaderStage) -> Parsed {
    let mut frontend = naga::front::glsl::Frontend::default();
    let module = frontend.parse(&stage.into(), text).map_err(|errors| {
        let first = errors.errors.first();
        first.map_or_else(Default::default, |error| (format!("naga could not parse this: {}", error.kind), error.meta))
    })?;
    // The front end's tables lie between the functions in memory. Freed alone, they leave holes that scatter all later
    // work, so the module moves out first.
    Ok(if module.functions.len() > MANY_FUNCTIONS && text.len() <= HUGE_TEXT { module.clone() } else { module })
}

fn parse_in_pieces(text: &str, bodies: &[Range<usize>], count: usize, stage: ShaderStage) -> Parsed {
    let piece = |number: usize| bodies.len() * number / count..bodies.len() * (number + 1) / count;
    let read = |parts: Range<usize>| parse_text(&with_bodies_of(parts, text, bodies), stage);
    // Only the last piece leaves every function at its offset.
    let mut module = read(piece(count - 1))?;
    module.functions.iter_mut().for_each(|(_, function)| compact(function));
    for parts in (0..count - 1).map(piece) {
        take_parts(&mut module, read(parts.clone())?, parts);
    }
    Ok(module)
}

/// The bodies of earlier parts become blanks, so that the spans in these stay right.
fn with_bodies_of(parts: Range<usize>, text: &str, bodies: &[Range<usize>]) -> String {
    let (mut piece, mut done) = (String::with_capacity(text.len()), 0);
    for (number, body) in bodies.iter().enumerate().filter(|(number, _)| !parts.contains(number)) {
        piece.push_str(&text[done..body.start]);
        piece.extend(std::iter::repeat_n(' ', if number < parts.start { body.len() } else { 0 }));
        done = body.end;
    }
    piece + &text[done..]
}

fn take_parts(module: &mut Module, mut piece: Module, parts: Range<usize>) {
    let mut types: Vec<Handle<Type>> = Vec::with_capacity(piece.types.len());
    for (handle, ty) in piece.types.iter() {
        let mut ty = ty.clone();
        match &mut ty.inner {
            TypeInner::Array { base, .. } | TypeInner::Pointer { base, .. } => *base = types[base.index()],
            TypeInner::Struct { members, .. } => members.iter_mut().for_each(|it| it.ty = types[it.ty.index()]),
            _ => {}
        }
        types.push(module.types.insert(ty, piece.types.get_span(handle)));
    }
    // naga learns that a texture holds depth only from a function that compares with it.
    for (handle, global) in piece.global_variables.iter() {
        if let TypeInner::Image { class: ImageClass::Depth { .. }, .. } = piece.types[global.ty].inner {
            module.global_variables[handle].ty = types[global.ty.index()];
        }
    }
    let is_part = |function: &Function| function.name.as_ref().is_some_and(|name| name.starts_with(PART));
    let all = piece.functions.drain().filter(|(_, function, _)| is_part(function));
    for (handle, mut function, _) in all.skip(parts.start).take(parts.len()) {
        let of_expressions = function.expressions.iter_mut().filter_map(|(_, expression)| type_in(expression));
        of_expressions
            .chain(function.arguments.iter_mut().map(|argument| &mut argument.ty))
            .chain(function.result.iter_mut().map(|result| &mut result.ty))
            .chain(function.local_variables.iter_mut().map(|(_, local)| &mut local.ty))
            .for_each(|ty| *ty = types[ty.index()]);
        compact(&mut function);
        module.functions[handle] = function;
    }
}

fn type_in(expression: &mut Expression) -> Option<&mut Handle<Type>> {
    use Expression::*;
    match expression {
        ZeroValue(ty) | Compose { ty, .. } | Bitcast { ty, .. } | AtomicResult { ty, .. } => Some(ty),
        WorkGroupUniformLoadResult { ty } | SubgroupOperationResult { ty } => Some(ty),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    use super::*;
    use crate::ShaderType;
    use crate::compile::{Validation, compile_shader};
    use crate::diagnostic::Source;
    use crate::lower::Target;

    fn wgsl(mut module: Module) -> String {
        module.functions.iter_mut().for_each(|(_, function)| compact(function));
        let info = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module).unwrap();
        naga::back::wgsl::write_string(&module, &info, naga::back::wgsl::WriterFlags::empty()).unwrap()
    }

    #[test]
    fn pieces_give_the_module_of_the_whole() {
        let steps = [
            "x += texture(map, vec3(x, 1, 1));",
            "{ uvec3 a[2] = uvec3[2](uvec3(v.m[1].x), uvec3(2)); v.m[0] = ivec2(a[v.m[0].y].xy); }",
            "o.xyz = mat3(x) * o.xyz + 2.0;",
            "if (x > o.x) return; o = vec4(bvec2(v.m[0]), 2, x);",
        ];
        let source = format!(
            "#version 330\nuniform sampler2DShadow map; out vec4 o; struct S {{ ivec2 m[2]; }};
            void main() {{ float x = 0.0; S v; {} }}",
            steps.map(|step| step.repeat(60)).concat()
        );
        let target = Target::for_link(Capabilities::all(), &wgpu::Limits::default());
        let source = Source::new(source.as_bytes().into(), &[], None);
        let compiled = compile_shader(ShaderType::Fragment, source, &Default::default(), target, Validation::Now);
        let Lowered { text, parts: bodies, .. } = compiled.value.unwrap().lowered;
        assert!(bodies.len() > 8, "{text}");
        let whole = parse_text(&text, ShaderStage::Fragment).unwrap();
        let spans = |module: &Module| -> Vec<_> {
            module.functions.iter().flat_map(|(_, function)| function.body.span_iter().map(|(_, &span)| span)).collect()
        };
        let expected = parse_in_pieces(&text, &bodies, 1, ShaderStage::Fragment).unwrap();
        for count in [2, 5] {
            let module = parse_in_pieces(&text, &bodies, count, ShaderStage::Fragment).unwrap();
            assert_eq!(spans(&module), spans(&expected));
            assert!(wgsl(module) == wgsl(whole.clone()), "{count} pieces");
        }
    }
}
