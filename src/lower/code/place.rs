//! Access chains: where a value lives, and how to read and write it there.

use crate::glsl::stage::GlobalId;
use crate::glsl::tree::{ExprId, ExprKind, Storage, Swizzle, VariableId};
use crate::glsl::types::{Scalar, Type};
use crate::lower::names::numbered;
use crate::lower::storage::{Constant, Subscript, View, is_disguised};
use crate::lower::text::{Operand, Printer};

pub(in crate::lower) enum Place {
    /// An l-value of the printed GLSL.
    Plain(Operand),
    /// One that has the wrong type in naga's front end, so it is only ever copied. See [`is_disguised`].
    Disguised(Operand),
    Memory(Box<View>),
    /// Some components of a vector.
    Swizzled(Box<Place>, Swizzle),
}

impl Printer<'_> {
    pub fn local_variable(&self, id: VariableId) -> Operand {
        Operand::variable(self.local_type(id), numbered("v", id.0))
    }

    /// With `pin`, indices are evaluated now, so that the place stays the same after other effects.
    pub fn place(&mut self, id: ExprId, pin: bool) -> Place {
        match self.unit[id].kind {
            ExprKind::Variable(variable) => match self.stage.global_of(self.shader, variable) {
                Some(global) => self.global_place(global),
                None => match self.body.aliases.get(&variable).cloned() {
                    Some(alias) => self.follow(&alias),
                    None => Place::Plain(self.local_variable(variable)),
                },
            },
            ExprKind::Field(base, index) => self.field(base, index as usize, pin),
            ExprKind::Index(base, index) => {
                let place = self.place(base, pin);
                let subscript = self.subscript(&place, self.ty(base), index, pin);
                self.element(place, subscript)
            }
            ExprKind::Swizzle(base, swizzle) => Place::Swizzled(Box::new(self.place(base, pin)), swizzle),
            ExprKind::Constant(run, _) => self.table(&Constant { shader: self.shader, run, ty: self.ty(id).clone() }),
            _ => Place::Plain(self.named_value(id)),
        }
    }

    fn field(&mut self, base: ExprId, index: usize, pin: bool) -> Place {
        if let ExprKind::Variable(variable) = self.unit[base].kind
            && let Some(global) = self.stage.global_of(self.shader, variable)
            && let Some(member) = self.typed_block_member(global, index)
        {
            return member;
        }
        let whole = self.place(base, pin);
        self.member(whole, self.ty(base), index)
    }

    pub(super) fn member(&mut self, whole: Place, ty: &Type, index: usize) -> Place {
        match whole {
            Place::Plain(whole) if is_disguised(&ty.fields()[index]) => Place::Disguised(whole.member(index)),
            Place::Plain(whole) => Place::Plain(whole.member(index)),
            Place::Memory(view) => Place::Memory(Box::new(self.wide_structs.field(*view, index))),
            Place::Disguised(_) | Place::Swizzled(..) => Place::Plain(self.broken_invariant("a member of a number")),
        }
    }

    pub fn global_place(&mut self, id: GlobalId) -> Place {
        if let Some(constant) = self.unchanging_value(id) {
            return self.table(&constant);
        }
        let global = &self.stage[id];
        let view = match global.variable.storage {
            Storage::Uniform if !global.variable.is_block => return self.loose_uniform(id),
            Storage::Constant => return Place::Plain(self.override_value(id)),
            Storage::Uniform | Storage::Buffer => Some(View::of_block(id, &global.variable)),
            Storage::Shared if global.atomic => Some(self.shared_words(id)),
            Storage::Input | Storage::Output => self.record_view(id),
            _ => None,
        };
        view.map_or_else(|| Place::Plain(self.private_global(id)), |view| Place::Memory(Box::new(view)))
    }

    /// An index into `ty` that is constant and in range.
    pub(super) fn known_index(&self, ty: &Type, index: ExprId) -> Option<u32> {
        let length = ty.indexed().and_then(|(_, length)| length);
        let in_range = |&at: &u32| length.map_or(!self.unit[index].is_known_by_folding(), |length| at < length);
        self.unit.constant(index).map(|values| values[0].bits()).filter(in_range)
    }

    fn subscript(&mut self, place: &Place, ty: &Type, index: ExprId, pin: bool) -> Subscript {
        if let Some(at) = self.known_index(ty, index) {
            return Subscript::Constant(at);
        }
        let value = self.value(index).cast(Scalar::Int.vector(1));
        Subscript::Dynamic(match place {
            // naga refuses a constant index that is out of range, even in code that never runs.
            _ if pin || self.unit.constant(index).is_some() => self.temporary(&value),
            Place::Memory(_) => self.named(value),
            _ => value,
        })
    }

    pub(super) fn element(&mut self, place: Place, subscript: Subscript) -> Place {
        match place {
            Place::Plain(whole) => Place::Plain(whole.index(&subscript.into_operand())),
            Place::Disguised(whole) => Place::Disguised(whole.index(&subscript.into_operand())),
            Place::Memory(view) if view.can_index(&subscript) => Place::Memory(Box::new(view.element(&subscript))),
            other => {
                let whole = self.load(&other);
                Place::Plain(self.named(whole).index(&subscript.into_operand()))
            }
        }
    }

    pub fn load(&mut self, place: &Place) -> Operand {
        match place {
            Place::Plain(value) => value.clone(),
            Place::Disguised(value) => self.temporary(value),
            Place::Memory(view) => self.load_view(view),
            Place::Swizzled(vector, swizzle) => self.load(vector).swizzle(swizzle.components()),
        }
    }

    /// [`Self::load`] without a copy of the text.
    pub fn load_owned(&mut self, place: Place) -> Operand {
        if let Place::Plain(value) = place { value } else { self.load(&place) }
    }

    pub fn store(&mut self, place: &Place, value: Operand) {
        let (vector, components) = match place {
            Place::Plain(target) | Place::Disguised(target) => return self.assign(target, &value),
            Place::Memory(view) => return self.store_view(view, value),
            Place::Swizzled(vector, swizzle) => (&**vector, swizzle.components()),
        };
        // naga cannot assign to a swizzle of a matrix column, so whatever has a subscript is set by component.
        if let Place::Plain(target) = vector
            && !target.has_subscript()
        {
            return self.assign(&target.swizzle(components), &value);
        }
        let parts = if components.len() == 1 { vec![value] } else { self.temporary(&value).components() };
        for (part, &to) in parts.into_iter().zip(components) {
            match vector {
                Place::Memory(view) => self.store_view(&view.clone().element(&Subscript::Constant(to.into())), part),
                Place::Plain(target) | Place::Disguised(target) => self.assign(&target.nth(to.into()), &part),
                Place::Swizzled(..) => _ = self.broken_invariant("a swizzle of a swizzle"),
            }
        }
    }

    pub fn array_length(&mut self, array: ExprId) -> Operand {
        if let Place::Memory(view) = self.place(array, true) {
            return self.view_length(&view);
        }
        let root = self.unit.root_variable(array);
        let length = match (root.and_then(|root| self.stage.global_of(self.shader, root)), self.unit[array].kind) {
            (Some(global), ExprKind::Field(_, member)) => self.stage[global].variable.implied_length(Some(member)),
            (Some(global), _) => self.stage[global].variable.ty.as_array().and_then(|array| array.length).unwrap_or(1),
            (None, _) => root.map_or(1, |root| self.unit[root].implied_length(None)),
        };
        self.temporary(&Operand::int(length.max(1) as i32))
    }
}
