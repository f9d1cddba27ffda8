//! Doubles, 64-bit integers and 16-bit floats: each operation gives on the GPU what the compiler folds it to.

use glshade::ShaderType::{Compute, Vertex};
use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{Context, DiagnosticKind, Double, shader_test};

use crate::support::*;

/// The inputs: a type, and a value. `N` is each size in turn, and a scalar is made of a value's first component.
const INPUTS: [(&str, &str, &str); 12] = [
    ("a", "dvecN", "dvec4(1.0000000001lf, -2.75, 3e9, 0.1lf)"),
    ("b", "dvecN", "dvec4(0.3lf, 1.5, -7.25, 1e-3lf)"),
    ("d", "double", "dvec4(0.6lf)"),
    ("m", "dmatN", "dmat4(2, 0.1lf, 0, 1, 0.5, 3, 1, 0, 1, -1, 4, 0.25, 0, 2, 1, 5)"),
    ("h", "f16vecN", "vec4(0.5, -1.25, 2, 0.75)"),
    ("s", "float16_t", "vec4(0.25)"),
    ("k", "f16matN", "mat4(2, 0.5, 0, 1, 0.5, 3, 1, 0, 1, -1, 4, 0.25, 0, 2, 1, 5)"),
    ("i", "i64vecN", "i64vec4(-9007199254740993l, 77, 1l << 40, -5)"),
    ("j", "i64vecN", "i64vec4(3, -10, 5000000000l, -1)"),
    ("u", "u64vecN", "u64vec4(0xFEDCBA9876543210ul, 9, 1ul << 33, 0)"),
    ("n", "ivecN", "ivec4(3, 40, 0, 17)"),
    ("t", "bvecN", "bvec4(true, false, true, false)"),
];

/// Each is a vector of doubles, or converts to one.
const REALS: &str = "a + b; a - d; d * a; a / b; -a; abs(a); sign(a); floor(a); ceil(a); trunc(a); roundEven(a); fract(b);
    sqrt(abs(a)); inversesqrt(abs(a)); mod(b, d); mod(b, abs(b) + d); min(a, d); max(a, b); clamp(a, -d, d); clamp(a, -abs(b), abs(b));
    mix(a, b, d); mix(a, b, b); mix(a, b, t); step(d, a); step(b, a); smoothstep(0.0, d + 1.0, b); smoothstep(b - 1.0, b + d, b);
    fma(a, b, b); ldexp(b, n); length(a); distance(a, b); dot(a, b); normalize(b); reflect(a, normalize(b)); faceforward(a, b, b);
    refract(normalize(a), normalize(b), d); length(d); normalize(d); reflect(d, 1.0); refract(d, -1.0, d); dot(d, d); isnan(a); isinf(a * 1e305lf);
    lessThan(a, b); notEqual(a, b); a != b; m == m; bvecN(a); vecN(a); ivecN(b); uvecN(abs(b)); dvecN(n); dvecN(t);
    m * a; a * m; (m * m)[1]; (m + d)[0]; (d - m)[1]; (m / (m + 9.0))[1]; (d / (m + 9.0))[0]; (m / d)[1]; (-m)[0]; transpose(m)[1];
    inverse(m)[1]; determinant(m); outerProduct(a, b)[1]; matrixCompMult(m, m)[0]; dmatN(d)[1]; dmatN(matN(m))[0];
    dmat4(m)[3].w; dmat2x3(m)[1].y; dmat2(a.xy, d, 1)[1].x; unpackDouble2x32(d).x; packDouble2x32(uvec2(n.x, 0x40000000));
    dvecN(i); dvecN(u); vecN(j); int64BitsToDouble(doubleBitsToInt64(a) + 1l)";

