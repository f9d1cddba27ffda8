//! The typed tree of one shader object. Names, overloads, conversions and constants are resolved.

use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

use super::ShaderType;
use super::builtins::{BuiltinVariable, Overload};
use super::constant::Value;
use super::language::Language;
use super::types::{Array, Flags, Qualifiers, Type};
use crate::diagnostic::Span;

macro_rules! ids {
    ($($id:ident: $item:ident in $field:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $id(pub u32);

        impl Index<$id> for Unit {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Unit {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    )*};
}

ids!(ExprId: Expr in expressions, VariableId: Variable in variables, FunctionId: Function in functions);

/// A run of one of a unit's pools.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Run {
    pub start: u32,
    pub length: u32,
}

impl Run {
    pub fn range(self) -> Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

#[derive(Debug)]
pub(crate) struct Unit {
    pub language: Language,
    /// An expression always comes after its operands.
    pub expressions: Vec<Expr>,
    pub arguments: Vec<ExprId>,
    /// The scalars of all constants, flattened in column-major and declaration order.
    pub values: Vec<Value>,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub layout: StageLayout,
    /// The streams that a geometry shader emits to.
    pub streams: Vec<(i64, Span)>,
    /// The members of each redeclared `gl_PerVertex`, which the shaders of a stage must agree on.
    pub redeclared_per_vertex: Vec<(Storage, Type)>,
    pub subroutines: Subroutines,
    /// Faults of this shader alone that OpenGL reports only at link.
    pub link_faults: Vec<(Span, String)>,
}

impl Unit {
    pub fn arguments(&self, run: Run) -> &[ExprId] {
        &self.arguments[run.range()]
    }

    pub fn builtin_arguments(&self, overload: &Overload, start: u32) -> &[ExprId] {
        &self.arguments[start as usize..][..overload.parameters.len()]
    }

    pub fn constant(&self, id: ExprId) -> Option<&[Value]> {
        if let ExprKind::Constant(run, _) = self[id].kind { Some(&self.values[run.range()]) } else { None }
    }

    /// If the shader uses `gl_PerVertex` on this side: its redeclaration, or `None` for the built-in one.
    pub fn per_vertex_block(&self, storage: Storage) -> Option<Option<&Type>> {
        let is_part = |variable: &Variable| variable.is_in_per_vertex();
        let used = self.variables.iter().any(|variable| variable.storage == storage && is_part(variable));
        used.then(|| self.redeclared_per_vertex.iter().find(|entry| entry.0 == storage).map(|entry| &entry.1))
    }

    /// The variable that an access chain starts from.
    pub fn root_variable(&self, mut id: ExprId) -> Option<VariableId> {
        loop {
            match self[id].kind {
                ExprKind::Variable(variable) => return Some(variable),
                ExprKind::Field(base, _) | ExprKind::Swizzle(base, _) | ExprKind::Index(base, _) => id = base,
                _ => return None,
            }
        }
    }

    /// Calls `visit` on each direct operand, in the order of evaluation.
    pub fn for_each_operand(&self, id: ExprId, mut visit: impl FnMut(ExprId)) {
        use ExprKind::*;
        match self[id].kind {
            Error | Constant(..) | Variable(_) => {}
            Field(a, _) | Swizzle(a, _) | Unary(_, a) | Length(a) | Step { target: a, .. } => visit(a),
            Index(a, b) | Binary(_, a, b) | Assign(_, a, b) | Sequence(a, b) => [a, b].into_iter().for_each(visit),
            Select(a, b, c) => [a, b, c].into_iter().for_each(visit),
            Construct(run) | Call(_, run) => self.arguments(run).iter().copied().for_each(visit),
            Builtin(overload, start) => self.builtin_arguments(overload, start).iter().copied().for_each(visit),
        }
    }
}

/// What OpenGL's queries need of subroutines. In the tree they are plain functions, chosen by plain uniforms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Subroutines {
    pub functions: Vec<SubroutineFunction>,
    pub uniforms: Vec<SubroutineUniform>,
}

#[derive(Clone, Debug)]
pub(crate) struct SubroutineFunction {
    pub name: Arc<str>,
    pub index: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct SubroutineUniform {
    pub name: Arc<str>,
    /// A `uint` uniform, or an array of them, with [`Flags::SUBROUTINE`] and a name that is this stage's alone. It holds
    /// a function's index; any other value calls the first of `compatible`.
    pub variable: VariableId,
    /// Of the first element. The others follow.
    pub location: u32,
    /// The indices of the functions that it can be set to.
    pub compatible: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Storage {
    Local,
    Global,
    Input,
    Output,
    Uniform,
    Buffer,
    Shared,
    /// A specialization constant. Its initializer is a constant: the default, or the value that the host gave.
    Constant,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// For a block, the instance name, which may be empty.
    pub name: Arc<str>,
    pub ty: Type,
    pub storage: Storage,
    pub qualifiers: Qualifiers,
    /// An interface block: the innermost type holds its name and members.
    pub is_block: bool,
    pub builtin: Option<BuiltinVariable>,
    /// Of a global or a constant, with all the expressions that it is made of.
    pub initializer: Option<(ExprId, Run)>,
    pub span: Span,
    /// Whether any function, reachable or not, mentions it.
    pub used: bool,
    pub written: bool,
    /// The lengths that constant indices demand of arrays with no size: the variable's own, or a block member's.
    pub implied_lengths: Vec<(Option<u32>, u32)>,
}

impl Variable {
    pub fn new(name: Arc<str>, ty: Type, storage: Storage, span: Span) -> Self {
        Self {
            name,
            ty,
            storage,
            qualifiers: Qualifiers::default(),
            is_block: false,
            builtin: None,
            initializer: None,
            span,
            used: false,
            written: false,
            implied_lengths: Vec::new(),
        }
    }

    pub fn is_builtin(&self) -> bool {
        self.builtin.is_some()
    }

    pub fn is(&self, builtin: BuiltinVariable) -> bool {
        self.builtin == Some(builtin)
    }

    /// Whether this is `gl_PerVertex` or one of its members.
    pub fn is_in_per_vertex(&self) -> bool {
        self.builtin.is_some_and(|builtin| builtin == BuiltinVariable::PerVertex || builtin.is_per_vertex())
    }

    /// The name by which other shaders know it.
    pub fn interface_name(&self) -> &Arc<str> {
        match self.ty.innermost() {
            Type::Struct(block) if self.is_block => &block.name,
            _ => &self.name,
        }
    }

    /// Whether the outermost array dimension counts vertices, or must.
    pub fn is_per_vertex(&self, stage: ShaderType) -> bool {
        let arrayed = match self.storage {
            Storage::Input => stage.has_arrayed_inputs(),
            Storage::Output => stage == ShaderType::TessControl,
            _ => false,
        };
        arrayed && !self.qualifiers.flags.contains(Flags::PATCH) && (self.is_block || !self.is_builtin())
    }

    /// The type without the dimension that counts vertices.
    pub fn vertex_type(&self, stage: ShaderType) -> &Type {
        self.ty.as_array().filter(|_| self.is_per_vertex(stage)).map_or(&self.ty, |array| &array.element)
    }

    /// OpenGL's name for one element of an array of blocks, counted through all dimensions.
    pub fn element_name(&self, element: u32) -> String {
        let dimensions = std::iter::successors(self.ty.as_array(), |array| array.element.as_array());
        let index = |array: &Array| format!("[{}]", element / array.element.flat_length() % array.length.unwrap_or(1));
        format!("{}{}", self.interface_name(), dimensions.map(index).collect::<String>())
    }

    pub fn implied_length(&self, member: Option<u32>) -> u32 {
        self.implied_lengths.iter().find(|entry| entry.0 == member).map_or(0, |entry| entry.1)
    }

    pub fn imply_length(&mut self, member: Option<u32>, length: u32) {
        match self.implied_lengths.iter_mut().find(|entry| entry.0 == member) {
            Some(entry) => entry.1 = entry.1.max(length),
            None => self.implied_lengths.push((member, length)),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parameter {
    pub ty: Type,
    pub direction: Direction,
    pub qualifiers: Qualifiers,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub name: Arc<str>,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub span: Span,
    pub body: Option<Body>,
    /// Whether the checker has made it up, so that other shaders of the stage can have one of the same name.
    pub is_generated: bool,
}

impl Function {
    pub fn same_parameters(&self, parameters: &[Parameter]) -> bool {
        self.parameters.iter().map(|ours| &ours.ty).eq(parameters.iter().map(|theirs| &theirs.ty))
    }
}

#[derive(Debug)]
pub(crate) struct Body {
    pub parameters: Vec<VariableId>,
    pub statements: Vec<Statement>,
    /// All the expressions of the body, so that an analysis is a loop and not a walk.
    pub expressions: Run,
    pub discards: bool,
    /// Whether it sets something `precise`.
    pub is_precise: bool,
}

/// Braces leave no trace: every variable has its own id.
#[derive(Debug)]
pub(crate) enum Statement {
    Evaluate(ExprId),
    Declare(VariableId, Option<ExprId>),
    If(Box<If>),
    Loop(Box<Loop>),
    Switch {
        selector: ExprId,
        cases: Box<[Case]>,
    },
    Break,
    Continue,
    Return(Option<ExprId>),
    Discard,
    /// Discards, but goes on running so that its neighbours keep their derivatives.
    Demote,
}

/// A whole `else if` chain, flat.
#[derive(Debug)]
pub(crate) struct If {
    pub arms: Vec<(ExprId, Vec<Statement>)>,
    pub otherwise: Vec<Statement>,
}

#[derive(Debug)]
pub(crate) struct Loop {
    /// The variable that a condition like `while (bool b = f())` declares.
    pub declared: Option<VariableId>,
    pub condition: Option<ExprId>,
    /// False for `do … while`.
    pub tests_first: bool,
    pub step: Option<ExprId>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub(crate) struct Case {
    /// `None` is `default`.
    pub labels: Vec<Option<Value>>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

// A source can have millions of each.
const _: () = assert!(size_of::<Expr>() <= 40 && size_of::<Statement>() <= 24);

/// Why a value is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Known {
    AsConstantExpression,
    /// This version's rules do not make it a constant expression.
    ByFolding,
}

impl Expr {
    pub fn is_known_by_folding(&self) -> bool {
        matches!(self.kind, ExprKind::Constant(_, Known::ByFolding))
    }

    /// Only a constant is changed.
    pub fn set_known(&mut self, how: Known) {
        if let ExprKind::Constant(_, known) = &mut self.kind {
            *known = how;
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ExprKind {
    Error,
    Constant(Run, Known),
    Variable(VariableId),
    Field(ExprId, u32),
    /// Never of a scalar or of another swizzle, and never indexed.
    Swizzle(ExprId, Swizzle),
    Index(ExprId, ExprId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    Assign(Option<BinaryOp>, ExprId, ExprId),
    /// `++` and `--`.
    Step {
        target: ExprId,
        operator: BinaryOp,
        postfix: bool,
    },
    Select(ExprId, ExprId, ExprId),
    Sequence(ExprId, ExprId),
    /// A constructor, or an implicit conversion.
    Construct(Run),
    Call(FunctionId, Run),
    /// With the start of its [arguments](Unit::builtin_arguments).
    Builtin(&'static Overload, u32),
    /// `length()` of an array whose size is not known yet.
    Length(ExprId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Swizzle {
    pub count: u8,
    pub pattern: [u8; 4],
}

impl Swizzle {
    pub fn components(&self) -> &[u8] {
        &self.pattern[..usize::from(self.count)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOp {
    Plus,
    Negate,
    Not,
    Complement,
}

impl UnaryOp {
    pub fn text(self) -> &'static str {
        ["+", "-", "!", "~"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Xor,
}

impl BinaryOp {
    pub fn text(self) -> &'static str {
        ["+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "<", ">", "<=", ">=", "==", "!=", "&&", "||", "^^"]
            [self as usize]
    }
}

/// The primitive kinds of `layout(…) in` and `layout(…) out`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Topology {
    Points,
    Lines,
    LinesAdjacency,
    Triangles,
    TrianglesAdjacency,
    LineStrip,
    TriangleStrip,
    Quads,
    Isolines,
}

impl Topology {
    pub fn vertices(self) -> u32 {
        match self {
            Self::Points => 1,
            Self::Lines | Self::LineStrip | Self::Isolines => 2,
            Self::Triangles | Self::TriangleStrip => 3,
            Self::LinesAdjacency | Self::Quads => 4,
            Self::TrianglesAdjacency => 6,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    Equal,
    FractionalEven,
    FractionalOdd,
}

/// How `gl_FragCoord` was redeclared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FragCoordLayout {
    pub origin_upper_left: bool,
    pub pixel_center_integer: bool,
}

/// Layout qualifiers that speak of a whole stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StageLayout {
    pub local_size: Option<[u32; 3]>,
    /// The specialization constant that gives each dimension. `local_size` holds their values at compile time.
    pub local_size_ids: [Option<u32>; 3],
    /// The `xfb_stride` of each transform feedback buffer.
    pub capture_strides: [Option<u32>; 4],
    pub early_fragment_tests: Option<()>,
    pub frag_coord: Option<FragCoordLayout>,
    /// The layout qualifier of a redeclared `gl_FragDepth`.
    pub depth: Option<&'static str>,
    pub input: Option<Topology>,
    pub output: Option<Topology>,
    pub max_vertices: Option<u32>,
    pub invocations: Option<u32>,
    pub patch_vertices: Option<u32>,
    pub spacing: Option<Spacing>,
    pub clockwise: Option<bool>,
    pub point_mode: Option<()>,
}

impl StageLayout {
    /// What the tessellator makes.
    pub fn tessellated_topology(&self) -> Topology {
        match self.input {
            _ if self.point_mode.is_some() => Topology::Points,
            Some(Topology::Isolines) => Topology::Lines,
            _ => Topology::Triangles,
        }
    }

    /// Adds what `other` sets, or names the setting on which the two disagree.
    pub fn merge(&mut self, other: &Self) -> Result<(), &'static str> {
        fn merge<T: PartialEq + Copy>(
            ours: &mut Option<T>,
            theirs: Option<T>,
            name: &'static str,
        ) -> Result<(), &'static str> {
            match theirs {
                Some(value) if *ours.get_or_insert(value) != value => Err(name),
                _ => Ok(()),
            }
        }
        merge(&mut self.local_size, other.local_size, "the work group size")?;
        for (ours, theirs) in self.local_size_ids.iter_mut().zip(other.local_size_ids) {
            merge(ours, theirs, "the work group size")?;
        }
        for (ours, theirs) in self.capture_strides.iter_mut().zip(other.capture_strides) {
            merge(ours, theirs, "`xfb_stride`")?;
        }
        merge(&mut self.early_fragment_tests, other.early_fragment_tests, "early_fragment_tests")?;
        merge(&mut self.frag_coord, other.frag_coord, "the layout of `gl_FragCoord`")?;
        merge(&mut self.depth, other.depth, "the layout of `gl_FragDepth`")?;
        merge(&mut self.input, other.input, "the input primitive")?;
        merge(&mut self.output, other.output, "the output primitive")?;
        merge(&mut self.max_vertices, other.max_vertices, "`max_vertices`")?;
        merge(&mut self.invocations, other.invocations, "`invocations`")?;
        merge(&mut self.patch_vertices, other.patch_vertices, "`vertices`")?;
        merge(&mut self.spacing, other.spacing, "the vertex spacing")?;
        merge(&mut self.clockwise, other.clockwise, "the winding")?;
        merge(&mut self.point_mode, other.point_mode, "point_mode")
    }
}
