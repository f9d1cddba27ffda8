//! The `[vertex data]` section: a line of `name/type/count` columns, then a line for each vertex.

use wgpu::VertexFormat::{self, *};

use super::runner::Runner;
use super::script::Line;
use super::words::{Failure, Step};

#[derive(Clone)]
pub(super) struct VertexData {
    pub buffer: wgpu::Buffer,
    pub stride: u64,
    pub attributes: Vec<wgpu::VertexAttribute>,
}

struct Column<'c> {
    scalar: &'c str,
    format: VertexFormat,
    location: Option<u32>,
}

/// The count can also be a GLSL type, and a fourth part is the column of a matrix.
fn column<'c>(runner: &Runner<'_>, text: &'c str) -> Step<Column<'c>> {
    let malformed = || Failure::syntax(format!("expected a column such as `position/float/3`, found `{text}`"));
    let [name, scalar, count, ref rest @ ..] = text.split('/').collect::<Vec<_>>()[..] else { return Err(malformed()) };
    let formats = match scalar {
        "float" => [Float32, Float32x2, Float32x3, Float32x4],
        "int" => [Sint32, Sint32x2, Sint32x3, Sint32x4],
        "uint" => [Uint32, Uint32x2, Uint32x3, Uint32x4],
        "double" | "int64_t" | "uint64_t" => [Float64, Float64x2, Float64x3, Float64x4],
        _ => return Err(malformed()),
    };
    let count = count.chars().next_back().and_then(|last| last.to_digit(10)).unwrap_or(1) as usize;
    let matrix_column = rest.first().map_or(Ok(0), |index| index.parse::<u8>()).map_err(|_| malformed())?;
    let location = runner.attribute_location(name)?.map(|first| first + u32::from(matrix_column));
    Ok(Column { scalar, format: *formats.get(count.wrapping_sub(1)).ok_or_else(malformed)?, location })
}

impl VertexData {
    pub fn parse<'s>(runner: &Runner<'_>, lines: &[Line<'s>]) -> Result<Option<Self>, (Line<'s>, Failure)> {
        let Some((&header, rows)) = lines.split_first() else { return Ok(None) };
        let mut words = header.words();
        let names = std::iter::from_fn(|| words.word().ok());
        let columns =
            names.map(|text| column(runner, text)).collect::<Step<Vec<_>>>().map_err(|failure| (header, failure))?;
        let mut data = Vec::new();
        for &row in rows {
            let mut words = row.words();
            for column in &columns {
                let end = data.len() + column.format.size() as usize;
                while data.len() < end {
                    data.extend(words.number(column.scalar).map_err(|failure| (row, failure))?.bytes());
                }
            }
        }
        let (mut attributes, mut stride) = (Vec::new(), 0);
        for Column { format, location, .. } in columns {
            attributes.extend(location.map(|shader_location| wgpu::VertexAttribute {
                format,
                offset: stride,
                shader_location,
            }));
            stride += format.size();
        }
        let buffer = runner.buffer_with(&data).map_err(|failure| (header, failure))?;
        Ok(Some(Self { buffer, stride, attributes }))
    }
}
