//! Tells Vulkan's dialect from OpenGL's by tokens alone, so that a shader is rarely checked twice.

use super::preprocess::{NamedExtensions, Preprocessed};
use super::symbol::Symbols;
use super::token::{Lexeme, Punct, TokenKind};
use super::types::Opaque;

const VARIABLES: [&str; 2] = ["gl_VertexIndex", "gl_InstanceIndex"];
const LAYOUT_ITEMS: [&str; 7] = [
    "set",
    "push_constant",
    "constant_id",
    "input_attachment_index",
    "local_size_x_id",
    "local_size_y_id",
    "local_size_z_id",
];
/// A shader with a separate texture nearly always has one of these.
const COMMON_TYPES: [&str; 2] = ["sampler", "texture2D"];

fn word<'a>(token: &Lexeme, symbols: &Symbols<'a>) -> &'a str {
    if let TokenKind::Name(symbol) = token.kind { symbols.text(symbol) } else { "" }
}

/// Whether the shader has something that no valid shader for OpenGL has. Most have none of the words, and cost a few
/// look-ups.
pub(super) fn must_be_vulkan(text: &Preprocessed, symbols: &Symbols<'_>) -> bool {
    let has_any = |words: &[&str]| words.iter().any(|word| symbols.find(word).is_some());
    let tokens = &text.tokens;
    text.extensions.requires_vulkan
        || (has_any(&LAYOUT_ITEMS) && has_layout_item(tokens, symbols))
        || (has_any(&VARIABLES) && tokens.iter().any(|token| VARIABLES.contains(&word(token, symbols))))
        || (has_any(&COMMON_TYPES) && declares_separate_type(tokens, symbols))
}

/// Whether a shader that has failed as OpenGL's is worth a try as Vulkan's.
pub(super) fn may_be_vulkan(extensions: &NamedExtensions, symbols: &Symbols<'_>) -> bool {
    extensions.enables_vulkan || symbols.all().iter().any(|&word| word == "VULKAN" || is_separate_type(word))
}

fn is_separate_type(word: &str) -> bool {
    Opaque::from_name(word).is_some_and(|ty| ty.gate().needs_vulkan())
}

fn has_layout_item(tokens: &[Lexeme], symbols: &Symbols<'_>) -> bool {
    let Some(layout) = symbols.find("layout").map(TokenKind::Name) else { return false };
    // The open parentheses of a `layout`. Deeper than the first, `set` is a constant of the shader's own.
    let mut depth = None;
    tokens.windows(2).any(|pair| {
        depth = match (pair[0].kind, depth) {
            (kind, _) if kind == layout => Some(0),
            (TokenKind::Punct(Punct::LeftParen), Some(open)) => Some(open + 1),
            (TokenKind::Punct(Punct::RightParen), Some(open)) => (open > 1).then(|| open - 1),
            _ => depth,
        };
        let starts_item = pair[0].is(Punct::LeftParen) || pair[0].is(Punct::Comma);
        depth == Some(1_usize) && starts_item && LAYOUT_ITEMS.contains(&word(&pair[1], symbols))
    })
}

/// Whether a name is declared with a type such as `texture2D`, which is not a struct of the shader's own.
fn declares_separate_type(tokens: &[Lexeme], symbols: &Symbols<'_>) -> bool {
    let mut declares = false;
    for pair in tokens.windows(2).filter(|pair| matches!(pair[1].kind, TokenKind::Name(_))) {
        let is_separate = |token| is_separate_type(word(token, symbols));
        if word(&pair[0], symbols) == "struct" && is_separate(&pair[1]) {
            return false;
        }
        declares |= is_separate(&pair[0]);
    }
    declares
}
