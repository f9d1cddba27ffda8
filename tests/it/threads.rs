//! Several threads, background compiles, a lost device, and memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::{Arc, Barrier};

use glshade::ShaderType::{Fragment, Vertex};
use glshade::{
    CompileOptions, Context, Draw, Error, IncludeResolver, IncludedFile, Offscreen, Primitive, Target, wgpu,
};

use crate::support::*;

/// Holds a compile in its `#include` from the first meeting at the barrier until the second.
#[derive(Debug)]
struct Held(Arc<Barrier>);

impl IncludeResolver for Held {
    fn resolve(&self, path: &str, _: Option<&str>) -> std::io::Result<IncludedFile> {
        self.0.wait();
        self.0.wait();
        Ok(IncludedFile::new(path, "void main() {}"))
    }
}

fn held_context() -> (Context, Arc<Barrier>) {
    let (gl, barrier) = (Context::without_device(), Arc::new(Barrier::new(2)));
    gl.set_compile_options(CompileOptions::default().with_includes(Held(barrier.clone())));
    (gl, barrier)
}

#[test]
fn a_long_compile_does_not_block_other_queries() {
    let (gl, barrier) = held_context();
    std::thread::scope(|scope| {
        let slow = scope.spawn(|| compiled(&gl, Fragment, "#include \"slow\""));
        barrier.wait();
        for context in [&gl, &gl.share()] {
            assert_eq!(context.get_shader_compile_status(compiled(context, Fragment, "void main() {}")), Ok(true));
            assert_eq!((context.is_shader(1_u32), context.current_program()), (true, None));
        }
        barrier.wait();
        assert_eq!(gl.get_shader_compile_status(slow.join().unwrap()), Ok(true));
    });
}

#[test]
fn a_completion_query_never_waits_and_a_status_query_does() {
    let (gl, barrier) = held_context();
    gl.max_shader_compiler_threads(2);
    let (shader, program) = (compiled(&gl, Fragment, "#include \"slow\""), gl.create_program().unwrap());
    gl.attach_shader(program, shader).unwrap();
    gl.link_program(program).unwrap();
    barrier.wait();
    assert_eq!(
        (gl.get_shader_completion_status(shader), gl.get_program_completion_status(program)),
        (Ok(false), Ok(false))
    );
    barrier.wait();
    assert_eq!(gl.get_program_link_status(program), Ok(true));
    assert_eq!(
        (gl.get_shader_completion_status(shader), gl.get_program_completion_status(program)),
        (Ok(true), Ok(true))
    );
}

#[test]
fn contexts_of_one_group_draw_from_several_threads() {
    let gl = gpu();
    std::thread::scope(|scope| {
        for shade in 1..=4 {
            let gl = gl.share();
            scope.spawn(move || {
                let program = use_pair(
                    &gl,
                    FULL_SCREEN,
                    "#version 330\nuniform int shade; out vec4 c; void main() { c = vec4(shade / 255.0); }",
                );
                for step in 0..20 {
                    gl.set_uniform(program, "shade", 50 * shade + step).unwrap();
                    assert_eq!(one_pixel(&gl), [(50 * shade + step) as u8; 4]);
                }
            });
        }
    });
}

#[test]
fn a_destroyed_device_gives_errors_and_text_stays_readable() {
    let gl = gpu_with_limits(wgpu::Limits::default());
    let source = "#extension GL_made_up : warn\nvoid main() { gl_FragColor = vec4(1); }";
    let program = use_pair(&gl, FULL_SCREEN, source);
    let shader = gl.get_attached_shaders(program).unwrap()[1];
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    let draw = || target.draw(&target.render_state(), &Draw::arrays(Primitive::Triangles, 0..3));
    draw().unwrap();
    gl.device().unwrap().destroy();
    assert_eq!(gl.link_program(program), Err(Error::DeviceLost));
    assert_eq!(gl.shader_module(shader), Err(Error::DeviceLost));
    assert_eq!((draw(), target.read_pixels()), (Err(Error::DeviceLost), Err(Error::DeviceLost)));
    assert_eq!(gl.get_shader_source(shader).unwrap(), source.as_bytes());
    assert!(
        gl.get_shader_info_log(shader).unwrap().contains("GL_made_up") && gl.get_program_link_status(program).unwrap()
    );
}

thread_local! {
    /// Bytes that this thread holds, and all that it has ever asked for.
    static HEAP: Cell<(isize, usize)> = const { Cell::new((0, 0)) };
}

struct Counting;

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP.set((HEAP.get().0 + layout.size() as isize, HEAP.get().1 + layout.size()));
        // SAFETY: the caller's promises are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HEAP.set((HEAP.get().0 - layout.size() as isize, HEAP.get().1));
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn ten_thousand_programs_leave_memory_flat() {
    let gl = gpu_with_limits(wgpu::Limits::default());
    let cycle = |numbers: std::ops::Range<u32>| {
        for number in numbers {
            let fragment = format!("void main() {{ gl_FragColor = vec4({number}); }}");
            gl.delete_program(
                gl.build_program(&[(Vertex, "void main() { gl_Position = gl_Vertex; }"), (Fragment, &fragment)])
                    .unwrap(),
            )
            .unwrap();
        }
        HEAP.get().0
    };
    let (warm, end) = (cycle(10_000..10_500), cycle(10_500..20_500));
    assert!(end - warm < 50_000, "grew by {} bytes", end - warm);
}

#[test]
fn the_same_source_is_compiled_once_in_a_share_group() {
    let gl = Context::without_device();
    let allocated_by = |gl: &Context| {
        let before = HEAP.get().1;
        compiled(gl, Vertex, FULL_SCREEN);
        HEAP.get().1 - before
    };
    let (first, again) = (allocated_by(&gl), allocated_by(&gl.share()));
    assert!(again * 20 < first, "{again} bytes against {first}");
    gl.set_compile_options(CompileOptions::default().with_define("uv", "1"));
    assert_eq!(
        gl.get_shader_compile_status(compiled(&gl, Vertex, FULL_SCREEN)),
        Ok(false),
        "other options are another compile"
    );
}

#[test]
fn the_compile_cache_keeps_the_latest_64_shaders() {
    let gl = Context::without_device();
    let allocated_by = |number: u32| {
        let (source, before) = (format!("{FULL_SCREEN} // {number}"), HEAP.get().1);
        compiled(&gl, Vertex, source);
        HEAP.get().1 - before
    };
    let fresh = (0..=64).map(allocated_by).min().unwrap();
    let [kept, evicted] = [1, 0].map(allocated_by);
    assert!(kept * 10 < fresh && evicted * 2 > fresh, "{kept} and {evicted} bytes against {fresh}");
}
