//! `glshade render`

mod geometry;
mod textures;
mod values;

use std::path::Path;

use anyhow::{Context as _, Result};
use glshade::shader_test::Frame;
use glshade::{Context, Offscreen, Target, wgpu};

use crate::arguments::Render;
use crate::{Verdict, inputs, program, report, vertex_stage};

pub fn run(flags: &Render) -> Result<Verdict> {
    let mut files = flags.program.read()?;
    let context = flags.program.compile.context_for(&Context::headless()?, &flags.program.files);
    vertex_stage::add_if_alone(&context, &mut files)?;
    let Some(program) = program::build_and_report(&context, &files)? else { return Ok(Verdict::Failed) };
    context.use_program(program)?;
    textures::bind_all(&context, program, flags)?;
    values::set_all(&context, program, flags)?;
    let (width, height) = flags.size;
    let target = Offscreen::new(&context, Target::surface(width, height))?;
    target.clear(wgpu::Color::BLACK)?;
    geometry::draw(&context, program, &target, flags)?;
    let frame = Frame::new(width, height, target.read_pixels()?).context("the picture has the wrong size")?;
    if let Some(path) = &flags.output {
        save(&frame, path)?;
    }
    match &flags.compare {
        Some(golden) if flags.bless => save(&frame, golden).map(|()| Verdict::Passed),
        Some(golden) => compare(&frame, golden, flags.tolerance),
        None => Ok(Verdict::Passed),
    }
}

pub fn save(frame: &Frame, path: &Path) -> Result<()> {
    let write = || -> Result<()> {
        std::fs::create_dir_all(inputs::folder_of(path))?;
        Ok(image::save_buffer_with_format(
            path,
            frame.pixels(),
            frame.width(),
            frame.height(),
            image::ColorType::Rgba8,
            image::ImageFormat::Png,
        )?)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// The format comes from the bytes, not from the suffix.
fn load(path: &Path) -> Result<image::RgbaImage> {
    let read = || -> Result<_> { Ok(image::ImageReader::open(path)?.with_guessed_format()?.decode()?.into_rgba8()) };
    read().with_context(|| format!("cannot read the picture {}", path.display()))
}

fn compare(frame: &Frame, path: &Path, tolerance: f32) -> Result<Verdict> {
    anyhow::ensure!(path.exists(), "there is no golden picture {}; --bless writes it", path.display());
    let golden = load(path)?;
    let golden = Frame::new(golden.width(), golden.height(), golden.into_raw())
        .context("the golden picture has the wrong size")?;
    let Some(difference) = frame.difference(&golden, tolerance) else { return Ok(Verdict::Passed) };
    let picture = path.with_extension("diff.png");
    save(&difference.picture, &picture)?;
    let how = match (golden.width(), golden.height()) {
        size if size == (frame.width(), frame.height()) => {
            format!("{} pixels differ, by up to {:.3}", difference.pixels, difference.largest)
        }
        (width, height) => format!("the golden picture is {width}x{height}"),
    };
    eprintln!("{}", report::printable(&format!("{}: {how}; see {}", path.display(), picture.display())));
    Ok(Verdict::Failed)
}
