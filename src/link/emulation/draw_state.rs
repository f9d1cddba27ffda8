//! What the passes of an emulated draw share. The Rust struct and the GLSL block both come from the one list here.

use crate::glsl::builtins::variables::MAX_CLIP_DISTANCES;

/// A Rust type that has the bytes of a GLSL type in std140.
trait Member {
    const GLSL: &str;
}

macro_rules! members {
    ($($rust:ty => $glsl:literal),*) => { $(impl Member for $rust { const GLSL: &str = $glsl; })* };
}
type Planes = [[f32; 4]; MAX_CLIP_DISTANCES as usize];
// Counts are `int` in the shaders, like the indices that they are compared with.
members!(u32 => "int", i32 => "int", f32 => "float", [f32; 2] => "vec2", [f32; 4] => "vec4", [u32; 4] => "ivec4", Planes => "vec4[8]");

macro_rules! draw_state {
    ($($(#[$doc:meta])* $name:ident: $ty:ty,)*) => {
        /// The members that end in `_records`, `_draws`, `_sums` or `_table` are the first word of a region of the scratch buffer.
        #[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(C)]
        pub(crate) struct DrawState {
            $($(#[$doc])* pub $name: $ty,)*
        }

        /// The name and the GLSL type of each member.
        const MEMBERS: &[(&str, &str)] = &[$((stringify!($name), <$ty>::GLSL)),*];
        // std140 aligns a vector to its size, and an array to 16 bytes.
        $(const _: () = assert!(
            std::mem::offset_of!(DrawState, $name) % if size_of::<$ty>() < 16 { size_of::<$ty>() } else { 16 } == 0
        );)*
    };
}

draw_state! {
    clip_planes: Planes,
    outer_levels: [f32; 4],
    /// For transform feedback, the primitives of each stream that the buffers have room for.
    capacities: [u32; 4],
    inner_levels: [f32; 2],
    viewport: [f32; 2],
    most_level: f32,
    /// Zero leaves it to the shader.
    point_size: f32,
    y_sign: f32,
    /// This and the next choose the primitives to draw, and are negative for all.
    layer: i32,
    viewport_index: i32,
    /// OpenGL's number of the primitive mode.
    mode: u32,
    patch_size: u32,
    /// Vertices in each primitive that reaches the rasterizer.
    corners: u32,
    /// Whether those are drawn as filled triangles, as points are too.
    is_filled: u32,
    provoking_first: u32,
    device_provokes_last: u32,
    /// The base vertex, or the first vertex of a draw with no indices.
    first_vertex: i32,
    first_instance: u32,
    /// The vertices or indices of the whole draw.
    draw_vertices: u32,
    draw_id: u32,

    /// A large draw is split into parts. These are the counts of this part, and what earlier parts have drawn.
    vertex_count: u32,
    instance_count: u32,
    primitives_per_instance: u32,
    earlier_instances: u32,
    earlier_primitives: u32,
    /// If not 0, each primitive has this many vertex records to itself, in place of sharing them with its neighbours.
    listed_corners: u32,
    /// If not 0, the indices can restart a primitive: see `find_restarts.comp`.
    restart_table: u32,
    restart_sums: u32,
    restart_chunk: u32,
    /// Whether `number_vertices.comp` has run.
    stores_numbers: u32,

    attribute_records: u32,
    vertex_records: u32,
    control_records: u32,
    patch_records: u32,
    evaluation_records: u32,
    geometry_records: u32,
    /// For tessellation: see `count_primitives.comp`. The capacity of the index table is in primitives.
    primitive_sums: u32,
    guide_table: u32,
    guide_entries: u32,
    index_table: u32,
    index_capacity: i32,
    /// For the sort by layer: see `sort_layers.comp`.
    sorted_table: u32,
    layer_draws: u32,
    layer_sums: u32,
    layer_count: u32,
    /// For transform feedback: see `feedback.comp`.
    rank_table: u32,
    rank_sums: u32,
    /// The places in a chunk, for that and for sorting.
    rank_chunk: u32,

    /// What one dispatch of a [`SourceKernel`](super::SourceKernel) reads from the host's buffer, and where that goes.
    source_start: u32,
    source_stride: u32,
    source_kind: u32,
    source_bits: u32,
    source_components: u32,
    source_per_instance: u32,
    destination: u32,
    destination_stride: u32,
    padding: u32,
}

macro_rules! source_kinds {
    ($($(#[$doc:meta])* $kind:ident = $name:literal,)*) => {
        /// The values of [`DrawState::source_kind`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum SourceKind { $($(#[$doc])* $kind,)* }
        const KINDS: &[(&str, SourceKind)] = &[$(($name, SourceKind::$kind)),*];
    };
}

source_kinds! {
    /// The vertex numbers of a draw with no indices.
    Sequence = "SEQUENCE",
    Index = "INDEX",
    Uint = "UINT",
    Sint = "SINT",
    Unorm = "UNORM",
    Snorm = "SNORM",
    Float = "FLOAT",
}

impl DrawState {
    pub const SIZE: u32 = size_of::<Self>() as u32;

    /// The macro that `draw_state.glsl` expects.
    pub(super) fn macros() -> String {
        let members: String = MEMBERS.iter().map(|(name, ty)| format!(" {ty} {name};")).collect();
        format!("#define STATE_MEMBERS{members}\n")
    }
}

const _: () = assert!(DrawState::SIZE.is_multiple_of(16));

impl SourceKind {
    /// Defines a macro for each kind.
    pub(super) fn macros() -> String {
        KINDS.iter().map(|&(name, kind)| format!("#define {name} {}\n", kind as u32)).collect()
    }
}
