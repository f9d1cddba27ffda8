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
    let (mut at, mut last, mut after_blank) = (0, b';', false);
    let line_from = |at: usize| text[at..].split('\n').next().unwrap_or_default();
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            b' ' | b'\n' | b'\r' => after_blank = true,
            b'/' if text.as_bytes().get(at + 1) == Some(&b'/') => at += line_from(at).len() - 1,
            b'#' => {
                let line = line_from(at);
                out.extend(["\n", line, "\n"]);
                (at, last) = (at + line.len(), b'\n');
            }
            _ => {
                let would_join =
                    if is_word(byte) { is_word(last) } else { byte == last && matches!(byte, b'+' | b'-') };
                if after_blank && would_join {
                    out.push(' ');
                }
                out.push(char::from(byte));
                (last, after_blank) = (byte, false);
            }
        }
        at += 1;
    }
}

#[test]
fn comments_go_and_directives_keep_their_lines() {
    let mut out = String::new();
    push_without_blanks(&mut out, "int a; // b #\n#define C (1)\nint // d\ne = f - -g;\n");
    assert_eq!(out, "int a;\n#define C (1)\nint e=f- -g;");
}
