//! Access chains: where a value lives, and how to read and write it there.

use super::memory::{Subscript, View};
use super::names::numbered;
use super::printer::{Printer, emit, is_disguised};
use crate::glsl::stage::GlobalId;
use crate::glsl::tree::{ExprId, ExprKind, Storage, Swizzle};
use crate::glsl::types::Type;

pub(super) enum Place {
    /// An l-value of the printed GLSL.
    Plain {
        text: String,
        /// naga's front end has the wrong type for it, so it is only ever copied. See `is_disguised`.
        disguised: bool,
    },
    Memory(Box<View>),
    /// Some components of a vector of the given type.
    Swizzled(Box<Place>, Type, Swizzle),
}

impl Place {
    pub fn plain(text: String) -> Self {
        Self::Plain { text, disguised: false }
    }
}

pub(super) fn swizzled(vector: &str, components: &[u8]) -> String {
    let mut text = String::with_capacity(vector.len() + 5);
    text.extend([vector, "."]);
    text.extend(components.iter().map(|&component| ['x', 'y', 'z', 'w'][usize::from(component)]));
    text
}

impl Printer<'_> {
    /// With `pin`, indices are evaluated now, so that the place stays the same after other effects.
    pub(super) fn place(&mut self, id: ExprId, pin: bool) -> Place {
        match self.unit[id].kind {
            ExprKind::Variable(variable) => match self.stage.global_of(self.shader, variable) {
                Some(global) => self.global_place(global),
                None => Place::plain(numbered("v", variable.0)),
            },
            ExprKind::Field(base, index) => match self.place(base, pin) {
                Place::Plain { text, .. } => Place::Plain {
                    text: format!("{text}.m{index}"),
                    disguised: is_disguised(&self.ty(base).fields()[index as usize]),
                },
                Place::Memory(view) => Place::Memory(Box::new(self.wide_structs.field(*view, index as usize))),
                swizzled @ Place::Swizzled(..) => swizzled,
            },
            ExprKind::Index(base, index) => {
                let place = self.place(base, pin);
                self.element(place, self.ty(base), index, pin)
            }
            ExprKind::Swizzle(base, swizzle) => {
                Place::Swizzled(Box::new(self.place(base, pin)), self.ty(base).clone(), swizzle)
            }
            ExprKind::Constant(run) => Place::plain(self.table(run, self.ty(id))),
            _ => Place::plain(self.named_value(id)),
        }
    }

    pub(super) fn global_place(&mut self, id: GlobalId) -> Place {
        let global = &self.stage[id];
        let view = match global.variable.storage {
            Storage::Uniform if !global.variable.is_block => return self.loose_uniform(id),
            Storage::Uniform | Storage::Buffer => Some(View::of_block(id, &global.variable)),
            Storage::Shared if global.atomic => Some(self.shared_words(id)),
            Storage::Input | Storage::Output => self.record_view(id),
            _ => None,
        };
        view.map_or_else(|| Place::plain(self.private_global(id)), |view| Place::Memory(Box::new(view)))
    }

    fn element(&mut self, place: Place, ty: &Type, index: ExprId, pin: bool) -> Place {
        let length = ty.indexed().and_then(|(_, length)| length);
        let in_range = |&at: &u32| length.map_or(!self.unit[index].known_by_folding, |length| at < length);
        let subscript = match self.unit.constant(index).map(|values| values[0].bits()).filter(in_range) {
            Some(at) => Subscript::Constant(at),
            None => {
                let text = self.value(index);
                let text = if *self.ty(index) == Type::UINT { format!("int({text})") } else { text };
                // naga refuses a constant index that is out of range, even in code that never runs.
                let pin = pin || self.unit.constant(index).is_some();
                Subscript::Dynamic(match place {
                    _ if pin => self.temporary(&Type::INT, &text),
                    Place::Memory(_) => self.named(&Type::INT, text),
                    _ => text,
                })
            }
        };
        match place {
            Place::Plain { text, disguised } => Place::Plain { text: format!("{text}[{subscript}]"), disguised },
            Place::Memory(view) if view.can_index() => Place::Memory(Box::new(view.element(&subscript))),
            other => {
                let whole = self.load(&other, ty);
                Place::plain(format!("{}[{subscript}]", self.named(ty, whole)))
            }
        }
    }

    pub(super) fn load(&mut self, place: &Place, ty: &Type) -> String {
        match place {
            Place::Plain { text, disguised: false } => text.clone(),
            Place::Plain { text, disguised: true } => self.temporary(ty, text),
            Place::Memory(view) => self.load_view(view),
            Place::Swizzled(vector, vector_type, swizzle) => {
                swizzled(&self.load(vector, vector_type), swizzle.components())
            }
        }
    }

    pub(super) fn store(&mut self, place: &Place, ty: &Type, value: String) {
        let (vector, components) = match place {
            Place::Plain { text, .. } => return emit!(self, "{text} = {value};"),
            Place::Memory(view) => return self.store_view(view, value),
            Place::Swizzled(vector, _, swizzle) => (vector, swizzle.components()),
        };
        // naga cannot assign to a swizzle of a matrix column.
        if let Place::Plain { text, .. } = &**vector
            && !text.contains('[')
        {
            return emit!(self, "{} = {value};", swizzled(text, components));
        }
        let value = if components.len() == 1 { value } else { self.temporary(ty, &value) };
        for (from, &to) in components.iter().enumerate() {
            let part = if components.len() == 1 { value.clone() } else { format!("{value}[{from}]") };
            match &**vector {
                Place::Memory(view) => self.store_view(&view.clone().element(&Subscript::Constant(to.into())), part),
                Place::Plain { text, .. } => emit!(self, "{text}[{to}] = {part};"),
                Place::Swizzled(..) => {}
            }
        }
    }

    pub(super) fn array_length(&mut self, array: ExprId) -> String {
        if let Place::Memory(view) = self.place(array, true) {
            return self.view_length(&view);
        }
        let root = self.unit.root_variable(array);
        let length = match (root.and_then(|root| self.stage.global_of(self.shader, root)), self.unit[array].kind) {
            (Some(global), ExprKind::Field(_, member)) => self.stage[global].variable.implied_length(Some(member)),
            (Some(global), _) => self.stage[global].variable.ty.as_array().and_then(|array| array.length).unwrap_or(1),
            (None, _) => root.map_or(1, |root| self.unit[root].implied_length(None)),
        };
        self.temporary(&Type::INT, &length.max(1).to_string())
    }
}