/// Each is a vector of 64-bit integers, or converts to one.
const LONGS: &str = "i + j; i - j.x; 3l * i; i * j; i / j; i % j; i % 7l; u / 10ul; u % 1000ul; -i; -u; ~i; i & j; i | 6l; u ^ u.x;
    i << n; i >> n; u >> n.x; u << 3u; i >> i64vecN(n); n << i64vecN(1); abs(i); sign(i); min(i, j); max(u, 10ul); clamp(i, -9l, 99l);
    mix(i, j, t); lessThan(i, j); greaterThanEqual(u, u64vecN(j)); notEqual(i, j); i == j; i != j; i.x < j.x; u.x > u.y; bvecN(u);
    ivecN(i); uvecN(u); i64vecN(-n); u64vecN(uvecN(-n)); i64vecN(t); u64vecN(i); i64vecN(vecN(n) * -1e12); (t.x ? i : j).yx.x;
    unpackInt2x32(i.x).y; packUint2x32(uvec2(n.xy)); i64vec3(n.x, i.y, t.x).z";

/// Each is a vector of 16-bit floats, or converts to one.
const HALVES: &str = "h + s; h * h; s / h; -h; abs(h); floor(h); sin(h); pow(abs(h), h); mod(h, s + 0.5hf); clamp(h, -s, s); mix(h, -h, s);
    mix(h, -h, t); step(s, h); fma(h, h, h); ldexp(h, n & 1); length(h); dot(h, h); normalize(h); reflect(s, 1.0hf); isnan(h); lessThan(h, -h);
    h != -h; k == k; k * h; h * k; (k * k)[1]; (k + s)[0]; (k / (k + 9.0hf))[1]; (-k)[0]; transpose(k)[1]; inverse(k)[1]; transpose(inverse(k))[0];
    determinant(k); outerProduct(h, h)[1]; matrixCompMult(k, k)[0]; matN(k)[1]; f16matN(s)[1]; ivecN(h); uvecN(abs(h)); bvecN(h);
    f16vecN(n); f16vecN(t); unpackFloat2x16(packFloat2x16(h.xy)).y";

/// The expressions whose two values differ. `differs` is GLSL that compares `folded` and `computed`.
fn mismatches(gl: &Context, expressions: &str, ty: &str, differs: &str, size: char) -> Vec<String> {
    let expressions: Vec<&str> = expressions.split(';').map(str::trim).collect();
    // Only Vulkan's dialect has 16-bit floats, and it has no loose uniforms.
    let (extension, storage, absent) = match ty {
        "f16vecN" => ("GL_EXT_shader_explicit_arithmetic_types", "", "abdm"),
        "dvecN" => ("GL_ARB_gpu_shader_int64", "uniform", "hsk"),
        _ => ("GL_ARB_gpu_shader_int64", "uniform", "abdmhsk"),
    };
    let inputs = INPUTS.iter().filter(|input| !absent.contains(input.0));
    let declare = |qualifier| -> String {
        inputs.clone().map(|(name, ty, value)| format!("{qualifier} {ty} {name} = {ty}({value});\n")).collect()
    };
    let check = |(at, text)| {
        format!(
            "{{ {ty} computed = {ty}({text}); {{ {} const {ty} folded = {ty}({text}); same[{at}] = uint(!({differs})); }} }}\n",
            declare("const")
        )
    };
    let source = format!(
        "#version 450\n#extension {extension} : require\nlayout(local_size_x = 1) in;
        layout(std430, binding = 0) buffer B {{ uint same[]; }};\n{}void main() {{\n{}}}",
        declare(storage),
        expressions.iter().enumerate().map(check).collect::<String>()
    );
    use_stages(gl, &[(Compute, &source.replace('N', &size.to_string()))]);
    let results = buffer(gl, Usage::STORAGE | Usage::COPY_SRC, &vec![0_u32; expressions.len()]);
    gl.bind_storage_buffer(0, results.slice(..)).unwrap();
    gl.submit(|encoder| gl.dispatch_compute(encoder, [1; 3])).unwrap();
    words(gl, &results)
        .into_iter()
        .zip(expressions)
        .filter(|(same, _)| *same != 1)
        .map(|(_, text)| text.to_owned())
        .collect()
}

