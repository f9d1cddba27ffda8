//! The fixed-function state of a draw.

/// How the rows of a render target are ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TargetKind {
    /// Row 0 is the top of the picture, so it looks upright in a window or an image file.
    Surface,
    /// Row 0 is the bottom of the picture, as in OpenGL, so a later pass samples it with OpenGL's coordinates.
    Texture,
}

impl TargetKind {
    /// The winding to give a pipeline of the host's own, for the winding that OpenGL's `glFrontFace` would get.
    pub fn front_face(self, opengl: wgpu::FrontFace) -> wgpu::FrontFace {
        match (self, opengl) {
            (Self::Surface, same) => same,
            (Self::Texture, wgpu::FrontFace::Ccw) => wgpu::FrontFace::Cw,
            (Self::Texture, wgpu::FrontFace::Cw) => wgpu::FrontFace::Ccw,
        }
    }

    /// What clip-space y is multiplied by.
    pub(super) fn y_sign(self) -> f32 {
        if self == Self::Surface { 1.0 } else { -1.0 }
    }
}

/// What a shader must know about the attachments of a pass to keep OpenGL's coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Target {
    /// The order of the rows.
    pub kind: TargetKind,
    /// Width in pixels.
    pub width: u32,
    /// Height in pixels.
    pub height: u32,
    /// Samples in each pixel.
    pub samples: u32,
}

impl Target {
    /// A target that is shown or saved: see [`TargetKind::Surface`].
    pub fn surface(width: u32, height: u32) -> Self {
        Self { kind: TargetKind::Surface, width, height, samples: 1 }
    }

    /// A target that a later pass samples: see [`TargetKind::Texture`].
    pub fn texture(width: u32, height: u32) -> Self {
        Self { kind: TargetKind::Texture, ..Self::surface(width, height) }
    }

    /// Sets [`samples`](Self::samples).
    #[must_use]
    pub fn with_samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }
}

/// The vertex of a primitive that gives `flat` varyings their value.
#[doc(alias = "glProvokingVertex")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProvokingVertex {
    /// wgpu's own convention, which costs nothing, except on its OpenGL back end.
    First,
    /// OpenGL's default.
    #[default]
    Last,
}

