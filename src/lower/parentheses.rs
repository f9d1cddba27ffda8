//! The printer wraps every operation, and naga descends through all its precedence levels for each pair.

use smallvec::SmallVec;

/// Blanks out the parentheses around a whole argument, subscript or assigned value. Offsets stay as they are.
pub(super) fn blank_redundant(text: String) -> String {
    let mut bytes = text.into_bytes();
    let mut open = SmallVec::<[Option<usize>; 32]>::new();
    for at in 0..bytes.len() {
        if bytes[at] == b'(' {
            let starts_value = matches!(bytes[..at], [.., b'(' | b'['] | [.., b',', b' '] | [.., b' ', b'=', b' ']);
            open.push(starts_value.then_some(at));
        } else if bytes[at] == b')'
            && let Some(start) = open.pop().flatten()
            && matches!(bytes.get(at + 1), Some(b';' | b',' | b')' | b']'))
        {
            (bytes[start], bytes[at]) = (b' ', b' ');
        }
    }
    String::from_utf8(bytes).unwrap_or_default()
}

#[test]
fn only_parentheses_around_a_whole_value_go() {
    let blanked = blank_redundant("a = (f((b + c), (d * e).x) == (g[(i - 1)] - (-j)));".to_owned());
    assert_eq!(blanked, "a =  f( b + c , (d * e).x) == (g[ i - 1 ] - (-j)) ;");
}
