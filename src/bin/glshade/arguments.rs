//! The commands and their flags.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

/// Checks, tests and renders GLSL shaders on wgpu.
///
/// Exit status: 0 if all passed, 1 if a shader or a test failed, 2 for a usage or I/O error.
#[derive(Parser)]
#[command(version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compiles shaders, and with --link links them
    Check(Check),
    /// Runs shader tests in piglit's format
    Test(Test),
    /// Draws a fragment shader, a Shadertoy shader or a whole program to a PNG file
    Render(Render),
    /// Prints a shader or a program in another language
    Translate(Translate),
    /// Prints a program's attributes, uniforms, blocks, outputs and bindings as JSON
    Reflect(Files),
    /// Prints a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Dialect {
    Auto,
    Gl,
    Es,
    Vulkan,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Github,
    Junit,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    Wgsl,
    Spirv,
    Glsl,
}

/// How shaders are judged, in every command that reads them.
#[derive(Args)]
pub struct Rules {
    /// Whose GLSL it is. auto tells Vulkan's by its features, and with no #version takes ES 1.00 if there is a precision
    /// statement
    #[arg(long, value_enum, default_value = "auto")]
    pub dialect: Dialect,
    /// Makes warnings of the faults that some drivers tolerate
    #[arg(long)]
    pub lenient: bool,
    /// Gives a specialization constant a number, true or false
    #[arg(long = "constant", value_name = "ID=VALUE", value_parser = constant)]
    pub constants: Vec<(u32, f64)>,
    /// In Vulkan's GLSL, how far the binding of a combined sampler's sampler is above that of its texture
    #[arg(long, value_name = "N", default_value_t = glshade::CompileOptions::default().sampler_binding_offset)]
    pub sampler_binding_offset: u32,
}

#[derive(Args)]
pub struct Compile {
    #[command(flatten)]
    pub rules: Rules,
    /// The stage of files whose suffix does not tell: vert, tesc, tese, geom, frag or comp
    #[arg(long, value_parser = stage)]
    pub stage: Option<glshade::ShaderType>,
    /// Defines a macro; its value is 1 if none is given
    #[arg(short = 'D', value_name = "NAME[=V]", value_parser = define)]
    pub defines: Vec<(String, String)>,
    /// A folder for #include, beside that of the shader
    #[arg(short = 'I', value_name = "DIR")]
    pub include: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Batch {
    /// Threads to use [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// How results are printed
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// Runs only part I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// Files, or folders to search recursively
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Check {
    /// Links the named files as one program; inside a folder, the files with one stem
    #[arg(long)]
    pub link: bool,
    /// Gives naga's verdict without making a device
    #[arg(long)]
    pub no_device: bool,
    /// Completes Shadertoy shaders as `render` does; without it they get OpenGL's verdict
    #[arg(long)]
    pub shadertoy: bool,
    /// Checks again whenever a file changes
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub compile: Compile,
    #[command(flatten)]
    pub batch: Batch,
}

#[derive(Args)]
pub struct Test {
    /// Writes the picture of each failed probe into this folder
    #[arg(long, value_name = "DIR")]
    pub save_frames: Option<PathBuf>,
    #[command(flatten)]
    pub rules: Rules,
    #[command(flatten)]
    pub batch: Batch,
}

#[derive(Args)]
pub struct Files {
    #[command(flatten)]
    pub compile: Compile,
    /// The shaders of one program
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Render {
    #[command(flatten)]
    pub program: Files,
    /// The PNG file to write
    #[arg(short, long, value_name = "OUT.png", required_unless_present = "compare")]
    pub output: Option<PathBuf>,
    /// The size of the picture
    #[arg(long, value_name = "WxH", default_value = "512x512", value_parser = size)]
    pub size: (u32, u32),
    /// Sets a uniform; matrices go column by column
    #[arg(long, value_name = "NAME=V,…", value_parser = assignment)]
    pub uniform: Vec<(String, String)>,
    /// Gives a sampler a PNG or JPEG picture
    #[arg(long, value_name = "NAME=FILE", value_parser = assignment)]
    pub texture: Vec<(String, String)>,
    /// Seconds for iTime, time and u_time
    #[arg(long, default_value_t = 0.0, allow_negative_numbers = true)]
    pub time: f32,
    /// Draws N vertices with no attributes, in place of the full-screen rectangle
    #[arg(long, value_name = "N")]
    pub vertices: Option<u32>,
    /// What --vertices draws [default: what the program takes, or triangles]
    #[arg(long, value_name = "points|lines|triangles", requires = "vertices", value_parser = mode)]
    pub mode: Option<glshade::Primitive>,
    /// Fails if the picture differs from this one, and writes GOLDEN.diff.png
    #[arg(long, value_name = "GOLDEN.png")]
    pub compare: Option<PathBuf>,
    /// How far a channel may be off, from 0 to 1
    #[arg(long, value_name = "T", default_value_t = 0.01, requires = "compare", value_parser = tolerance)]
    pub tolerance: f32,
    /// Replaces the golden picture
    #[arg(long, requires = "compare")]
    pub bless: bool,
}

#[derive(Args)]
pub struct Translate {
    #[command(flatten)]
    pub program: Files,
    /// The language to write
    #[arg(long, value_enum)]
    pub to: Language,
    /// Writes OUT, or for several stages OUT with each stage before its suffix [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

fn stage(text: &str) -> Result<glshade::ShaderType, String> {
    let suffix = match text {
        "vertex" => "vert",
        "tess-control" => "tesc",
        "tess-evaluation" => "tese",
        "geometry" => "geom",
        "fragment" => "frag",
        "compute" => "comp",
        other => other,
    };
    glshade::ShaderType::from_path(format!("a.{suffix}"))
        .ok_or_else(|| "expected vert, tesc, tese, geom, frag or comp".to_owned())
}

fn define(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    let is_name = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if is_name { Ok((name.to_owned(), value.to_owned())) } else { Err(format!("`{name}` is not a macro name")) }
}

fn assignment(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .ok_or_else(|| "expected NAME=VALUE".to_owned())
}

fn constant(text: &str) -> Result<(u32, f64), String> {
    let parse = |(id, value): (&str, &str)| {
        id.parse().ok().zip(value.parse::<bool>().map(f64::from).or_else(|_| value.parse()).ok())
    };
    text.split_once('=').and_then(parse).ok_or_else(|| "expected a constant_id and a value, such as 0=16".to_owned())
}

fn pair<T: std::str::FromStr>(text: &str, separator: char) -> Option<(T, T)> {
    let (first, second) = text.split_once(separator)?;
    first.parse().ok().zip(second.parse().ok())
}

fn size(text: &str) -> Result<(u32, u32), String> {
    pair(&text.to_lowercase(), 'x').ok_or_else(|| "expected a size such as 640x480".to_owned())
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    pair(text, '/')
        .filter(|&(part, parts)| (1..=parts).contains(&part))
        .ok_or_else(|| "expected I/N, with I from 1 to N".to_owned())
}

fn tolerance(text: &str) -> Result<f32, String> {
    text.parse()
        .ok()
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or_else(|| "expected a number from 0 to 1".to_owned())
}

fn mode(text: &str) -> Result<glshade::Primitive, String> {
    match text {
        "points" => Ok(glshade::Primitive::Points),
        "lines" => Ok(glshade::Primitive::Lines),
        "triangles" => Ok(glshade::Primitive::Triangles),
        _ => Err("expected points, lines or triangles".to_owned()),
    }
}
