//! Interface blocks.

use super::Checker;
use super::layout::Items;
use super::qualifier::{Declared, Site};
use super::scope::Meaning;
use crate::glsl::ShaderType;
use crate::glsl::builtins::variables::{MAX_BLOCK_BINDINGS, PER_VERTEX_BLOCK};
use crate::glsl::language::{Extensions, gate};
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::parse::ast::{self, BaseType, StorageWord};
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Field, Flags, Holds, Packing, Qualifiers, Type};

/// The host's buffer holds these, so they cost the compiler nothing. At 16 bytes each, offsets still fit an `int`.
const MOST_BUFFER_COMPONENTS: u32 = 1 << 26;

impl<'a> Checker<'_, 'a> {
    pub(super) fn block(&mut self, syntax: &ast::Block<'a>) {
        let (text, span) = (self.text(syntax.name), syntax.name.span);
        let mut declared = self.qualifiers(syntax.qualifiers, Site::Block);
        self.forbid(!self.scopes.is_global(), span, "a block cannot be declared inside a function");
        let Some(storage) = self.block_storage(&mut declared, span) else { return };
        if storage == Storage::Buffer {
            self.most_components = self.most_components.max(MOST_BUFFER_COMPONENTS);
        }
        let mut fields = Vec::new();
        for member in syntax.members {
            self.block_members(member, &declared, storage, &mut fields);
        }
        if storage == Storage::Output {
            declared.qualifiers.capture = self.block_capture(declared.qualifiers.capture, &mut fields, span);
        }
        self.check_unique_members(&fields);
        self.check_members_together(&fields, &declared.qualifiers, storage, syntax.instance.is_some());
        let members = self.within_limits(Type::structure(text.into(), fields), span);
        // The higher limit is for a large block, not for very many small ones.
        if members.components() <= self.limits.variable_components {
            self.most_components = self.limits.variable_components;
        }
        let ty = self.arrayed(members, syntax.instance.map_or(&[], |instance| instance.dimensions));
        self.most_components = self.limits.variable_components;
        let name = syntax.instance.map_or("", |instance| self.text(instance.name));
        let variable = Variable {
            qualifiers: declared.qualifiers,
            is_block: true,
            ..Variable::new(name.into(), ty, storage, span)
        };
        self.forbid(
            syntax.instance.is_some_and(|instance| instance.initializer.is_some()),
            span,
            "a block cannot have an initializer",
        );
        if text == PER_VERTEX_BLOCK {
            return self.redeclare_per_vertex(variable, syntax);
        }
        self.check_block_name(syntax, storage);
        self.check_block_array(&variable);
        if self.language.vulkan {
            self.check_vulkan_block(&variable);
        }
        let id = self.add_variable(variable);
        self.size_per_vertex_array(id);
        let names = syntax.members.iter().flat_map(|member| member.declarators).map(|declarator| declarator.name);
        for (name, index) in names.zip(0..) {
            match syntax.instance {
                Some(_) => self.check_name(name),
                None if self.unit[id].ty.is_error() => self.declare(name, Meaning::Unknown),
                None => self.declare(name, Meaning::Member(id, index)),
            }
        }
        if let Some(instance) = syntax.instance {
            self.declare(instance.name, Meaning::Variable(id));
        }
    }

    fn block_storage(&mut self, declared: &mut Declared, span: crate::diagnostic::Span) -> Option<Storage> {
        let in_memory = Items::PACKING | Items::MATRIX_ORDER | Items::BINDING | Items::ALIGN;
        let (storage, gate, items) = match declared.storage {
            Some(StorageWord::Uniform) => (Storage::Uniform, gate::UNIFORM_BUFFERS, in_memory | Items::PUSH_CONSTANT),
            Some(StorageWord::Buffer) => (Storage::Buffer, gate::STORAGE_BUFFERS, in_memory),
            Some(StorageWord::In) => (Storage::Input, gate::IO_BLOCKS, Items::LOCATION),
            Some(StorageWord::Out) => (Storage::Output, gate::IO_BLOCKS, Items::LOCATION | Items::CAPTURE),
            _ => {
                self.error(span, "a block must be `uniform`, `buffer`, `in` or `out`");
                return None;
            }
        };
        self.require(gate, span, "this kind of block");
        self.allow_layout(declared, items, "this kind of block");
        let stage = self.stage();
        let at_an_end = match storage {
            Storage::Input => matches!(stage, ShaderType::Vertex | ShaderType::Compute),
            Storage::Output => matches!(stage, ShaderType::Fragment | ShaderType::Compute),
            _ => false,
        };
        self.forbid(at_an_end, span, format_args!("a {stage} shader cannot have this kind of block"));
        let qualifiers = &mut declared.qualifiers;
        let defaults = self.block_defaults.get(&storage).copied().unwrap_or_default();
        qualifiers.packing = qualifiers.packing.or(self.default_packing(storage, qualifiers));
        qualifiers.row_major = qualifiers.row_major.or(defaults.row_major);
        self.check_patch(qualifiers.flags, storage, span);
        self.check_packing(storage, qualifiers, span);
        self.forbid_in_opengl(
            storage != Storage::Buffer && qualifiers.flags.intersects(Flags::MEMORY),
            span,
            "memory qualifiers are only for images and storage blocks",
        );
        if qualifiers.location.is_some() {
            self.require(gate::VARYING_LOCATION, span, "locations on blocks");
        }
        Some(storage)
    }

    fn block_members(
        &mut self,
        syntax: &ast::Variables<'a>,
        block: &Declared,
        storage: Storage,
        fields: &mut Vec<Field>,
    ) {
        let declared = self.qualifiers(syntax.qualifiers, Site::BlockMember);
        let (mut qualifiers, span) = (declared.qualifiers, syntax.ty.span);
        self.forbid(
            declared.storage.is_some() && declared.storage != block.storage,
            declared.span,
            "a member's storage qualifier must be that of its block",
        );
        self.forbid(matches!(syntax.ty.base, BaseType::Struct(..)), span, "a struct cannot be defined inside a block");
        self.forbid_in_opengl(
            storage != Storage::Buffer && qualifiers.flags.intersects(Flags::MEMORY),
            span,
            "memory qualifiers are only for images and storage blocks",
        );
        let in_memory = matches!(storage, Storage::Uniform | Storage::Buffer);
        if in_memory {
            self.allow_layout(&declared, Items::MATRIX_ORDER | Items::OFFSET | Items::ALIGN, "a member of this block");
            self.check_not_varying(&qualifiers, span);
            qualifiers.row_major = qualifiers.row_major.or(block.qualifiers.row_major).or(Some(false));
            qualifiers.align = qualifiers.align.or(block.qualifiers.align);
        } else {
            self.allow_layout(&declared, Items::LOCATION | Items::COMPONENT | Items::CAPTURE, "a member of this block");
        }
        if declared.layout.has(Items::OFFSET | Items::LOCATION) {
            self.require(
                if in_memory { gate::ENHANCED_LAYOUTS.or(Extensions::VULKAN) } else { gate::VARYING_LOCATION },
                declared.span,
                "this layout qualifier on block members",
            );
        }
        if qualifiers.align.take_if(|align| !align.is_power_of_two()).is_some() {
            self.error(span, "`align` must be a power of two");
        }
        let base = self.type_specifier(&syntax.ty);
        for declarator in syntax.declarators {
            let field = self.member(&base, declarator, qualifiers);
            self.forbid(
                field.ty.holds(Holds::OPAQUE),
                field.span,
                "a block cannot hold samplers, images or atomic counters",
            );
            if !in_memory {
                self.check_varying(&field.ty, &qualifiers, storage, field.span);
                let location = qualifiers.location.or(block.qualifiers.location);
                self.check_component(&field.ty, &Qualifiers { location, ..qualifiers }, field.span);
            }
            fields.push(field);
        }
    }

    fn check_members_together(&mut self, fields: &[Field], block: &Qualifiers, storage: Storage, has_instance: bool) {
        let layout = MemoryLayout::new(block.packing);
        let (mut end, mut places) = (0, Vec::new());
        for (index, (field, (offset, extent))) in fields.iter().zip(layout.place_fields(fields)).enumerate() {
            let inner_open = field.ty.as_array().is_some_and(|array| array.element.holds(Holds::UNSIZED));
            // As in Mesa, it is the link that refuses an open array in the middle of a storage block with an instance name.
            let may_be_open = match storage {
                Storage::Buffer => index + 1 == fields.len() || (has_instance && !self.language.es),
                _ => !self.language.es,
            };
            self.forbid(
                inner_open || (field.ty.is_unsized_array() && !may_be_open),
                field.span,
                format_args!("`{}` needs an array size", field.name),
            );
            let placed = field.qualifiers.offset.is_some() || field.qualifiers.align.is_some();
            let is_standard = matches!(block.packing, Some(Packing::Std140 | Packing::Std430 | Packing::Scalar));
            self.forbid(placed && !is_standard, field.span, "`offset` and `align` need a `std140` or `std430` block");
            if let Some(written) = field.qualifiers.offset {
                if written % extent.align != 0 {
                    let message = format!("the offset of `{}` must be a multiple of {}", field.name, extent.align);
                    // glslang moves such a member of a uniform buffer to the next offset that fits.
                    match self.language.vulkan && block.packing == Some(Packing::Std140) {
                        true => self.warning(field.span, format!("{message}, so it is at {offset}")),
                        false => _ = self.error(field.span, message),
                    }
                }
                // Vulkan lets members come in any order.
                self.forbid_in_opengl(
                    written < end,
                    field.span,
                    format_args!("`{}` overlaps the member before it", field.name),
                );
            }
            end = offset.saturating_add(extent.size);
            places.push((offset, end, field));
            let mixed = field.qualifiers.location.is_some() != fields[0].qualifiers.location.is_some();
            self.forbid(
                mixed && block.location.is_none(),
                field.span,
                "in a block with no location, all members or none must have one",
            );
        }
        if self.language.vulkan && matches!(storage, Storage::Uniform | Storage::Buffer) {
            places.sort_by_key(|place| place.0);
            for pair in places.windows(2) {
                let ((_, end, first), (start, _, second)) = (pair[0], pair[1]);
                self.forbid(start < end, second.span, format_args!("`{}` overlaps `{}`", second.name, first.name));
            }
        }
    }

    fn check_block_name(&mut self, syntax: &ast::Block<'a>, storage: Storage) {
        self.check_name(syntax.name);
        let text = self.text(syntax.name);
        let clashes =
            |other: &&Variable| other.is_block && other.storage == storage && &**other.interface_name() == text;
        let earlier = self.unit.variables.iter().find(clashes).map(|other| other.span);
        // Blocks of different storage can share a name.
        let other = self.scopes.lookup_here(syntax.name.symbol).filter(|found| !matches!(found.0, Meaning::Block));
        match earlier.or(other.map(|found| found.1)) {
            Some(first) => self.redeclared(syntax.name, first),
            None => self.scopes.bind(syntax.name, Meaning::Block),
        }
    }

    fn check_block_array(&mut self, block: &Variable) {
        let inner_open = std::iter::successors(block.ty.as_array(), |array| array.element.as_array())
            .skip(1)
            .any(|array| array.length.is_none());
        let open = block.ty.is_unsized_array()
            && self.language.es
            && !self.language.vulkan
            && !block.is_per_vertex(self.stage());
        self.forbid(inner_open || open, block.span, "this array of blocks needs a size");
        let located = block.ty.innermost().fields().iter().any(|field| field.qualifiers.location.is_some());
        self.forbid(
            located && block.vertex_type(self.stage()).is_array(),
            block.span,
            "the members of an array of blocks cannot have locations",
        );
        self.check_binding(block.qualifiers.binding, block.ty.flat_length(), MAX_BLOCK_BINDINGS, block.span);
    }
}
