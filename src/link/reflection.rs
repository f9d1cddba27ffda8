//! What a linked program tells its host, in OpenGL's names.

use super::GlslType;
use crate::glsl::ShaderType;

/// The location of a uniform, or of one element of a uniform array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct UniformLocation(u32);

impl UniformLocation {
    /// The location with this number, as `layout(location = …)` or a C program gives it.
    pub const fn new(number: u32) -> Self {
        Self(number)
    }

    /// The location's number.
    pub const fn get(self) -> u32 {
        self.0
    }
}

/// An input of the vertex shader. Legacy attributes such as `gl_Vertex` are listed too, each with a location.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActiveAttribute {
    /// The name; for an array, with `[0]`.
    pub name: String,
    /// The type of one element.
    pub ty: GlslType,
    /// The number of array elements, or 1.
    pub size: u32,
    /// The first location. Each further column or element takes the next.
    pub location: u32,
}

/// An output of the fragment shader.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActiveOutput {
    /// The name; for an array, with `[0]`.
    pub name: String,
    /// The type of one element.
    pub ty: GlslType,
    /// The number of array elements, or 1.
    pub size: u32,
    /// The first colour target.
    pub location: u32,
    /// The blend source: 0, or 1 for dual-source blending.
    pub index: u32,
}

/// Where a member of a uniform or storage block is in the host's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockLayout {
    /// The index of the block; for an array of blocks, of its first element.
    pub block: u32,
    /// Bytes from the start of the block.
    pub offset: u32,
    /// Bytes from one array element to the next, or 0.
    pub array_stride: u32,
    /// Bytes from one column (or row) of a matrix to the next, or 0.
    pub matrix_stride: u32,
    /// Whether this is a matrix that is stored row by row.
    pub row_major: bool,
    /// The length of the array of arrays or structs that is a member of a storage block and holds this variable, or 1.
    /// It is 0 if the length comes from the buffer. Only the first element of such an array is listed.
    pub top_level_array_size: u32,
    /// Bytes from one element of that array to the next, or 0.
    pub top_level_array_stride: u32,
}

/// A uniform or a buffer variable. Structs, and all but the innermost arrays, are listed member by member.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActiveUniform {
    /// The name, such as `lights[1].color`; for an array, with `[0]`.
    pub name: String,
    /// The type of one element.
    pub ty: GlslType,
    /// The number of array elements, or 1. It is 0 for an array whose length comes from its buffer.
    pub size: u32,
    /// The location of the first element. Block members and atomic counters have none.
    pub location: Option<UniformLocation>,
    /// Set for a member of a block.
    pub layout: Option<BlockLayout>,
}

impl ActiveUniform {
    /// Where each component of one array element is in its block, in bytes and column by column. A variable outside a
    /// block gives none.
    pub fn component_offsets(&self, element: u32) -> impl Iterator<Item = u32> + use<> {
        self.layout.zip(self.ty.inner().shape()).into_iter().flat_map(move |(layout, shape)| {
            (0..shape.components() as u32).map(move |at| {
                let (column, row) = (at / u32::from(shape.rows), at % u32::from(shape.rows));
                let (vector, place) = if layout.row_major { (row, column) } else { (column, row) };
                let start = layout.offset + element * layout.array_stride + vector * layout.matrix_stride;
                start + place * shape.scalar.bytes()
            })
        })
    }
}

/// A uniform block or a storage block. Each element of an array of blocks is listed on its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActiveBlock {
    /// The block's name (not its instance name), with array indices.
    pub name: String,
    /// The binding point that the block has after the link.
    pub initial_binding: u32,
    /// The least size in bytes of a buffer for it.
    pub data_size: u32,
    /// Indices into [`Reflection::uniforms`], or for a storage block into [`Reflection::buffer_variables`].
    pub members: Vec<u32>,
    /// The stages that use it.
    pub stages: Vec<ShaderType>,
}

/// What an [`ActiveBinding`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BindingKind {
    /// The block that glshade generates for the loose uniforms of one stage, and fills itself.
    LooseUniforms,
    /// A sampled texture, which may be one half of a combined sampler.
    Texture,
    /// A sampler, which may be the other half of a combined sampler. The halves have the same name.
    Sampler,
    /// A storage texture.
    Image,
    /// A uniform block.
    UniformBlock,
    /// A storage block.
    StorageBlock,
    /// The atomic counters of one binding point, whose number is the name.
    AtomicCounters,
}

