//! A generated expression has the same value whether the compiler folds it or the GPU computes it.

use glshade::ShaderType;
use glshade::wgpu::BufferUsages as Usage;
use proptest::prelude::*;

use crate::support::*;

/// In the templates, `I`, `U`, `F` and `B` are operands of type `ivec2`, `uvec2`, `vec2` and `bool`. Each keeps its
/// result defined and, for floats, exact, so the two values must have the same bits.
const TEMPLATES: [(char, &[&str]); 4] = [
    (
        'I',
        &[
            "(I + I)",
            "(I * I)",
            "(I - I.y)",
            "(-I)",
            "(~I)",
            "(I ^ I)",
            "(I >> (I & 31))",
            "min(I, I)",
            "sign(I)",
            "ivec2(U)",
            "ivec2(F)",
            "(B ? I : I)",
            "((I & 1023) / ((I & 7) + 1))",
            "bitfieldExtract(I, 3, 9)",
            "findMSB(I)",
            "findLSB(U)",
            "bitCount(U)",
            "I.yx",
            "ivec2(B, I)",
        ],
    ),
    (
        'U',
        &[
            "(U + U)",
            "(U * U)",
            "(-U)",
            "(U | U)",
            "(U << (U.x & 31u))",
            "(U % (U | 1u))",
            "(U / (U.x | 1u))",
            "max(U, U)",
            "uvec2(I)",
            "bitfieldInsert(U, U, 5, 11)",
            "bitfieldReverse(U)",
            "mix(U, U, lessThan(I, I))",
            "uvec2[](U, U)[int(B)]",
        ],
    ),
    (
        'F',
        &[
            "(vec2(I & 63) * 0.25 - 8.0)",
            "floor(F)",
            "fract(F)",
            "roundEven(F)",
            "trunc(F)",
            "abs(F)",
            "step(F, F)",
            "clamp(F, -2.0, 3.0)",
            "mod(F + F, 4.0)",
            "mod(floor(F) * mat2(floor(F), F), 8.0)",
            "mod(transpose(outerProduct(ceil(F), F))[1], 8.0)",
            "vec2(mod(dot(ceil(F), F), 8.0))",
            "mix(F, F, float(B))",
        ],
    ),
    (
        'B',
        &[
            "(B && B)",
            "(B ^^ B)",
            "(!B || B)",
            "(I == I)",
            "(F.x < F.y)",
            "(U.x >= U.y)",
            "any(equal(F, F))",
            "bool(I.x)",
        ],
    ),
];

/// The operands are written `@(…)`, to be replaced by a literal or by a value that is known only at run time.
fn expression(ty: char, depth: u32, choices: &mut impl Iterator<Item = u32>) -> String {
    let choice = choices.next().unwrap_or(0);
    if depth == 0 {
        return match ty {
            'I' => format!("ivec2(@({choice}u), int(@({}u)) - 8)", choice % 17),
            'U' => format!("uvec2(@({}u), @({choice}u))", choice % 40),
            'F' => format!("(vec2(@({}u), @({}u)) * 0.25 - 4.0)", choice % 32, choice / 32 % 32),
            _ => format!("bool(@({}u))", choice % 2),
        };
    }
    let templates = TEMPLATES.iter().find(|entry| entry.0 == ty).unwrap().1;
    let letters: Vec<char> = format!(" {} ", templates[choice as usize % templates.len()]).chars().collect();
    let is_operand = |near: &[char]| "IUFB".contains(near[1]) && !near[0].is_alphabetic() && !near[2].is_alphabetic();
    letters
        .windows(3)
        .map(|near| if is_operand(near) { expression(near[1], depth - 1, choices) } else { near[1].to_string() })
        .collect()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn folded_constants_equal_computed_values(choices in prop::collection::vec(any::<u32>(), 600)) {
        let mut choices = choices.into_iter();
        let expressions: Vec<String> = "IUFBIUFF".chars().map(|ty| {
            let text = expression(ty, 3, &mut choices);
            // Adding 1 takes the sign off a zero.
            if ty == 'F' { format!("floatBitsToUint({text} + 1.0)") } else { format!("uvec2({text})") }
        }).collect();
        let body: String = expressions.iter().enumerate().map(|(at, text)| {
            format!("const uvec2 c{at} = {}; pairs[{at}] = uvec4(c{at}, {});\n", text.replace('@', ""), text.replace('@', "at_run_time"))
        }).collect();
        let source = format!("#version 450\nlayout(local_size_x = 1) in; uniform uint zero; layout(std430) buffer B {{ uvec4 pairs[]; }};
            uint at_run_time(uint value) {{ return value + zero; }}\nvoid main() {{ {body} }}");
        let gl = gpu();
        use_stages(&gl, &[(ShaderType::Compute, &source)]);
        // The two halves of each pair start out different, so a shader that does not run fails.
        let results = buffer(&gl, Usage::STORAGE | Usage::COPY_SRC, &(0..32).collect::<Vec<u32>>());
        gl.bind_storage_buffer(0, results.slice(..)).unwrap();
        gl.submit(|encoder| gl.dispatch_compute(encoder, [1; 3])).unwrap();
        for (pair, text) in words(&gl, &results).chunks(4).zip(&expressions) {
            prop_assert_eq!(&pair[..2], &pair[2..], "{}", text);
        }
    }
}
