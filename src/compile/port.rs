//! The locations of an entry point, described component by component.

use smallvec::SmallVec;

use crate::glsl::stage::GlobalId;
use crate::glsl::types::{Flags, Interpolation, Qualifiers, Scalar, Shape, Type};
use crate::lower::GlobalName;

/// A member, element, column or component for each level of a type. A 64-bit scalar has one more level: its two words.
pub(crate) type Path = SmallVec<[u32; 4]>;

/// What one component of a location is connected to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Component {
    /// A scalar inside a global of the printed text. If there is no such global, it is zero.
    Global(GlobalName<'static>, Path),
    /// An input that goes to two places, for attributes that share a location.
    Both(Box<[Component; 2]>),
    /// An output that is always zero, or an input that is ignored.
    Zero,
    One,
    /// An input that discards the fragment if it is negative.
    ClipDistance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Interpolant {
    pub mode: Interpolation,
    /// `CENTROID`, `SAMPLE` or neither.
    pub sampling: Flags,
}

impl Interpolant {
    pub fn new(scalar: Scalar, qualifiers: &Qualifiers) -> Self {
        match qualifiers.interpolation.unwrap_or(Interpolation::Smooth) {
            mode if scalar == Scalar::Float && mode != Interpolation::Flat => {
                Self { mode, sampling: qualifiers.flags & (Flags::CENTROID | Flags::SAMPLE) }
            }
            _ => Self { mode: Interpolation::Flat, sampling: Flags::empty() },
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Port {
    pub location: u32,
    pub scalar: Scalar,
    /// `None` for attributes and colour outputs.
    pub interpolant: Option<Interpolant>,
    pub blend_source: Option<u32>,
    pub components: Vec<Component>,
}

/// A scalar or vector inside a variable: what fits in one location. 64-bit values travel as `uint` words, since few
/// devices can pass them between stages.
#[derive(Clone)]
pub(crate) struct Leaf {
    pub path: Path,
    pub shape: Shape,
    /// Those of the variable, with what a block member adds.
    pub qualifiers: Qualifiers,
    /// If these are words: the 64-bit scalar or vector that they are of, and which of its words is the first here.
    pub words_of: Option<(Shape, u8)>,
}

impl Leaf {
    pub fn component_paths(&self) -> impl Iterator<Item = Path> {
        (0..self.shape.rows).map(|at| {
            let (whole, row, word) = match self.words_of {
                Some((wide, first)) => (wide, (first + at) / 2, Some(at % 2)),
                None => (self.shape, at, None),
            };
            let last = (!whole.is_scalar()).then_some(row).into_iter().chain(word);
            self.path.iter().copied().chain(last.map(u32::from)).collect()
        })
    }

    pub fn port(&self, global: GlobalId, location: u32, interpolated: bool) -> Port {
        Port {
            location,
            scalar: self.shape.scalar,
            interpolant: interpolated.then(|| Interpolant::new(self.shape.scalar, &self.qualifiers)),
            blend_source: None,
            components: self.component_paths().map(|path| Component::Global(GlobalName::Own(global), path)).collect(),
        }
    }
}

/// The leaves in order. Where the variable or a member has a location, each leaf's `qualifiers.location` is its own.
pub(crate) fn leaves(ty: &Type, qualifiers: Qualifiers) -> Vec<Leaf> {
    fn walk(ty: &Type, path: &mut Path, qualifiers: Qualifiers, next: &mut Option<u32>, found: &mut Vec<Leaf>) {
        if let Some(shape) = ty.shape().filter(|shape| !shape.is_matrix()) {
            let words = shape.words() as u8;
            for first in (0..words).step_by(4) {
                let words_of = (shape.scalar.bytes() == 8).then_some((shape, first));
                let shape = if words_of.is_some() { Scalar::Uint.vector((words - first).min(4)) } else { shape };
                found.push(Leaf {
                    path: path.clone(),
                    shape,
                    qualifiers: Qualifiers { location: *next, ..qualifiers },
                    words_of,
                });
                *next = next.map(|location| location.saturating_add(1));
            }
            return;
        }
        for (index, part) in ty.parts().iter().enumerate() {
            let mut inner = qualifiers;
            if let Some(field) = ty.fields().get(index) {
                inner.flags |= field.qualifiers.flags;
                inner.interpolation = field.qualifiers.interpolation.or(inner.interpolation);
                inner.component = field.qualifiers.component.or(inner.component);
                *next = field.qualifiers.location.or(*next);
            }
            path.push(index as u32);
            walk(part, path, inner, next, found);
            path.pop();
        }
    }
    let mut found = Vec::new();
    walk(ty, &mut Path::new(), qualifiers, &mut qualifiers.location.clone(), &mut found);
    found
}
