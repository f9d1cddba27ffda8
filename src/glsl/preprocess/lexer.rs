//! Bytes to preprocessing tokens.

use std::borrow::Cow;

use crate::diagnostic::Span;
use crate::glsl::symbol::Symbols;
use crate::glsl::token::{Punct, Token, TokenKind};

/// In Shift-JIS, the byte of a backslash is also the second half of common characters.
fn ends_inside_shift_jis(text: &[u8]) -> bool {
    let line = text.rsplit(|byte| matches!(byte, b'\r' | b'\n')).next().unwrap_or_default();
    let starts_pair = |byte: &u8| matches!(byte, 0x81..=0x9f | 0xe0..=0xfc);
    line.last().is_some_and(starts_pair)
        && std::str::from_utf8(line).is_err()
        && line.iter().fold(false, |inside, byte| !inside && starts_pair(byte))
}

/// Removes line continuations, and records them as `Source::splices` wants them.
pub(super) fn splice_lines<'t>(text: &'t [u8], splices: &mut Vec<(u32, u32)>) -> Cow<'t, [u8]> {
    if memchr::memchr(b'\\', text).is_none() {
        return Cow::Borrowed(text);
    }
    let mut spliced = Vec::with_capacity(text.len());
    let mut rest = text;
    loop {
        rest = match rest {
            [b'\\', b'\r', b'\n', tail @ ..] | [b'\\', b'\r' | b'\n', tail @ ..]
                if !ends_inside_shift_jis(&text[..text.len() - rest.len()]) =>
            {
                splices.push((spliced.len() as u32, (text.len() - tail.len() - spliced.len()) as u32));
                tail
            }
            [byte, tail @ ..] => {
                spliced.push(*byte);
                tail
            }
            [] => return Cow::Owned(spliced),
        };
    }
}

pub(super) struct Lexer<'t> {
    text: &'t [u8],
    pub at: usize,
    /// The span offset of the text's first byte.
    base: usize,
    /// The start of a block comment that never ends.
    pub open_comment: Option<Span>,
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c)
}

fn continues_name(byte: u8) -> bool {
    static IN_NAME: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    IN_NAME[usize::from(byte)]
}

impl<'t> Lexer<'t> {
    pub fn new(mut text: &'t [u8]) -> Self {
        // Programs that pass a buffer's size for its length include the terminator.
        while let [body @ .., 0] = text {
            text = body;
        }
        Self { text, at: if text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 }, base: 0, open_comment: None }
    }

    pub fn starting_at(self, base: usize) -> Self {
        Self { base, ..self }
    }

    pub fn position(&self) -> u32 {
        (self.base + self.at) as u32
    }

    fn rest(&self) -> &'t [u8] {
        &self.text[self.at..]
    }

    fn skip_while(&mut self, keep: impl Fn(u8) -> bool) {
        let rest = self.rest();
        self.at += rest.iter().position(|&byte| !keep(byte)).unwrap_or(rest.len());
    }

    #[inline]
    fn skip_blanks(&mut self) {
        self.skip_while(is_blank);
        if self.text.get(self.at) == Some(&b'/') {
            self.skip_comments();
        }
    }

    /// With the blanks between and after them.
    fn skip_comments(&mut self) {
        loop {
            match self.rest() {
                [byte, ..] if is_blank(*byte) => self.at += 1,
                rest @ [b'/', b'/', ..] => self.at += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
                [b'/', b'*', body @ ..] => match memchr::memmem::find(body, b"*/") {
                    Some(length) => self.at += length + 4,
                    None => {
                        self.open_comment = Some(Span::new(self.base + self.at, self.base + self.at + 2));
                        self.at = self.text.len();
                    }
                },
                _ => return,
            }
        }
    }

    /// Moves past the end of this line, and gives what was left of it.
    pub fn skip_line(&mut self) -> &'t [u8] {
        let start = self.at;
        loop {
            self.at += memchr::memchr3(b'\n', b'\r', b'/', self.rest()).unwrap_or(self.rest().len());
            match self.rest() {
                [b'/', b'/' | b'*', ..] => self.skip_comments(),
                [b'/', ..] => self.at += 1,
                rest => {
                    let line = &self.text[start..self.at];
                    self.at += if rest.starts_with(b"\r\n") { 2 } else { rest.len().min(1) };
                    return line;
                }
            }
        }
    }

    /// From the start of a line, moves to the next `#` that opens one, or to the end.
    pub fn skip_to_directive(&mut self) {
        loop {
            self.skip_blanks();
            if let [] | [b'#', ..] = self.rest() {
                return;
            }
            self.skip_line();
        }
    }

    #[inline]
    pub fn next(&mut self, symbols: &mut Symbols<'_>) -> Token {
        let before = self.at;
        self.skip_blanks();
        let start = self.at;
        let kind = match self.rest() {
            [] => TokenKind::End,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                self.skip_while(continues_name);
                TokenKind::Name(symbols.intern(&self.text[start..self.at]))
            }
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                self.skip_number();
                TokenKind::Number(symbols.intern(&self.text[start..self.at]))
            }
            rest @ [b'\n' | b'\r', ..] => {
                self.at += if rest.starts_with(b"\r\n") { 2 } else { 1 };
                TokenKind::Newline
            }
            rest @ [b'"', ..] if string_length(rest) > 0 => {
                self.at += string_length(rest);
                TokenKind::Text(symbols.intern(&self.text[start..self.at]))
            }
            rest => match punctuation(rest) {
                Some(punct) => {
                    self.at += punct.text().len();
                    TokenKind::Punct(punct)
                }
                None => {
                    let chunk = rest[..rest.len().min(4)].utf8_chunks().next();
                    let character = chunk.and_then(|chunk| chunk.valid().chars().next());
                    self.at += character.map_or(1, char::len_utf8);
                    let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
                    TokenKind::Stray(symbols.intern(character.encode_utf8(&mut [0; 4]).as_bytes()))
                }
            },
        };
        Token {
            kind,
            span: Span::new(self.base + start, self.base + self.at),
            after_space: start > before,
            frozen: false,
        }
    }

    /// Takes any letters too, so that `1x` is one bad number and not two tokens.
    fn skip_number(&mut self) {
        if let [b'0', b'x' | b'X', ..] = self.rest() {
            return self.skip_while(continues_name);
        }
        self.skip_while(|byte| byte.is_ascii_digit());
        if let [b'.', ..] = self.rest() {
            self.at += 1;
            self.skip_while(|byte| byte.is_ascii_digit());
        }
        if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = self.rest() {
            self.at += 2;
        }
        self.skip_while(continues_name);
    }
}

