//! The bytes and counts of transform feedback, here and on Mesa's OpenGL.

use std::ffi::CStr;

use glow::HasContext;
use glshade::{FeedbackMode, gl};

use super::draws::{bind_buffer, bind_target, use_program, with_mesa};
use super::egl::Mesa;
use crate::c_library::call_with;
use crate::feedback::cases::{self, Captured, Case, INDICES, MARGIN, UNTOUCHED};
use crate::support::gpu;

const COUNTS: [u32; 2] = [glow::TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, glow::PRIMITIVES_GENERATED];

/// # Safety
///
/// Mesa's context is current.
unsafe fn run(mesa: &Mesa, gl: &glow::Context, case: &Case) -> Captured {
    let (load, point) = (|name: &CStr| mesa.address(name), glow::TRANSFORM_FEEDBACK_BUFFER);
    let sources: Vec<_> = case.stages.iter().map(|(kind, source)| (kind.to_gl(), source.as_str())).collect();
    let mode = if case.mode == FeedbackMode::Separate { gl::SEPARATE_ATTRIBS } else { gl::INTERLEAVED_ATTRIBS };
    // SAFETY: as promised.
    let (buffers, queries) = unsafe {
        use_program(gl, &sources, |program| gl.transform_feedback_varyings(program, case.names, mode));
        bind_target(gl, [1, 1], 1);
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        bind_buffer(gl, glow::ELEMENT_ARRAY_BUFFER, &INDICES);
        gl.enable(glow::PRIMITIVE_RESTART_FIXED_INDEX);
        gl.enable(glow::RASTERIZER_DISCARD);
        let buffers: [_; 4] = std::array::from_fn(|binding| {
            let buffer = bind_buffer(gl, point, &vec![UNTOUCHED; case.room[binding] + 2 * MARGIN]);
            gl.bind_buffer_range(point, binding as u32, buffer, 4 * MARGIN as i32, 4 * case.room[binding] as i32);
            (buffer, case.room[binding] + 2 * MARGIN)
        });
        (buffers, Vec::from_iter((0..case.streams).map(|_| COUNTS.map(|_| gl.create_query().unwrap()))))
    };
    let each_query =
        || queries.iter().zip(0_u32..).flat_map(|(pair, stream)| [0, 1].map(|at| (COUNTS[at], stream, pair[at])));
    for (count, stream, query) in each_query() {
        call_with!(load, glBeginQueryIndexed(count, stream, query.0.get()) -> ());
    }
    // SAFETY: as promised.
    unsafe {
        gl.begin_transform_feedback(case.captured as u32);
        for (mode, range, instances) in case.draws.clone() {
            let (mode, first, count, instances) =
                (mode as u32, range.start as i32, range.len() as i32, instances as i32);
            match case.indexed {
                true => gl.draw_elements_instanced(mode, count, glow::UNSIGNED_INT, 4 * first, instances),
                false => gl.draw_arrays_instanced(mode, first, count, instances),
            }
        }
        gl.end_transform_feedback();
    }
    for (count, stream, _) in each_query() {
        call_with!(load, glEndQueryIndexed(count, stream) -> ());
    }
    // SAFETY: as promised.
    unsafe {
        let buffers = buffers.map(|(buffer, length)| {
            let mut words = vec![0_u32; length];
            gl.bind_buffer(point, buffer);
            gl.get_buffer_sub_data(point, 0, bytemuck::cast_slice_mut(&mut words));
            words
        });
        let counts = queries.iter().map(|pair| pair.map(|query| gl.get_query_parameter_u32(query, glow::QUERY_RESULT)));
        let captured = Captured { buffers, counts: counts.collect() };
        assert_eq!(gl.get_error(), glow::NO_ERROR, "{}", case.name);
        captured
    }
}

#[test]
#[ignore = "needs Mesa's EGL"]
fn transform_feedback_captures_mesas_bytes() {
    let (ours, mut faults) = (gpu(), Vec::new());
    for case in cases::all() {
        let captured = case.run(&ours);
        assert!(captured.counts[0][0] > 0, "{}", case.name);
        with_mesa(|mesa, gl| {
            // SAFETY: `with_mesa` keeps the context current.
            let theirs = unsafe { run(mesa, gl, &case) };
            if captured.counts != theirs.counts {
                faults.push(format!("{}: counts {:?}, not {:?}", case.name, captured.counts, theirs.counts));
            }
            for (binding, (ours, theirs)) in captured.buffers.iter().zip(&theirs.buffers).enumerate() {
                if let Some(at) = ours.iter().zip(theirs).position(|(a, b)| a != b) {
                    let [ours, theirs] = [ours, theirs].map(|words| &words[at..words.len().min(at + 12)]);
                    faults
                        .push(format!("{}: buffer {binding} from word {at} has {ours:x?}, not {theirs:x?}", case.name));
                }
            }
        });
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
