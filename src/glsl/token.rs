//! Tokens, as the preprocessor and the parser share them.

use super::symbol::{Symbol, Symbols};
use crate::diagnostic::Span;

macro_rules! punctuation {
    ($($name:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Punct { $($name),* }

        impl Punct {
            pub fn text(self) -> &'static str {
                match self { $(Self::$name => $text),* }
            }
        }
    };
}

punctuation! {
    LeftParen "(" RightParen ")" LeftBracket "[" RightBracket "]" LeftBrace "{" RightBrace "}"
    Dot "." Comma "," Colon ":" Semicolon ";" Question "?" Hash "#" Paste "##"
    Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Bang "!" Tilde "~" Increment "++" Decrement "--"
    Less "<" Greater ">" LessEqual "<=" GreaterEqual ">=" Equal "==" NotEqual "!="
    Ampersand "&" Bar "|" Caret "^" And "&&" Or "||" Xor "^^" ShiftLeft "<<" ShiftRight ">>"
    Assign "=" PlusAssign "+=" MinusAssign "-=" StarAssign "*=" SlashAssign "/=" PercentAssign "%="
    AmpersandAssign "&=" BarAssign "|=" CaretAssign "^=" ShiftLeftAssign "<<=" ShiftRightAssign ">>="
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Name(Symbol),
    Number(Symbol),
    Punct(Punct),
    /// Text in double quotes, with them. Only `#line` and `debugPrintfEXT` take one.
    Text(Symbol),
    /// A character outside GLSL's set: an error only if it reaches the parser.
    Stray(Symbol),
    Newline,
    End,
}

/// A token as the parser reads it. A source can have millions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme {
    pub kind: TokenKind,
    pub span: Span,
}

impl Lexeme {
    pub fn is(&self, punct: Punct) -> bool {
        self.kind == TokenKind::Punct(punct)
    }
}

/// A token in the preprocessor.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub span: Span,
    pub after_space: bool,
    /// A macro's name that was met inside its own expansion, and so never expands.
    pub frozen: bool,
}

impl Token {
    pub fn is(&self, punct: Punct) -> bool {
        self.kind == TokenKind::Punct(punct)
    }
}

impl TokenKind {
    pub fn spelling<'a>(self, symbols: &Symbols<'a>) -> &'a str {
        match self {
            Self::Name(symbol) | Self::Number(symbol) | Self::Text(symbol) | Self::Stray(symbol) => {
                symbols.text(symbol)
            }
            Self::Punct(punct) => punct.text(),
            Self::Newline | Self::End => "",
        }
    }

    /// The token as an error message names it.
    pub fn describe(self, symbols: &Symbols<'_>) -> String {
        match self {
            Self::Newline => "the end of the line".to_owned(),
            Self::End => "the end of the source".to_owned(),
            Self::Text(_) => "a string".to_owned(),
            Self::Stray(symbol) => symbols.text(symbol).chars().map(describe_character).collect(),
            _ => format!("`{}`", self.spelling(symbols)),
        }
    }
}

/// Names the look-alikes that word processors and web pages put into pasted code.
fn describe_character(character: char) -> String {
    let code = u32::from(character);
    let name = match character {
        '\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}' => "a typographic quote",
        '\u{2212}' => "a typographic minus sign",
        '\u{2010}'..='\u{2015}' => "a typographic dash",
        '\u{a0}' | '\u{202f}' => "a no-break space",
        '\u{2000}'..='\u{200a}' | '\u{3000}' => "a typographic space",
        '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' => "a zero-width character",
        char::REPLACEMENT_CHARACTER => return "a byte that is neither ASCII nor UTF-8".to_owned(),
        _ if character.is_control() => "a control character",
        _ => return format!("the character `{character}` (U+{code:04X})"),
    };
    format!("{name} (U+{code:04X})")
}

/// The value of an integer literal without its suffix. A value past 64 bits saturates.
pub(super) fn integer_value(digits: &str) -> Option<u64> {
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', _, ..] => (digits, 8),
        _ => (digits, 10),
    };
    let valid = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
    valid.then(|| u64::from_str_radix(digits, radix).unwrap_or(u64::MAX))
}