/// The bytes of the string that opens `text`, or zero if it does not end on this line.
fn string_length(text: &[u8]) -> usize {
    const LONGEST: usize = 1024;
    let mut at = 1;
    while at < LONGEST {
        at += match text[at..] {
            [b'"', ..] => return at + 1,
            [] | [b'\n' | b'\r', ..] => return 0,
            [b'\\', b'"' | b'\\', ..] => 2,
            _ => 1,
        };
    }
    0
}

fn punctuation(text: &[u8]) -> Option<Punct> {
    use Punct::*;
    Some(match text {
        [b'<', b'<', b'=', ..] => ShiftLeftAssign,
        [b'>', b'>', b'=', ..] => ShiftRightAssign,
        [b'<', b'<', ..] => ShiftLeft,
        [b'>', b'>', ..] => ShiftRight,
        [b'+', b'+', ..] => Increment,
        [b'-', b'-', ..] => Decrement,
        [b'&', b'&', ..] => And,
        [b'|', b'|', ..] => Or,
        [b'^', b'^', ..] => Xor,
        [b'#', b'#', ..] => Paste,
        [b'<', b'=', ..] => LessEqual,
        [b'>', b'=', ..] => GreaterEqual,
        [b'=', b'=', ..] => Equal,
        [b'!', b'=', ..] => NotEqual,
        [b'+', b'=', ..] => PlusAssign,
        [b'-', b'=', ..] => MinusAssign,
        [b'*', b'=', ..] => StarAssign,
        [b'/', b'=', ..] => SlashAssign,
        [b'%', b'=', ..] => PercentAssign,
        [b'&', b'=', ..] => AmpersandAssign,
        [b'|', b'=', ..] => BarAssign,
        [b'^', b'=', ..] => CaretAssign,
        [b'(', ..] => LeftParen,
        [b')', ..] => RightParen,
        [b'[', ..] => LeftBracket,
        [b']', ..] => RightBracket,
        [b'{', ..] => LeftBrace,
        [b'}', ..] => RightBrace,
        [b'.', ..] => Dot,
        [b',', ..] => Comma,
        [b':', ..] => Colon,
        [b';', ..] => Semicolon,
        [b'?', ..] => Question,
        [b'#', ..] => Hash,
        [b'+', ..] => Plus,
        [b'-', ..] => Minus,
        [b'*', ..] => Star,
        [b'/', ..] => Slash,
        [b'%', ..] => Percent,
        [b'!', ..] => Bang,
        [b'~', ..] => Tilde,
        [b'<', ..] => Less,
        [b'>', ..] => Greater,
        [b'&', ..] => Ampersand,
        [b'|', ..] => Bar,
        [b'^', ..] => Caret,
        [b'=', ..] => Assign,
        _ => return None,
    })
}
