//! Texture functions, reduced to the few forms that naga gets right.
//!
//! Projection and the rounding of layers are spelt out. 1D, rectangle and buffer textures are 2D. Integer textures,
//! which wgpu cannot sample, are fetched.

use super::Placeholder;
use super::place::swizzled;
use super::printer::Printer;
use crate::glsl::ShaderType;
use crate::glsl::builtins::{Lod, Offset, Overload, TextureCall, TextureOp};
use crate::glsl::tree::ExprId;
use crate::glsl::types::{Dimension, Opaque, Scalar, Texture, Type};

/// What `textureSize` gives, from the size of the stored texture.
pub(super) fn visible_size(texture: Texture, stored: &str) -> String {
    match (texture.dimension, texture.arrayed) {
        (Dimension::D1, false) => format!("{stored}.x"),
        (Dimension::D1, true) => format!("{stored}.xz"),
        (Dimension::Buffer, _) => format!("({stored}.x * {stored}.y)"),
        _ => stored.to_owned(),
    }
}

/// The stored texel for a named integer coordinate. A buffer texture is laid out in rows.
pub(super) fn texel_coordinate(texture: Texture, at: &str, stored_size: &str) -> String {
    match (texture.dimension, texture.arrayed) {
        (Dimension::D1, false) => format!("ivec2({at}, 0)"),
        (Dimension::D1, true) => format!("ivec3({at}.x, 0, {at}.y)"),
        (Dimension::Buffer, _) => format!("ivec2({at} % {stored_size}.x, {at} / {stored_size}.x)"),
        _ => at.to_owned(),
    }
}

/// A filtered lookup in the stored texture's terms.
#[derive(Clone)]
struct Lookup {
    slot: u32,
    texture: Texture,
    /// Normalized, with [`Self::size`] components.
    position: String,
    layer: Option<String>,
    reference: Option<String>,
    lod: Lod,
    /// The bias, the level, or the two gradients.
    lod_arguments: Vec<String>,
    /// A constant that wgpu can take.
    offset: Option<String>,
}

impl Lookup {
    fn size(&self) -> u8 {
        self.texture.dimension.coordinates().max(2)
    }

    fn coordinate_size(&self) -> u8 {
        self.size() + u8::from(self.layer.is_some()) + u8::from(self.reference.is_some())
    }

    /// The coordinate as naga wants it; a fifth component is an argument of its own.
    fn coordinate(&self) -> String {
        match (&self.layer, &self.reference, self.coordinate_size()) {
            (None, None, _) => self.position.clone(),
            (Some(layer), Some(reference), 5) => format!("vec4({}, {layer}), {reference}", self.position),
            (layer, reference, size) => {
                let rest: Vec<&str> = layer.iter().chain(reference).map(String::as_str).collect();
                format!("vec{size}({}, {})", self.position, rest.join(", "))
            }
        }
    }
}

