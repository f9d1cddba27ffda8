//! The textures that a test can make, and their parameters.

use wgpu::{
    AddressMode, CompareFunction, FilterMode, MipmapFilterMode, TextureFormat, TextureUsages,
    TextureViewDimension as Dimension,
};

use super::runner::Runner;
use super::words::{Failure, Step, Words};

const RGBW: [[f32; 4]; 4] = [[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0], [1.0; 4]];
/// The second slice of a 3D texture.
const FAR_SLICE: [[f32; 4]; 4] =
    [[1.0, 1.0, 0.0, 1.0], [1.0, 0.0, 1.0, 1.0], [0.0, 1.0, 1.0, 1.0], [0.0, 0.0, 0.0, 1.0]];
pub(super) const FORMATS: [(&str, TextureFormat); 3] = [
    ("GL_RGBA8", TextureFormat::Rgba8Unorm),
    ("GL_R32F", TextureFormat::R32Float),
    ("GL_RGBA32F", TextureFormat::Rgba32Float),
];
/// The test's own textures are small; this keeps a slip of the keyboard from taking all memory.
const MOST_TEXELS: u64 = 1 << 24;

pub(super) struct Unit {
    texture: wgpu::Texture,
    sampler: wgpu::SamplerDescriptor<'static>,
    uses_mipmaps: bool,
    base_level: u32,
    max_level: u32,
    /// Whether the context has the unit as it is now.
    is_bound: bool,
}

struct Shape {
    dimension: Dimension,
    size: [u32; 3],
    levels: u32,
    format: TextureFormat,
}

impl Shape {
    fn new(dimension: Dimension, size: [u32; 3]) -> Self {
        Self { dimension, size, levels: 1, format: TextureFormat::Rgba8Unorm }
    }
}

/// Which quarter of its level a texel is in.
fn quarter([x, y, _]: [u32; 3], size: wgpu::Extent3d) -> usize {
    usize::from(x >= size.width / 2) + 2 * usize::from(y >= size.height / 2)
}

