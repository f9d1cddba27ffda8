//! The words of a 64-bit input or output, each of which is a component of a `uint` port.

use naga::{Expression, GlobalVariable, Handle, Type, TypeInner, UniqueArena};

use super::builder::Builder;

/// A global, with its type.
type Global = (Handle<GlobalVariable>, Handle<Type>);

/// One word of a 64-bit scalar inside a global.
pub(super) struct Word<'p> {
    global: Handle<GlobalVariable>,
    path: &'p [u32],
    index: u32,
    /// The types of the scalar, and of both its words.
    types: [Handle<Type>; 2],
}

impl<'p> Word<'p> {
    /// `None` if `path` ends at a scalar and not inside one.
    pub fn at((global, ty): Global, path: &'p [u32], types: &UniqueArena<Type>) -> Option<Self> {
        let (&index, path) = path.split_last()?;
        let mut inner = types[ty].inner.clone();
        for &step in path {
            inner = match inner {
                TypeInner::Array { base, .. } => types[base].inner.clone(),
                TypeInner::Struct { members, .. } => types[members.get(step as usize)?.ty].inner.clone(),
                TypeInner::Matrix { rows, scalar, .. } => TypeInner::Vector { size: rows, scalar },
                other => TypeInner::Scalar(other.scalar()?),
            };
        }
        let find = |inner| types.get(&Type { name: None, inner });
        let scalar = matches!(inner, TypeInner::Scalar(_)).then(|| find(inner))??;
        let pair = find(TypeInner::Vector { size: naga::VectorSize::Bi, scalar: naga::Scalar::U32 })?;
        Some(Self { global, path, index, types: [scalar, pair] })
    }

    fn both(&self, builder: &mut Builder) -> [Handle<Expression>; 2] {
        let value = builder.load(self.global, self.path);
        let base = builder.bitcast(value, self.types[0], self.types[1]);
        [0, 1].map(|index| builder.add(Expression::AccessIndex { base, index }))
    }

    pub fn load(&self, builder: &mut Builder) -> Handle<Expression> {
        self.both(builder)[self.index as usize]
    }

    pub fn store(&self, builder: &mut Builder, word: Handle<Expression>) {
        let mut words = self.both(builder);
        words[self.index as usize] = word;
        let pair = builder.add(Expression::Compose { ty: self.types[1], components: words.into() });
        let value = builder.bitcast(pair, self.types[1], self.types[0]);
        builder.store(self.global, self.path, value);
    }
}

/// Adds the types that [`Word::at`] looks for, and tells whether the module has a 64-bit value at all.
pub(super) fn add_word_types(types: &mut UniqueArena<Type>) -> bool {
    let wide: Vec<_> =
        types.iter().filter_map(|(_, ty)| ty.inner.scalar()).filter(|scalar| scalar.width == 8).collect();
    for &scalar in &wide {
        let pair = TypeInner::Vector { size: naga::VectorSize::Bi, scalar: naga::Scalar::U32 };
        for inner in [TypeInner::Scalar(scalar), pair] {
            types.insert(Type { name: None, inner }, naga::Span::UNDEFINED);
        }
    }
    !wide.is_empty()
}