/// The state that OpenGL keeps in its context and wgpu in a pipeline. Change its fields after [`RenderState::new`].
///
/// ```
/// use glshade::{Context, Draw, Offscreen, Primitive, RenderState, ShaderType, Target, wgpu};
///
/// let gl = Context::headless()?;
/// gl.use_program(gl.build_program(&[
///     (ShaderType::Vertex, "void main() { gl_Position = vec4(0, 0, 0, 1); }"),
///     (ShaderType::Fragment, "void main() { gl_FragColor = vec4(0.2); }"),
/// ])?)?;
///
/// // glEnable(GL_BLEND); glBlendFunc(GL_ONE, GL_ONE); glEnable(GL_CULL_FACE);
/// let add = wgpu::BlendComponent { dst_factor: wgpu::BlendFactor::One, ..wgpu::BlendComponent::REPLACE };
/// let blend = Some(wgpu::BlendState { color: add, alpha: add });
/// let size = Target::surface(1, 1);
/// let mut state = RenderState::new(size, wgpu::ColorTargetState { blend, ..Offscreen::COLOR_FORMAT.into() });
/// state.cull_mode = Some(wgpu::Face::Back);
///
/// let target = Offscreen::new(&gl, size)?;
/// target.draw(&state, &Draw::arrays(Primitive::Points, 0..2))?;
/// assert_eq!(target.read_pixels()?, [102; 4]);
/// # Ok::<(), glshade::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderState {
    /// The size and kind of the pass's attachments.
    pub target: Target,
    /// The format and blending of each colour attachment.
    pub colors: Vec<Option<wgpu::ColorTargetState>>,
    /// The depth and stencil tests.
    pub depth_stencil: Option<wgpu::DepthStencilState>,
    /// `GL_SAMPLE_ALPHA_TO_COVERAGE`
    pub alpha_to_coverage: bool,
    /// `GL_RASTERIZER_DISCARD`: the stages before the rasterizer run when the draw is prepared, and it records nothing.
    pub rasterizer_discard: bool,
    /// `glFrontFace`, in OpenGL's sense for both kinds of target.
    pub front_face: wgpu::FrontFace,
    /// `glCullFace`
    pub cull_mode: Option<wgpu::Face>,
    /// `glPolygonMode`
    pub polygon_mode: wgpu::PolygonMode,
    /// `glProvokingVertex`
    pub provoking_vertex: ProvokingVertex,
    /// Bit n enables `gl_ClipDistance[n]`, or for a program that does not write that, clip plane n. None is enabled at first.
    pub clip_distances: u8,
    /// `glClipPlane`, in the space of `gl_ClipVertex`; or for a program that does not write that, of `gl_Position`. No
    /// matrix is applied to them.
    #[doc(alias = "glClipPlane")]
    pub clip_planes: [[f32; 4]; 8],
    /// `glPointSize`. With `None`, which is the default, the shader's `gl_PointSize` counts.
    pub point_size: Option<f32>,
    /// The size of the viewport in pixels, if the pass sets one. Points need it.
    pub viewport_size: Option<[f32; 2]>,
    /// Draws only the primitives for which the program sets `gl_Layer` to this. With `None` all are drawn, as OpenGL does
    /// to an attachment with no layers, and the program's info log gets a warning.
    /// [`Context::prepare_layered_draw`](crate::Context::prepare_layered_draw) prepares all layers at once.
    pub layer: Option<u32>,
    /// Draws only the primitives for which the program sets `gl_ViewportIndex` to this. Draw once for each viewport, and set
    /// that viewport on the pass. With `None` all are drawn.
    pub viewport_index: Option<u32>,
    /// The views of a pass with multiview, as in wgpu's own descriptors.
    pub multiview_mask: Option<std::num::NonZeroU32>,
    /// `GL_PATCH_VERTICES`
    pub patch_vertices: u32,
    /// `GL_PATCH_DEFAULT_OUTER_LEVEL`, for a program with no control shader.
    pub patch_outer_levels: [f32; 4],
    /// `GL_PATCH_DEFAULT_INNER_LEVEL`, for a program with no control shader.
    pub patch_inner_levels: [f32; 2],
    /// Tessellation levels are clamped to this, which is at most 64. When a geometry shader follows the
    /// tessellator, a lower value saves memory.
    pub max_tessellation_level: u32,
}

impl RenderState {
    /// OpenGL's initial state, with one colour attachment and no depth test.
    pub fn new(target: Target, color: impl Into<wgpu::ColorTargetState>) -> Self {
        Self { colors: vec![Some(color.into())], ..Self::without_color(target) }
    }

    /// OpenGL's initial state with no colour attachment, as for a shadow map.
    pub fn without_color(target: Target) -> Self {
        Self {
            target,
            colors: Vec::new(),
            depth_stencil: None,
            alpha_to_coverage: false,
            rasterizer_discard: false,
            front_face: wgpu::FrontFace::Ccw,
            cull_mode: None,
            polygon_mode: wgpu::PolygonMode::Fill,
            provoking_vertex: ProvokingVertex::Last,
            clip_distances: 0,
            clip_planes: [[0.0; 4]; 8],
            point_size: None,
            viewport_size: None,
            layer: None,
            viewport_index: None,
            multiview_mask: None,
            patch_vertices: 3,
            patch_outer_levels: [1.0; 4],
            patch_inner_levels: [1.0; 2],
            max_tessellation_level: 64,
        }
    }

    /// Turns on the depth test, with `GL_LESS` and depth writes.
    #[must_use]
    pub fn with_depth(mut self, format: wgpu::TextureFormat) -> Self {
        self.depth_stencil = Some(wgpu::DepthStencilState {
            format,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        });
        self
    }
}