impl Runner<'_> {
    pub(super) fn texture(&mut self, words: &mut Words<'_>) -> Step {
        let kind = words.word()?;
        let target = ["1D", "3D", "1DArray", "2DArray"].into_iter().find(|target| words.eat(target));
        self.active_unit = words.count()?;
        match (kind, target) {
            ("rgbw", Some("1D")) => self.create(Shape::new(Dimension::D2, [4, 1, 1]), |_, [x, ..], _| RGBW[x as usize]),
            ("rgbw", Some("3D")) => self.create(Shape::new(Dimension::D3, [2, 2, 2]), |_, at, size| {
                [RGBW, FAR_SLICE][at[2] as usize][quarter(at, size)]
            }),
            ("rgbw", Some(target)) => {
                let size = [words.count()?, if target == "1DArray" { 1 } else { words.count()? }, words.count()?];
                self.create(Shape::new(Dimension::D2Array, size), |_, [.., layer], _| RGBW[layer as usize % 4])
            }
            ("rgbw", None) => {
                let shape = Shape::new(Dimension::D2, [words.count()?, words.count()?, 1]);
                let format =
                    if words.is_empty() { shape.format } else { words.choice("a texture format", &FORMATS)? };
                self.create(Shape { format, ..shape }, |_, at, size| RGBW[quarter(at, size)])
            }
            ("miptree", None) => self
                .create(Shape { levels: 4, ..Shape::new(Dimension::D2, [8, 8, 1]) }, |level, _, _| {
                    RGBW[level as usize]
                }),
            ("checkerboard", None) => {
                words.choice("level 0", &[("0", ())])?;
                let (size, colors) = ([words.count()?, words.count()?, 1], [words.floats()?, words.floats()?]);
                let square = |at: u32, side: u32| at / (side / 2).max(1);
                self.create(Shape::new(Dimension::D2, size), |_, [x, y, _], size| {
                    colors[((square(x, size.width) ^ square(y, size.height)) & 1) as usize]
                })
            }
            ("shadow1D", None) => self.create_shadow(Dimension::D2, [words.count()?, 1, 1]),
            ("shadow2D" | "shadowRect", None) => self.create_shadow(Dimension::D2, [words.count()?, words.count()?, 1]),
            ("shadow1DArray", None) => self.create_shadow(Dimension::D2Array, [words.count()?, 1, words.count()?]),
            ("shadow2DArray", None) => {
                self.create_shadow(Dimension::D2Array, [words.count()?, words.count()?, words.count()?])
            }
            _ => Err(Failure::syntax(format!("`{kind}` is not a kind of texture that glshade makes"))),
        }
    }

    fn allocate(
        &mut self,
        Shape { dimension, size: [width, height, layers], levels, format }: Shape,
    ) -> Step<&mut Unit> {
        if u64::from(width).saturating_mul(height.into()).saturating_mul(layers.into()) > MOST_TEXELS {
            return Err(Failure::syntax(format!("a test's texture can have at most {MOST_TEXELS} texels")));
        }
        let mut usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        usage.set(TextureUsages::RENDER_ATTACHMENT, dimension != Dimension::D3);
        usage.set(TextureUsages::STORAGE_BINDING, !format.has_depth_aspect());
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
            mip_level_count: levels,
            sample_count: 1,
            dimension: dimension.compatible_texture_dimension(),
            format,
            usage,
            view_formats: &[],
            texture_binding_view_dimension: Some(dimension),
        };
        let texture = self.context.gpu()?.checked(|device| device.create_texture(&descriptor))?;
        let unit = Unit {
            texture,
            sampler: Default::default(),
            uses_mipmaps: levels > 1,
            base_level: 0,
            max_level: u32::MAX,
            is_bound: false,
        };
        Ok(self.units.entry((self.active_unit, dimension)).insert_entry(unit).into_mut())
    }

    /// `color` gets the level, the texel and the level's size.
    fn create(&mut self, shape: Shape, color: impl Fn(u32, [u32; 3], wgpu::Extent3d) -> [f32; 4]) -> Step {
        let texture = self.allocate(shape)?.texture.clone();
        for mip_level in 0..texture.mip_level_count() {
            let size = texture.size().mip_level_size(mip_level, texture.dimension());
            let texels = (0..size.depth_or_array_layers)
                .flat_map(|z| (0..size.height).flat_map(move |y| (0..size.width).map(move |x| [x, y, z])));
            let channels =
                texels.flat_map(|at| color(mip_level, at, size).into_iter().take(texture.format().components().into()));
            let bytes: Vec<u8> = match texture.format() {
                TextureFormat::Rgba8Unorm => channels.map(|channel| (channel * 255.0).round() as u8).collect(),
                TextureFormat::Depth16Unorm => {
                    channels.flat_map(|depth| ((depth * 65535.0).round() as u16).to_le_bytes()).collect()
                }
                _ => channels.flat_map(f32::to_le_bytes).collect(),
            };
            let layout = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: texture.format().block_copy_size(None).map(|texel| texel * size.width),
                rows_per_image: Some(size.height),
            };
            self.queue.write_texture(
                wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() },
                &bytes,
                layout,
                size,
            );
        }
        Ok(())
    }

    fn create_shadow(&mut self, dimension: Dimension, size: [u32; 3]) -> Step {
        self.create(
            Shape { format: TextureFormat::Depth16Unorm, ..Shape::new(dimension, size) },
            |_, [x, ..], size| [x as f32 / (size.width - 1).max(1) as f32; 4],
        )?;
        self.unit(self.active_unit, dimension)?.sampler.compare = Some(CompareFunction::Greater);
        Ok(())
    }

    fn unit(&mut self, number: u32, dimension: Dimension) -> Step<&mut Unit> {
        self.units
            .get_mut(&(number, dimension))
            .ok_or_else(|| Failure::syntax(format!("no earlier command makes such a texture for unit {number}")))
    }

    pub(super) fn texture_parameter(&mut self, words: &mut Words<'_>) -> Step {
        use CompareFunction::*;
        let targets = [
            ("1D", Dimension::D2),
            ("2D", Dimension::D2),
            ("Rect", Dimension::D2),
            ("3D", Dimension::D3),
            ("1DArray", Dimension::D2Array),
            ("2DArray", Dimension::D2Array),
        ];
        let comparisons = [
            ("never", Never),
            ("less", Less),
            ("equal", Equal),
            ("lequal", LessEqual),
            ("greater", Greater),
            ("notequal", NotEqual),
            ("gequal", GreaterEqual),
            ("always", Always),
        ];
        let filters = [("nearest", FilterMode::Nearest), ("linear", FilterMode::Linear)];
        let wraps = [
            ("repeat", AddressMode::Repeat),
            ("mirrored_repeat", AddressMode::MirrorRepeat),
            ("clamp_to_edge", AddressMode::ClampToEdge),
        ];
        let unit = self.unit(self.active_unit, words.choice("a texture target", &targets)?)?;
        unit.is_bound = false;
        match words.word()? {
            "compare_func" => unit.sampler.compare = Some(words.choice("a comparison", &comparisons)?),
            "mag" => unit.sampler.mag_filter = words.choice("a filter", &filters)?,
            "min" => {
                let word = words.word()?;
                let (within, between) =
                    word.split_once("_mipmap_").map_or((word, None), |(within, between)| (within, Some(between)));
                unit.sampler.min_filter = Words::new(within).choice("a filter", &filters)?;
                unit.sampler.mipmap_filter =
                    if between == Some("linear") { MipmapFilterMode::Linear } else { MipmapFilterMode::Nearest };
                unit.uses_mipmaps = between.is_some();
            }
            "wrap_s" => unit.sampler.address_mode_u = words.choice("a wrap mode", &wraps)?,
            "wrap_t" => unit.sampler.address_mode_v = words.choice("a wrap mode", &wraps)?,
            "wrap_r" => unit.sampler.address_mode_w = words.choice("a wrap mode", &wraps)?,
            "base_level" => unit.base_level = words.count()?,
            "max_level" => unit.max_level = words.count()?,
            "depth_mode" => words.choice("`luminance`, the only depth mode", &[("luminance", ())])?,
            other => return Err(Failure::syntax(format!("`{other}` is not a texture parameter that glshade sets"))),
        }
        Ok(())
    }

    pub(super) fn bind_textures(&mut self) -> Step {
        for (&(number, dimension), unit) in self.units.iter_mut().filter(|(_, unit)| !unit.is_bound) {
            let last = if unit.uses_mipmaps {
                unit.max_level.min(unit.texture.mip_level_count() - 1)
            } else {
                unit.base_level
            };
            let levels = Some(last.saturating_sub(unit.base_level) + 1);
            let view = unit.texture.create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(dimension),
                base_mip_level: unit.base_level,
                mip_level_count: levels,
                ..Default::default()
            });
            self.context.bind_texture(number, dimension, &view, &unit.sampler)?;
            unit.is_bound = true;
        }
        Ok(())
    }

    pub(super) fn first_level(&mut self, number: u32) -> Step<wgpu::TextureView> {
        Ok(self
            .unit(number, Dimension::D2)?
            .texture
            .create_view(&wgpu::TextureViewDescriptor { mip_level_count: Some(1), ..Default::default() }))
    }

    pub(super) fn image_texture(&mut self, words: &mut Words<'_>) -> Step {
        self.active_unit = words.count()?;
        let view = self.first_level(self.active_unit)?;
        if words.choice("a texture format", &FORMATS)? != view.texture().format() {
            return Err(Failure::syntax("an image must have the format of its texture"));
        }
        Ok(self.context.bind_image_texture(self.active_unit, &view)?)
    }
}