/// One entry of a program's bind group layouts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActiveBinding {
    /// The name of the uniform or the block, with array indices. It is empty for loose uniforms.
    pub name: String,
    /// What it holds.
    pub kind: BindingKind,
    /// The number of the bind group.
    pub group: u32,
    /// The binding in that group.
    pub binding: u32,
    /// The type in the layout.
    pub ty: wgpu::BindingType,
    /// The length of a binding array.
    pub count: Option<std::num::NonZeroU32>,
    /// The wgpu stages that see it. A stage that wgpu lacks runs as compute.
    pub visibility: wgpu::ShaderStages,
    /// The stages that use it.
    pub stages: Vec<ShaderType>,
}

impl ActiveBinding {
    /// The entry that glshade's own layout has for it.
    pub fn layout_entry(&self) -> wgpu::BindGroupLayoutEntry {
        let &Self { binding, visibility, ty, count, .. } = self;
        wgpu::BindGroupLayoutEntry { binding, visibility, ty, count }
    }
}

/// A specialization constant of Vulkan's GLSL.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ActiveConstant {
    /// The name.
    pub name: String,
    /// The `constant_id`, which is also the id of wgpu's override.
    pub id: u32,
    /// The scalar type.
    pub ty: GlslType,
    /// The value that the shader gives it.
    pub default: f64,
    /// The stages that declare it. wgpu refuses a value for any other.
    pub stages: Vec<ShaderType>,
}

impl PartialEq for ActiveConstant {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, self.id, &self.ty, self.default.to_bits(), &self.stages)
            == (&other.name, other.id, &other.ty, other.default.to_bits(), &other.stages)
    }
}

impl Eq for ActiveConstant {}

/// How the outputs that transform feedback captures are spread over buffers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FeedbackMode {
    /// `GL_INTERLEAVED_ATTRIBS`: one after another, in one buffer.
    #[default]
    Interleaved,
    /// `GL_SEPARATE_ATTRIBS`: each in a buffer of its own.
    Separate,
}

/// An output that transform feedback captures.
#[doc(alias = "glGetTransformFeedbackVarying")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeedbackVarying {
    /// The name.
    pub name: String,
    /// The type of one element, or `None` for `gl_NextBuffer` and `gl_SkipComponents`.
    pub ty: Option<GlslType>,
    /// The number of array elements, or 1. With no type, the components that are skipped.
    pub size: u32,
    /// The binding point of its buffer.
    pub buffer: u32,
    /// Bytes from the start of a vertex in that buffer.
    pub offset: u32,
}

/// A buffer that transform feedback writes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeedbackBuffer {
    /// The binding point.
    pub binding: u32,
    /// Bytes from one vertex to the next.
    pub stride: u32,
    /// The geometry shader's stream that it takes, or 0.
    pub stream: u32,
}

/// The subroutines of one stage.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StageSubroutines {
    /// The stage.
    pub stage: ShaderType,
    /// The functions that can be chosen.
    pub functions: Vec<ActiveSubroutine>,
    /// The uniforms that choose them.
    pub uniforms: Vec<ActiveSubroutineUniform>,
    /// One more than the last location of those uniforms.
    pub locations: u32,
}

/// A function that a subroutine uniform can be set to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActiveSubroutine {
    /// The name.
    pub name: String,
    /// The value that chooses it.
    pub index: u32,
}

/// A subroutine uniform.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActiveSubroutineUniform {
    /// The name; for an array, with `[0]`.
    pub name: String,
    /// The number of array elements, or 1.
    pub size: u32,
    /// The location of the first element. Each stage has its own, apart from those of other uniforms.
    pub location: u32,
    /// The indices of the functions that it can be set to.
    pub compatible: Vec<u32>,
    /// Where the stage's block has it, if any code calls through it.
    pub(super) offset: Option<u32>,
}