impl Printer<'_> {
    pub(super) fn texture(&mut self, call: TextureCall, overload: &Overload, arguments: &[ExprId]) -> String {
        let &Type::Opaque(Opaque::Sampler(texture)) = self.ty(arguments[0]) else { return String::new() };
        let mut texts = self.values(arguments);
        let slots = self.possible_slots(arguments[0], &texts[0]);
        let plain_dimension =
            matches!(texture.dimension, Dimension::D2 | Dimension::D3 | Dimension::Cube) && !texture.arrayed;
        let uses_each_once = call.op == TextureOp::Sample
            && plain_dimension
            && !call.projective
            && !texture.shadow
            && texture.scalar == Scalar::Float;
        if !uses_each_once || slots.len() != 1 {
            for (text, &argument) in texts.iter_mut().zip(arguments).skip(1) {
                *text = self.named(self.ty(argument), std::mem::take(text));
            }
        }
        self.choose(&texts[0], slots, &overload.result, |this, slot| match call.op {
            TextureOp::Size => {
                visible_size(texture, &this.stored_size(slot, texture, texts.get(1).map_or("0", String::as_str)))
            }
            TextureOp::Levels => format!("textureQueryLevels({})", this.bare_texture(slot, texture)),
            TextureOp::Samples => {
                let stored = this.bare_texture(slot, Texture { arrayed: false, ..texture });
                this.placeholder(Placeholder::SampleCount, |name| {
                    format!("int {name}() {{ return textureSize({stored}); }}")
                }) + "()"
            }
            TextureOp::Fetch => this.fetch(call, slot, texture, &texts),
            TextureOp::QueryLod => this.query_lod(slot, texture, &texts[1]),
            TextureOp::Gather => this.gather_call(call, slot, texture, &texts, arguments),
            TextureOp::Sample => {
                let mut lookup = this.lookup(call, slot, texture, &texts, arguments);
                if call.offset == Offset::One {
                    let at = arguments.len() - 1 - usize::from(call.lod == Lod::Bias);
                    this.apply_offset(&mut lookup, &texts[at], this.known_offset(arguments[at], 0));
                }
                match texture {
                    Texture { shadow: true, .. } if overload.result != Type::FLOAT => {
                        format!("vec4(vec3({}), 1.0)", this.compare(lookup))
                    }
                    Texture { shadow: true, .. } => this.compare(lookup),
                    Texture { scalar: Scalar::Float, .. } => this.sample(lookup),
                    _ => this.sample_integer(lookup),
                }
            }
        })
    }

    fn stored_size(&mut self, slot: u32, texture: Texture, level: &str) -> String {
        let stored = self.bare_texture(slot, texture);
        if texture.dimension == Dimension::Multisample {
            format!("textureSize({stored})")
        } else {
            format!("textureSize({stored}, {level})")
        }
    }

    /// The size without the layers, with as many components as a position has.
    fn extent(&mut self, slot: u32, texture: Texture, level: &str) -> String {
        let size = self.stored_size(slot, texture, level);
        match texture.dimension {
            Dimension::D3 => size,
            Dimension::Cube => format!("{size}.xxx"),
            _ => format!("{size}.xy"),
        }
    }

    fn fetch(&mut self, call: TextureCall, slot: u32, texture: Texture, texts: &[String]) -> String {
        let mut at = texts[1].clone();
        if let (Offset::One, Some(offset)) = (call.offset, texts.last()) {
            let ty = Scalar::Int.vector(texture.coordinates());
            let offset = if texture.arrayed { format!("{ty}({offset}, 0)") } else { offset.clone() };
            at = self.temporary(&ty.into(), &format!("{at} + {offset}"));
        }
        let at = texel_coordinate(texture, &at, &self.stored_size(slot, texture, "0"));
        let level = if call.lod == Lod::Explicit { &texts[2] } else { "0" };
        format!("texelFetch({}, {at}, {level})", self.bare_texture(slot, texture))
    }

    fn lookup(
        &mut self,
        call: TextureCall,
        slot: u32,
        texture: Texture,
        texts: &[String],
        arguments: &[ExprId],
    ) -> Lookup {
        let given = self.ty(arguments[1]).shape().map_or(1, |shape| shape.rows);
        let (coordinate, plain) = (&texts[1], texture.dimension.coordinates());
        let part = |first: u8, count: u8| {
            let text = if count == given {
                coordinate.clone()
            } else {
                swizzled(coordinate, &[0, 1, 2, 3][first.into()..(first + count).into()])
            };
            if call.projective { format!("({text} / {})", swizzled(coordinate, &[given - 1])) } else { text }
        };
        let after_reference = 2 + usize::from(call.separate_reference);
        let mut lookup = Lookup {
            slot,
            texture,
            position: part(0, plain),
            layer: texture.arrayed.then(|| format!("floor({} + 0.5)", part(plain, 1))),
            reference: texture.shadow.then(|| {
                if call.separate_reference { texts[2].clone() } else { part(texture.coordinates().max(2), 1) }
            }),
            lod: call.lod,
            lod_arguments: match call.lod {
                Lod::Implicit => Vec::new(),
                Lod::Bias => texts[texts.len() - 1..].to_vec(),
                Lod::Explicit => texts[after_reference..][..1].to_vec(),
                Lod::Gradient => texts[after_reference..][..2].to_vec(),
            },
            offset: None,
        };
        if call.lod == Lod::Implicit
            && (self.stage.kind != ShaderType::Fragment || texture.dimension == Dimension::Rect)
        {
            (lookup.lod, lookup.lod_arguments) = (Lod::Explicit, vec!["0.0".to_owned()]);
        }
        let gradients = lookup.lod_arguments.iter_mut().filter(|_| call.lod == Lod::Gradient);
        if texture.dimension == Dimension::D1 {
            lookup.position = format!("vec2({}, 0.5)", lookup.position);
            gradients.for_each(|gradient| *gradient = format!("vec2({gradient}, 0.0)"));
        } else if texture.dimension == Dimension::Rect {
            let size = self.extent(slot, texture, "0");
            gradients.chain([&mut lookup.position]).for_each(|text| *text = format!("({text} / vec2({size}))"));
        }
        lookup
    }

    /// The components of a constant offset, or of one of four, if they are in the range that wgpu takes.
    fn known_offset(&self, id: ExprId, which: usize) -> Option<Vec<i64>> {
        let size = self.ty(id).innermost().components() as usize;
        let offset: Vec<i64> =
            self.unit.constant(id)?[which * size..][..size].iter().map(|value| value.integer()).collect();
        offset.iter().all(|component| (-8..=7).contains(component)).then_some(offset)
    }

    fn apply_offset(&mut self, lookup: &mut Lookup, text: &str, known: Option<Vec<i64>>) {
        let size = lookup.size();
        let padded =
            |text: &str| if lookup.texture.dimension == Dimension::D1 { format!("{text}, 0") } else { text.to_owned() };
        match known {
            Some(offset) => {
                lookup.offset = Some(format!(
                    "ivec{size}({})",
                    padded(&offset.iter().map(i64::to_string).collect::<Vec<_>>().join(", "))
                ))
            }
            None => {
                let extent = self.extent(lookup.slot, lookup.texture, "0");
                lookup.position = format!("({} + vec{size}({}) / vec{size}({extent}))", lookup.position, padded(text));
            }
        }
    }

    fn sample(&mut self, lookup: Lookup) -> String {
        let mut arguments = vec![self.combined_sampler(lookup.slot, lookup.texture), lookup.coordinate()];
        let name = match lookup.lod {
            Lod::Implicit | Lod::Bias => "texture",
            Lod::Explicit => "textureLod",
            Lod::Gradient => "textureGrad",
        };
        let suffix = if lookup.offset.is_some() { "Offset" } else { "" };
        let offset_at = if lookup.lod == Lod::Bias { 2 } else { 2 + lookup.lod_arguments.len() };
        arguments.extend(lookup.lod_arguments);
        arguments.splice(offset_at..offset_at, lookup.offset);
        format!("{name}{suffix}({})", arguments.join(", "))
    }

    /// wgpu compares depth at the implicit level or at level 0.
    fn compare(&mut self, mut lookup: Lookup) -> String {
        if lookup.lod_arguments.iter().any(|argument| argument != "0.0") {
            self.approximated(
                "wgpu ignores the level, bias or gradients of a shadow lookup, which matters only for a depth \
                 texture with mipmaps",
            );
        }
        let at_level_zero = matches!(lookup.lod, Lod::Explicit | Lod::Gradient);
        if at_level_zero && lookup.coordinate_size() == 5 {
            return self.wrapped_sample(&lookup, Placeholder::LevelZero, 1);
        }
        let zero = format!("vec{}(0.0)", lookup.size());
        (lookup.lod, lookup.lod_arguments) =
            if at_level_zero { (Lod::Gradient, vec![zero.clone(), zero]) } else { (Lod::Implicit, Vec::new()) };
        self.sample(lookup)
    }

    fn implicit_lod(&mut self, position: &str, size: u8, extent: &str) -> String {
        let texels = self.temporary(&Scalar::Float.vector(size).into(), &format!("{position} * vec{size}({extent})"));
        format!("{}(dFdx({texels}), dFdy({texels}))", self.prelude("level_of_detail", size))
    }

    fn query_lod(&mut self, slot: u32, texture: Texture, position: &str) -> String {
        self.approximated(
            "`textureQueryLod` is computed from derivatives, as if the sampler had linear mipmap filtering \
             and no level limits",
        );
        let extent = self.extent(slot, texture, "0");
        let lod = match texture.dimension {
            Dimension::D1 => self.implicit_lod(&format!("vec2({position}, 0.0)"), 2, &extent),
            Dimension::Cube => {
                let on_face = format!("{}({position})", self.prelude("cube_face", 3));
                self.implicit_lod(&on_face, 2, &format!("{extent}.xy"))
            }
            dimension => self.implicit_lod(position, dimension.coordinates(), &extent),
        };
        let lod = self.temporary(&Type::FLOAT, &lod);
        format!("vec2(clamp({lod}, 0.0, float(textureQueryLevels({}) - 1)), {lod})", self.bare_texture(slot, texture))
    }

    fn sample_integer(&mut self, lookup: Lookup) -> String {
        let (slot, texture, size) = (lookup.slot, lookup.texture, lookup.size());
        let base_extent = self.extent(slot, texture, "0");
        if texture.dimension == Dimension::Cube {
            self.approximated("integer cube maps are read at level 0 only");
            self.prelude("cube_face", 3);
            let nearest =
                self.temporary(&Type::INT, &format!("nearest_gathered({}, {base_extent}.x)", lookup.position));
            let texel = texture.scalar.vector(4);
            let components = [0, 1, 2, 3].map(|component| {
                let gathered = self.gather(&lookup, component);
                format!("{}[{nearest}]", self.temporary(&texel.into(), &gathered))
            });
            return format!("{texel}({})", components.join(", "));
        }
        let lod = match (lookup.lod, lookup.lod_arguments.as_slice()) {
            (Lod::Explicit, [level]) => level.clone(),
            (Lod::Gradient, [x, y]) => format!(
                "{}({x} * vec{size}({base_extent}), {y} * vec{size}({base_extent}))",
                self.prelude("level_of_detail", size)
            ),
            (_, bias) => format!(
                "{} + {}",
                self.implicit_lod(&lookup.position, size, &base_extent),
                bias.first().map_or("0.0", String::as_str)
            ),
        };
        let (stored, addressing) =
            (self.bare_texture(slot, texture), self.uniform_member(format_args!("addressing{slot}")));
        let level = self.temporary(
            &Type::INT,
            &format!("clamp(int(ceil({lod} - 0.5)), 0, min({addressing}.w, textureQueryLevels({stored}) - 1))"),
        );
        let extent = self.extent(slot, texture, &level);
        let texel = format!(
            "ivec{size}(floor({} * vec{size}({extent}))) + {}",
            lookup.position,
            lookup.offset.as_deref().unwrap_or("0")
        );
        let mut at = format!(
            "{}({texel}, {extent}, {})",
            self.prelude("wrap_texel", size),
            swizzled(&addressing, &[0, 1, 2][..size.into()])
        );
        if let Some(layer) = &lookup.layer {
            at = format!("ivec3({at}, clamp(int({layer}), 0, {}.z - 1))", self.stored_size(slot, texture, "0"));
        }
        format!("texelFetch({stored}, {at}, {level})")
    }

    fn gather_call(
        &mut self,
        call: TextureCall,
        slot: u32,
        texture: Texture,
        texts: &[String],
        arguments: &[ExprId],
    ) -> String {
        let last = arguments.len() - 1;
        let component =
            self.unit.constant(arguments[last]).filter(|_| call.component).map_or(0, |values| values[0].bits() as u8);
        let (mut lookup, at) = (self.lookup(call, slot, texture, texts, arguments), last - usize::from(call.component));
        if call.offset == Offset::Four {
            let texels = [0, 1, 2, 3].map(|which| {
                let mut lookup = lookup.clone();
                self.apply_offset(
                    &mut lookup,
                    &format!("{}[{which}]", texts[at]),
                    self.known_offset(arguments[at], which),
                );
                self.gather(&lookup, component) + ".w"
            });
            return format!("{}({})", texture.scalar.vector(4), texels.join(", "));
        }
        if call.offset == Offset::One {
            self.apply_offset(&mut lookup, &texts[at], self.known_offset(arguments[at], 0));
        }
        self.gather(&lookup, component)
    }

    fn gather(&mut self, lookup: &Lookup, component: u8) -> String {
        self.wrapped_sample(lookup, Placeholder::Gather(component), 4)
    }

    /// A plain sample in a function of its own, for an IR pass to change. It gives `components` values.
    fn wrapped_sample(&mut self, lookup: &Lookup, placeholder: Placeholder, components: u8) -> String {
        let parameters = match lookup.coordinate_size() {
            5 => ("vec4 at, float reference".to_owned(), "at, reference"),
            size => (format!("vec{size} at"), "at"),
        };
        let inner = Lookup {
            position: parameters.1.to_owned(),
            layer: None,
            reference: None,
            lod: Lod::Implicit,
            lod_arguments: Vec::new(),
            ..lookup.clone()
        };
        let (sample, texel) = (self.sample(inner), lookup.texture.scalar.vector(components));
        let name =
            self.placeholder(placeholder, |name| format!("{texel} {name}({}) {{ return {sample}; }}", parameters.0));
        format!("{name}({})", lookup.coordinate())
    }
}
