//! Filtered lookups. Projection and the rounding of layers are spelt out:
//!
//! ```glsl
//! textureProj(map, p)   // becomes   texture(sampler2D(r0, r1), p.xy / p.z)
//! ```

use super::Call;
use crate::glsl::ShaderType;
use crate::glsl::builtins::{Lod, Offset};
use crate::glsl::tree::{BinaryOp, ExprId};
use crate::glsl::types::{Dimension, Scalar, Shape, Texture, Type};
use crate::lower::Placeholder;
use crate::lower::storage::Sampled;
use crate::lower::text::{Operand, Printer};

/// The texel offsets that wgpu takes as constants.
const OFFSETS: std::ops::RangeInclusive<i64> = -8..=7;

/// A filtered lookup in the stored texture's terms.
#[derive(Clone)]
pub(super) struct Lookup {
    pub from: Sampled,
    /// Normalized.
    pub position: Operand,
    pub layer: Option<Operand>,
    reference: Option<Operand>,
    pub lod: Lod,
    /// The bias, the level, or the two gradients.
    pub lod_arguments: Vec<Operand>,
    /// A constant that wgpu can take.
    pub offset: Option<Operand>,
}

impl Lookup {
    /// Of the position.
    pub fn shape(&self) -> Shape {
        self.position.ty.shape().unwrap_or(Scalar::Float.vector(2))
    }

    /// The coordinate as naga wants it. A fifth component is an argument of its own.
    fn coordinate(&self) -> Vec<Operand> {
        let parts: Vec<&Operand> = [&self.position].into_iter().chain(&self.layer).chain(&self.reference).collect();
        match (self.shape().rows + parts.len() as u8 - 1, &parts[..]) {
            (_, [position]) => vec![(*position).clone()],
            (5, [rest @ .., reference]) => {
                vec![Operand::construct(Scalar::Float.vector(4), rest.iter().copied()), (*reference).clone()]
            }
            (size, _) => vec![Operand::construct(Scalar::Float.vector(size), parts.iter().copied())],
        }
    }
}

