//! Shortens printed text. The printer spaces its text and wraps every operation, and naga's time goes by characters and
//! tokens.
//!
//! ```glsl
//! a = ((b * c) - (d + (-e)));   // becomes   a=b*c-(d+-e);
//! ```

use smallvec::SmallVec;

use self::Precedence::*;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[rustfmt::skip]
enum Precedence {
    Separator, Conditional, Or, Xor, And, BitOr, BitXor, BitAnd, Equality, Comparison, Shift, Sum, Product, Prefix,
    Postfix, NoOperator,
}

/// The precedence and the length of the token that follows an operand.
fn operator_after_operand(text: &[u8]) -> (Precedence, usize) {
    match text {
        [b'+', b'+', ..] | [b'-', b'-', ..] => (Postfix, 2),
        [b'.' | b'[', ..] => (Postfix, 1),
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => (Separator, 3),
        [b'<', b'<', ..] | [b'>', b'>', ..] => (Shift, 2),
        [b'<' | b'>', b'=', ..] => (Comparison, 2),
        [b'<' | b'>', ..] => (Comparison, 1),
        [b'=' | b'!', b'=', ..] => (Equality, 2),
        [_, b'=', ..] => (Separator, 2),
        [b'*' | b'/' | b'%', ..] => (Product, 1),
        [b'+' | b'-', ..] => (Sum, 1),
        [b'&', b'&', ..] => (And, 2),
        [b'^', b'^', ..] => (Xor, 2),
        [b'|', b'|', ..] => (Or, 2),
        [b'&', ..] => (BitAnd, 1),
        [b'^', ..] => (BitXor, 1),
        [b'|', ..] => (BitOr, 1),
        [b'?' | b':', ..] => (Conditional, 1),
        _ => (Separator, 1),
    }
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// An open parenthesis or bracket.
struct Group {
    at: usize,
    /// Of the operator on its left. `None` for a call, a subscript or a condition, which must stay.
    left: Option<Precedence>,
    /// Of the loosest operator around it, so far.
    outer: Precedence,
}

/// Blanks out the parentheses that precedence makes needless. `text` is whole statements, with no macro or comment.
pub(super) fn blank_parentheses(text: &mut [u8]) {
    let mut groups = SmallVec::<[Group; 16]>::new();
    // `left` is `None` after an operand.
    let (mut at, mut left, mut loosest) = (0, Some(Separator), NoOperator);
    while let Some(&byte) = text.get(at) {
        let mut length = 1;
        match byte {
            b' ' | b'\n' => {}
            b'(' | b'[' => {
                groups.push(Group { at, left, outer: loosest });
                (left, loosest) = (Some(Separator), NoOperator);
            }
            b')' | b']' => {
                let Some(group) = groups.pop() else { return };
                let right = operator_after_operand(text[at + 1..].trim_ascii_start()).0;
                // Operators of one level go from left to right, but for the conditional.
                let needless = group.left.is_some_and(|left| loosest > left)
                    && (loosest > right || (loosest == right && right != Conditional));
                if needless {
                    (text[group.at], text[at]) = (b' ', b' ');
                }
                (left, loosest) = (None, if needless { group.outer.min(loosest) } else { group.outer });
            }
            _ if is_word(byte) || byte == b'.' => {
                length = text[at..].iter().take_while(|&&byte| is_word(byte) || byte == b'.').count();
                left = (&text[at..at + length] == b"return").then_some(Separator);
            }
            b'-' | b'+' | b'!' | b'~' if left.is_some() => (left, loosest) = (Some(Prefix), loosest.min(Prefix)),
            _ => {
                let precedence;
                (precedence, length) = operator_after_operand(&text[at..]);
                (left, loosest) = ((precedence != Postfix).then_some(precedence), loosest.min(precedence));
            }
        }
        at += length;
    }
}

/// Appends `text` without its comments, and with only the blanks that keep two tokens apart. Directives stay whole.
pub(super) fn push_without_blanks(out: &mut String, text: &[u8]) {
    out.reserve(text.len());
    let (mut at, mut last, mut after_blank) = (0, b';', false);
    let line_from = |at: usize| text[at..].split(|&byte| byte == b'\n').next().unwrap_or_default();
    while let Some(&byte) = text.get(at) {
        match byte {
            b' ' | b'\n' | b'\r' => after_blank = true,
            b'/' if text.get(at + 1) == Some(&b'/') => at += line_from(at).len() - 1,
            b'#' => {
                let line = line_from(at);
                out.extend(["\n", &String::from_utf8_lossy(line), "\n"]);
                (at, last) = (at + line.len(), b'\n');
            }
            _ => {
                if after_blank
                    && if is_word(byte) { is_word(last) } else { byte == last && matches!(byte, b'+' | b'-') }
                {
                    out.push(' ');
                }
                out.push(char::from(byte));
                (last, after_blank) = (byte, false);
            }
        }
        at += 1;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn compact(text: &str) -> String {
        let (mut bytes, mut out) = (text.as_bytes().to_vec(), String::new());
        blank_parentheses(&mut bytes);
        push_without_blanks(&mut out, &bytes);
        out
    }

    #[test]
    fn parentheses_stay_where_they_mean_something() {
        for (printed, short) in [
            ("a = ((b * c) - (d + (-e)));", "a=b*c-(d+-e);"),
            ("a = (((b - c) - d) - (e - f));", "a=b-c-d-(e-f);"),
            ("a = (((b + c)) * d);", "a=(b+c)*d;"),
            ("a = (b - (-c)) + (-(-d)) + (-(e * f));", "a=b- -c+-(-d)+-(e*f);"),
            ("a = f((b + c), (d * e).x, (-g)[(i - 1)]);", "a=f(b+c,(d*e).x,(-g)[i-1]);"),
            ("if (!(a < (b << 1u))) { return (a | (b & c)); }", "if(!(a<b<<1u)){return a|b&c;}"),
            ("a = ((b ? c : d) ? (e + f) : (g ? h : i));", "a=(b?c:d)?e+f:(g?h:i);"),
            ("a = ((b & c) == (d != e));", "a=(b&c)==(d!=e);"),
            (
                "for (int i = 0; i < 2; i++) { int[2] t = int[2](1, (-2)); }",
                "for(int i=0;i<2;i++){int[2]t=int[2](1,-2);}",
            ),
            ("a = (b * (-1e-7)) / (1e-7);", "a=b*(-1e-7)/(1e-7);"),
        ] {
            assert_eq!(compact(printed), short);
        }
    }

    /// A text and its type.
    type Typed = (String, &'static str);

    fn cast((text, from): Typed, to: &str) -> String {
        if from == to { text } else { format!("{to}({text})") }
    }

    /// Each operation is wrapped, as the printer has it.
    fn expression() -> impl Strategy<Value = Typed> {
        let one_of = |texts: &'static str| prop::sample::select(texts.split(' ').collect::<Vec<_>>());
        one_of("a b c.x").prop_map(|name| (name.to_owned(), "int")).prop_recursive(5, 48, 3, move |inner| {
            let binary = |operators, takes, gives| {
                (inner.clone(), one_of(operators), inner.clone())
                    .prop_map(move |(a, op, b)| (format!("({} {op} {})", cast(a, takes), cast(b, takes)), gives))
            };
            let unary = |operators, ty| {
                (one_of(operators), inner.clone()).prop_map(move |(op, a)| (format!("({op}{})", cast(a, ty)), ty))
            };
            prop_oneof![
                6 => binary("* / % + - << >> & ^ |", "int", "int"),
                2 => binary("< > <= >= == !=", "int", "bool"),
                2 => binary("&& || == !=", "bool", "bool"),
                1 => unary("- ~", "int"),
                1 => unary("!", "bool"),
                2 => [inner.clone(), inner.clone(), inner.clone()]
                    .prop_map(|[a, b, c]| (format!("({} ? {} : {})", cast(a, "bool"), b.0, cast(c, b.1)), b.1)),
                1 => inner.prop_map(|a| (format!("(-c)[{}]", cast(a, "int")), "int")),
            ]
        })
    }

    fn meaning(function: &str) -> String {
        let text = format!("int a; int b; ivec2 c; {function}");
        let module = naga::front::glsl::Frontend::default().parse(&naga::ShaderStage::Fragment.into(), &text);
        let module = module.unwrap_or_else(|error| panic!("{text}: {error}"));
        module.functions.iter().map(|(_, function)| format!("{:?}", function.expressions)).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { failure_persistence: None, rng_seed: prop::test_runner::RngSeed::Fixed(0x5eed), ..ProptestConfig::default() })]

        #[test]
        fn naga_reads_the_same_expression(value in expression()) {
            let printed = format!("void main() {{ a = {}; }}", cast(value, "int"));
            prop_assert_eq!(meaning(&compact(&printed)), meaning(&printed));
        }
    }

    #[test]
    fn comments_go_and_directives_keep_their_lines() {
        let mut out = String::new();
        push_without_blanks(&mut out, b"int a; // b #\n#define C (1)\nint // d\ne;\n");
        assert_eq!(out, "int a;\n#define C (1)\nint e;");
    }
}