/// The active interface of a linked program. A variable is active if code that `main` reaches mentions it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reflection {
    /// Vertex inputs, by location.
    pub attributes: Vec<ActiveAttribute>,
    /// Fragment outputs, by location.
    pub outputs: Vec<ActiveOutput>,
    /// Loose uniforms, then the members of uniform blocks.
    pub uniforms: Vec<ActiveUniform>,
    /// Uniform blocks.
    pub uniform_blocks: Vec<ActiveBlock>,
    /// The members of storage blocks.
    pub buffer_variables: Vec<ActiveUniform>,
    /// Storage blocks.
    pub storage_blocks: Vec<ActiveBlock>,
    /// The size of a work group, for a compute program.
    pub work_group_size: Option<[u32; 3]>,
    /// The entries of the bind group layouts, by group and binding.
    pub bindings: Vec<ActiveBinding>,
    /// The members of the push constants, each with a [`layout`](ActiveUniform::layout).
    pub immediates: Vec<ActiveUniform>,
    /// The bytes of the push constants.
    pub immediate_size: u32,
    /// The specialization constants that a pipeline can override.
    pub constants: Vec<ActiveConstant>,
    /// What transform feedback captures.
    pub feedback_varyings: Vec<FeedbackVarying>,
    /// The buffers that it writes, by binding point.
    pub feedback_buffers: Vec<FeedbackBuffer>,
    /// For each stage that has any, its subroutines.
    pub subroutines: Vec<StageSubroutines>,
}

/// The element of a listed variable that `query` names: `a`, `a[0]` and `a[2]` all name a part of `a[0]`.
pub(crate) fn element_named(listed: &str, size: u32, query: &str) -> Option<u32> {
    let Some(stem) = listed.strip_suffix("[0]") else { return (listed == query).then_some(0) };
    match query.strip_prefix(stem)? {
        "" => Some(0),
        rest => {
            let digits = rest.strip_prefix('[')?.strip_suffix(']')?;
            digits.parse().ok().filter(|index: &u32| *index < size.max(1) && index.to_string() == digits)
        }
    }
}

/// The index of the variable that `name` is part of, and the array element.
pub(crate) fn find_variable(variables: &[ActiveUniform], name: &str) -> Option<(u32, u32)> {
    variables.iter().zip(0..).find_map(|(found, index)| Some((index, element_named(&found.name, found.size, name)?)))
}

impl Reflection {
    /// The location of an attribute, or of an element of one.
    pub fn attribute_location(&self, name: &str) -> Option<u32> {
        self.attributes
            .iter()
            .find_map(|found| Some(found.location + element_named(&found.name, found.size, name)? * found.ty.columns()))
    }

    /// The fragment output that `name` is part of, and the location of that part.
    pub fn output(&self, name: &str) -> Option<(&ActiveOutput, u32)> {
        self.outputs
            .iter()
            .find_map(|found| Some((found, found.location + element_named(&found.name, found.size, name)?)))
    }

    /// The index in [`uniforms`](Self::uniforms) of the uniform that `name` is part of, and the array element.
    pub fn find_uniform(&self, name: &str) -> Option<(u32, u32)> {
        find_variable(&self.uniforms, name)
    }

    /// The member of the push constants that `name` is part of, and the array element.
    pub fn find_immediate(&self, name: &str) -> Option<(&ActiveUniform, u32)> {
        find_variable(&self.immediates, name).map(|(index, element)| (&self.immediates[index as usize], element))
    }

    /// The location of a loose uniform, or of an element of one.
    pub fn uniform_location(&self, name: &str) -> Option<UniformLocation> {
        let (index, element) = self.find_uniform(name)?;
        Some(UniformLocation(self.uniforms[index as usize].location?.0 + element))
    }

    /// The index of a uniform block.
    pub fn uniform_block_index(&self, name: &str) -> Option<u32> {
        block_index(&self.uniform_blocks, name)
    }

    /// The index of a storage block.
    pub fn storage_block_index(&self, name: &str) -> Option<u32> {
        block_index(&self.storage_blocks, name)
    }
}

fn block_index(blocks: &[ActiveBlock], name: &str) -> Option<u32> {
    blocks
        .iter()
        .position(|block| block.name == name || block.name.strip_suffix("[0]") == Some(name))
        .map(|index| index as u32)
}