#[test]
fn doubles_compute_what_they_fold_to() {
    for size in ['2', '3', '4'] {
        let differs = "!all(lessThanEqual(abs(folded - computed), 1e-13lf * (abs(folded) + 1.0)))";
        assert_eq!(mismatches(&gpu(), REALS, "dvecN", differs, size), [""; 0], "size {size}");
    }
}

#[test]
fn long_integers_compute_what_they_fold_to() {
    for size in ['2', '4'] {
        assert_eq!(mismatches(&gpu(), LONGS, "i64vecN", "folded != computed", size), [""; 0], "size {size}");
    }
}

#[test]
fn halves_compute_what_they_fold_to() {
    for size in ['2', '3', '4'] {
        let differs = "!all(lessThanEqual(abs(vecN(folded) - computed), 0.01 * (abs(vecN(folded)) + 1.0)))";
        assert_eq!(mismatches(&gpu(), HALVES, "f16vecN", differs, size), [""; 0], "size {size}");
    }
    let split = "#version 450\n#extension GL_AMD_gpu_shader_half_float : require\nlayout(location = 0) in vec2 given;
        void main() { f16vec2 whole; ivec2 exponent; gl_Position = vec4(modf(f16vec2(given), whole), frexp(whole, exponent)); }";
    assert_eq!(diagnostics(Vertex, split), []);
}

#[test]
fn they_pass_through_attributes_blocks_and_stages() {
    let text = include_str!("wide.shader_test");
    let (direct, rest) = text.split_once("[geometry shader]").unwrap();
    let direct = direct.replace("Early", "Late") + &rest[rest.find("[fragment shader]").unwrap()..];
    for text in [text, &direct] {
        shader_test::run(&gpu(), "wide", text).assert_passed();
    }
}

#[test]
fn uniforms_keep_all_their_bits() {
    let gl = gpu();
    let source = "#version 450\n#extension GL_ARB_gpu_shader_int64 : require\nuniform dmat2x3 m; uniform i64vec3 l[2]; uniform float f;
        void main() { gl_Position = vec4(m[1] + l[1], f); }";
    let program = use_stages(&gl, &[(Vertex, source)]);
    let location = |name| gl.get_uniform_location(program, name).unwrap().unwrap();
    gl.uniform_matrix_2x3_f64_slice(location("m"), true, &[0.1, 0.2, 0.3, 0.4, 0.5, 0.6]).unwrap();
    assert_eq!(gl.get_uniform::<Double>(program, location("m")).unwrap(), [0.1, 0.3, 0.5, 0.2, 0.4, 0.6].map(Double));
    gl.set_uniform(program, "l[1]", [i64::MIN + 1, -1, i64::MAX]).unwrap();
    assert_eq!(gl.get_uniform::<i64>(program, location("l[1]")).unwrap(), [i64::MIN + 1, -1, i64::MAX]);
    assert!(gl.set_uniform(program, "f", Double(1.0)).is_err() && gl.set_uniform(program, "m", [1.0; 6]).is_err());
}

#[test]
fn a_device_without_them_names_the_one_feature() {
    let gl = gpu_with_limits(wgpu::Limits::default());
    for (ty, feature) in [("double", "SHADER_F64"), ("int64_t", "SHADER_INT64")] {
        let source = format!(
            "#version 450\n#extension GL_ARB_gpu_shader_int64 : require\nuniform {ty} a; void main() {{ gl_Position = vec4(a * a); }}"
        );
        let found = gl.get_shader_diagnostics(compiled(&gl, Vertex, source)).unwrap();
        assert!(
            found[0].kind == DiagnosticKind::Unsupported && found[0].message.contains(&format!("needs {feature},")),
            "{found:?}"
        );
    }
}