impl Printer<'_> {
    pub(super) fn sample_call(&mut self, call: Call<'_>, from: Sampled, result: &Type) -> Operand {
        let mut lookup = self.lookup(call, from);
        if call.form.offset == Offset::One {
            let at = call.arguments.len() - 1 - usize::from(call.form.lod == Lod::Bias);
            self.apply_offset(&mut lookup, &call.values[at], (call.arguments[at], 0));
        }
        match from.texture {
            // The old `shadow2D` gives a vector.
            Texture { shadow: true, .. } if *result != Type::FLOAT => {
                let gray = self.compare(lookup).cast(Scalar::Float.vector(3));
                Operand::construct(Scalar::Float.vector(4), [&gray, &Operand::float(1.0)])
            }
            Texture { shadow: true, .. } => self.compare(lookup),
            _ if self.reads_depth_as_color(from) => self.sample_depth(lookup),
            Texture { scalar: Scalar::Float, .. } => self.sample(lookup),
            _ => self.sample_integer(lookup),
        }
    }

    pub(super) fn lookup(&mut self, Call { form, values, .. }: Call<'_>, from: Sampled) -> Lookup {
        let (coordinate, texture) = (&values[1], from.texture);
        let (given, plain) = (coordinate.ty.shape().map_or(1, |shape| shape.rows), texture.dimension.coordinates());
        let divide = |part: &Operand, by: &Operand| Operand::binary(part.ty.clone(), part, BinaryOp::Divide, by);
        let part = |first: u8, count: u8| {
            let part = coordinate.slice(first, count);
            if form.projective { divide(&part, &coordinate.swizzle(&[given - 1])) } else { part }
        };
        let after_reference = 2 + usize::from(form.separate_reference);
        let mut lookup = Lookup {
            from,
            position: part(0, plain),
            layer: texture.arrayed.then(|| Operand::formula(Type::FLOAT, format!("floor({} + 0.5)", part(plain, 1)))),
            reference: texture.shadow.then(|| {
                if form.separate_reference { values[2].clone() } else { part(texture.coordinates().max(2), 1) }
            }),
            lod: form.lod,
            lod_arguments: match form.lod {
                Lod::Implicit => Vec::new(),
                Lod::Bias => values[values.len() - 1..].to_vec(),
                Lod::Explicit => values[after_reference..][..1].to_vec(),
                Lod::Gradient => values[after_reference..][..2].to_vec(),
            },
            offset: None,
        };
        if form.lod == Lod::Implicit
            && (self.stage.kind != ShaderType::Fragment || texture.dimension == Dimension::Rect)
        {
            (lookup.lod, lookup.lod_arguments) = (Lod::Explicit, vec![Operand::float(0.0)]);
        }
        let (gradients, vec2) =
            (lookup.lod_arguments.iter_mut().filter(|_| form.lod == Lod::Gradient), Scalar::Float.vector(2));
        if texture.dimension == Dimension::D1 && self.stored(texture) != texture {
            lookup.position = Operand::construct(vec2, [&lookup.position, &Operand::float(0.5)]);
            gradients.for_each(|gradient| *gradient = Operand::construct(vec2, [&*gradient, &Operand::float(0.0)]));
        } else if texture.dimension == Dimension::D1 && form.lod == Lod::Bias {
            // wgpu's 1D textures have one level, and take no bias.
            (lookup.lod, lookup.lod_arguments) = (Lod::Implicit, Vec::new());
        } else if texture.dimension == Dimension::Rect {
            let size = self.extent(from, &Operand::int(0)).cast(vec2);
            gradients.chain([&mut lookup.position]).for_each(|texels| *texels = divide(texels, &size));
        }
        lookup
    }

    /// `offset` is the expression `id`, or the n-th of the four in it.
    pub(super) fn apply_offset(&mut self, lookup: &mut Lookup, offset: &Operand, (id, which): (ExprId, usize)) {
        let (shape, size) = (lookup.shape(), offset.ty.components() as usize);
        let padding = (size < shape.components()).then(|| Operand::int(0));
        let known = self.unit.constant(id).map(|values| &values[which * size..][..size]);
        match known.filter(|values| values.iter().all(|value| OFFSETS.contains(&value.integer()))) {
            Some(values) => {
                let components: Vec<Operand> = values.iter().map(|&value| self.literal(value)).chain(padding).collect();
                lookup.offset = Some(Operand::construct(shape.of(Scalar::Int), &components));
            }
            None => {
                let texels = Operand::construct(shape, [offset].into_iter().chain(&padding));
                let extent = self.extent(lookup.from, &Operand::int(0)).cast(shape);
                let shift = Operand::binary(shape, &texels, BinaryOp::Divide, &extent);
                lookup.position = Operand::binary(shape, &lookup.position, BinaryOp::Add, &shift);
            }
        }
    }

    fn sample(&mut self, lookup: Lookup) -> Operand {
        let coordinate = lookup.coordinate();
        self.sample_at(lookup, coordinate)
    }

    fn sample_at(&mut self, lookup: Lookup, coordinate: Vec<Operand>) -> Operand {
        let name = match lookup.lod {
            Lod::Implicit | Lod::Bias => "texture",
            Lod::Explicit => "textureLod",
            Lod::Gradient => "textureGrad",
        };
        let suffix = if lookup.offset.is_some() { "Offset" } else { "" };
        // A bias comes after the offset, and a level or gradients before it.
        let (before, after) =
            lookup.lod_arguments.split_at(if lookup.lod == Lod::Bias { 0 } else { lookup.lod_arguments.len() });
        let (sampler, texture) = (self.combined_sampler(lookup.from), lookup.from.texture);
        let arguments = [&sampler].into_iter().chain(&coordinate).chain(before).chain(&lookup.offset).chain(after);
        Operand::call(
            texture.scalar.vector(if texture.shadow { 1 } else { 4 }),
            format_args!("{name}{suffix}"),
            arguments,
        )
    }

    /// wgpu reads depth at the implicit level or at a whole one.
    fn sample_depth(&mut self, mut lookup: Lookup) -> Operand {
        match lookup.lod {
            Lod::Implicit => {}
            Lod::Explicit => {
                let level =
                    self.temporary(&Operand::formula(Type::INT, format!("int({} + 0.5)", lookup.lod_arguments[0])));
                lookup.lod_arguments = vec![level.cast(Scalar::Float.vector(1))];
            }
            Lod::Bias | Lod::Gradient => {
                return self.unsupported("a bias or gradients on a texture that is also compared with");
            }
        }
        let (from, texel) = (lookup.from, self.sample(lookup));
        self.texel_of(from, texel)
    }

    /// wgpu compares depth at the implicit level or at level 0.
    fn compare(&mut self, mut lookup: Lookup) -> Operand {
        if lookup.lod_arguments.iter().any(|argument| argument.known_value().is_none_or(|value| value.is_true())) {
            self.approximated(
                "wgpu ignores the level, bias or gradients of a shadow lookup, which matters only for a depth \
                 texture with mipmaps",
            );
        }
        let at_level_zero = matches!(lookup.lod, Lod::Explicit | Lod::Gradient);
        if at_level_zero && lookup.coordinate().len() > 1 {
            return self.wrapped_sample(&lookup, Placeholder::LevelZero, 1);
        }
        let zero = Operand::float(0.0).cast(lookup.shape());
        (lookup.lod, lookup.lod_arguments) =
            if at_level_zero { (Lod::Gradient, vec![zero.clone(), zero]) } else { (Lod::Implicit, Vec::new()) };
        self.sample(lookup)
    }

    /// A plain sample in a function of its own, for an IR pass to change. It gives `components` values.
    pub(super) fn wrapped_sample(&mut self, lookup: &Lookup, placeholder: Placeholder, components: u8) -> Operand {
        let coordinate = lookup.coordinate();
        let parameter = |(part, name): (&Operand, _)| Operand::variable(part.ty.clone(), name);
        let parameters: Vec<Operand> = coordinate.iter().zip(["at", "reference"]).map(parameter).collect();
        let head: Vec<String> = parameters.iter().map(|parameter| format!("{} {parameter}", parameter.ty)).collect();
        let sample =
            self.sample_at(Lookup { lod: Lod::Implicit, lod_arguments: Vec::new(), ..lookup.clone() }, parameters);
        let (texel, marks) = (lookup.from.texture.scalar.vector(components), self.resources.marks.clone());
        let name = self.placeholder(placeholder, |name| {
            format!("{texel} {name}({}) {{ {marks} return {sample}; }}", head.join(","))
        });
        Operand::call(texel, name, &coordinate)
    }
}
