//! Constants that are indexed at run time. A private array is filled by every invocation, and drivers take long to compile
//! those stores. So a large table is an array of words, which the IR pass `place_tables` can move to the block of loose
//! uniforms:
//!
//! ```glsl
//! const int T[512] = …; T[i]   // becomes   uvec4 k0[128]; int(k0[i >> 2][i & 3])
//! ```

use rustc_hash::FxHashMap;

use super::{Backing, Element, View, WORD, WordArray};
use crate::glsl::constant::Value;
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::tree::Run;
use crate::glsl::types::Type;
use crate::lower::GlobalName;
use crate::lower::code::Place;
use crate::lower::text::{Once, Operand, Printer};

/// In components.
const SMALL_TABLE: usize = 16;
/// In components. Beside the small tables, this much stays in the code, where a driver that unrolls a loop can fold it.
const MOST_IN_CODE: u32 = 64;

/// std140 would give each scalar of an array 16 bytes.
const LAYOUT: MemoryLayout = MemoryLayout::STD430;
const QUAD: u32 = 4 * WORD;

/// The values of a constant of one of the stage's shaders.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::lower) struct Constant {
    pub shader: usize,
    pub run: Run,
    pub ty: Type,
}

/// A table that has room in the block of loose uniforms.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// In bytes.
    pub offset: u32,
    /// Whole `uvec4`s.
    pub words: Vec<u32>,
}

#[derive(Default)]
pub(in crate::lower) struct Tables {
    /// The number of each constant's [`Table`], if it has one.
    numbers: FxHashMap<Constant, Option<usize>>,
    components_in_code: u32,
}

/// Writes the first of `values` as one value of type `ty`, and takes them off.
fn pack(words: &mut [u32], offset: u32, ty: &Type, values: &mut &[Value]) {
    if let Some((element, length)) = ty.indexed() {
        let stride = match ty.shape() {
            Some(shape) if shape.is_matrix() => LAYOUT.matrix_stride(shape),
            Some(shape) => shape.scalar.bytes(),
            None => LAYOUT.array_stride(&element),
        };
        (0..length.unwrap_or(1)).for_each(|at| pack(words, offset + at * stride, &element, values));
    } else if ty.shape().is_none() {
        for ((start, _), field) in LAYOUT.place_fields(ty.fields()).zip(ty.fields()) {
            pack(words, offset + start, &field.ty, values);
        }
    } else if let Some(value) = values.split_off_first() {
        for (word, bits) in words[(offset / WORD) as usize..].iter_mut().zip(value.words()) {
            *word |= bits << (offset % WORD * 8);
        }
    }
}

impl Printer<'_> {
    pub fn table(&mut self, constant: &Constant) -> Place {
        let Some(number) = self.table_number(constant) else { return Place::Plain(self.private_table(constant)) };
        let global = GlobalName::Table(number);
        let array = WordArray { global, text: global.to_string(), element: Element::Quad };
        Place::Memory(Box::new(View::new(Backing::Array(array), constant.ty.clone(), LAYOUT)))
    }

    /// `None` if the table is small or has no room. Vulkan's dialect has no block of glshade's.
    fn table_number(&mut self, constant: &Constant) -> Option<usize> {
        if constant.run.range().len() <= SMALL_TABLE || self.stage.is_vulkan() {
            return None;
        }
        if let Some(&number) = self.tables.numbers.get(constant) {
            return number;
        }
        let in_code = self.tables.components_in_code + constant.run.length;
        let number = if in_code <= MOST_IN_CODE {
            self.tables.components_in_code = in_code;
            None
        } else {
            self.add_table(constant)
        };
        self.tables.numbers.insert(constant.clone(), number);
        number
    }

    fn add_table(&mut self, constant: &Constant) -> Option<usize> {
        let (quads, block) = (LAYOUT.extent(&constant.ty).size.div_ceil(QUAD), &mut self.lowered.uniforms);
        let end = block.size.checked_add(quads.checked_mul(QUAD)?).filter(|&end| end <= self.target.block_bytes)?;
        let (number, mut words) = (block.tables.len(), vec![0; 4 * quads as usize]);
        pack(&mut words, 0, &constant.ty, &mut &self.stage.unit(constant.shader).values[constant.run.range()]);
        block.tables.push(Table { offset: std::mem::replace(&mut block.size, end), words });
        self.declare_uniform_block();
        self.declare_global(&format!("uvec4 {}[{quads}];", GlobalName::Table(number)));
        Some(number)
    }

    fn private_table(&mut self, &Constant { shader, run, ref ty }: &Constant) -> Operand {
        let values = &self.stage.unit(shader).values[run.range()];
        let is_better_local = self.globals.are_many() && values.len() <= SMALL_TABLE;
        // naga drops the initializer of a global in silence unless it is all literals.
        if is_better_local || values.iter().any(|value| !value.real().is_finite() || value.scalar().bytes() == 8) {
            let (table, value) = (self.variable(ty), self.constant(values, ty));
            self.assign(&table, &value);
            return table;
        }
        let depth = ty.summary().depth;
        let table = Operand::temporary(ty.clone(), format!("k{shader}_{}_{}_{depth}", run.start, run.length));
        if self.first_use(Once::Table(shader, run, depth)) {
            let (type_name, value) = (self.type_name(ty), self.constant(values, ty));
            self.declare_global(&format!("{type_name} {table} = {};", value.bare()));
        }
        table
    }
}
