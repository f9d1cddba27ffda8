//! Drops blanks and comments. Templates and the files in `shaders/` are spaced for people, and naga's time goes by
//! characters.
//!
//! ```glsl
//! a = b - -c; // Why.   // becomes   a=b- -c;
//! ```

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Appends `text` without its comments, and with only the blanks that keep two tokens apart. Directives stay whole.
pub(super) fn push_without_blanks(out: &mut String, text: &str) {
    out.reserve(text.len());
    let (mut rest, mut last) = (text, b';');
    let line_of = |text: &str| text.find('\n').unwrap_or(text.len());
    while let Some(&first) = rest.as_bytes().first() {
        let length = match rest.as_bytes() {
            [b' ' | b'\n' | b'\r', ..] => 1,
            [b'/', b'/', ..] => line_of(rest),
            [b'#', ..] => {
                out.extend(["\n", &rest[..line_of(rest)], "\n"]);
                last = b'\n';
                line_of(rest)
            }
            [_, after @ ..] => {
                let ends_run = |byte: &u8| matches!(byte, 0..=b' ' | b'#' | b'/');
                let length = 1 + after.iter().position(ends_run).unwrap_or(after.len());
                let would_join =
                    if is_word(first) { is_word(last) } else { first == last && matches!(first, b'+' | b'-') };
                if would_join {
                    out.push(' ');
                }
                out.push_str(&rest[..length]);
                last = rest.as_bytes()[length - 1];
                length
            }
            [] => 0,
        };
        rest = &rest[length..];
    }
}

#[test]
fn comments_go_and_directives_keep_their_lines() {
    let mut out = String::new();
    push_without_blanks(&mut out, "int a; // b #\n#define C (1)\nint // d\ne = f - -g;\n");
    assert_eq!(out, "int a;\n#define C (1)\nint e=f- -g;");
}
