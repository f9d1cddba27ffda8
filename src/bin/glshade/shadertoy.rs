//! Shadertoy's shaders, which have `mainImage` in place of `main`, and use uniforms that they do not declare.

use crate::program::ShaderFile;

const BEFORE: &str = include_str!("../../../shaders/stages/shadertoy_before.glsl");
const AFTER: &str = include_str!("../../../shaders/stages/shadertoy_after.glsl");

/// The words of a shader outside its comments.
pub fn words(source: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(source);
    let (mut code, mut rest) = (String::new(), &*text);
    while let Some((before, comment)) = rest.split_once('/') {
        code.extend([before, " "]);
        rest = match comment.split_at_checked(1) {
            Some(("/", line)) => line.split_once(['\n', '\r']).map_or("", |(_, after)| after),
            Some(("*", block)) => block.split_once("*/").map_or("", |(_, after)| after),
            _ => comment,
        };
    }
    (code + rest)
        .split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

pub fn is_shadertoy(source: &[u8]) -> bool {
    let mentions = |word: &[u8]| source.windows(word.len()).any(|window| window == word);
    mentions(b"mainImage") && {
        let words = words(source);
        words.iter().any(|word| word == "mainImage") && !words.windows(2).any(|pair| pair == ["void", "main"])
    }
}

/// Completes a Shadertoy shader, and says whether the file is one. Each part is a source string of its own, so the lines
/// of the user's text keep their numbers.
pub fn complete(file: &mut ShaderFile) -> bool {
    let own = file.strings.concat();
    let is_one = is_shadertoy(&own);
    if is_one {
        let own = own.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&own);
        file.strings = vec![BEFORE.into(), own.to_vec(), AFTER.into()];
    }
    is_one
}
