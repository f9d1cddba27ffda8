//! From sources to modules, and to the first pixel.

use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use glshade::{Context, Draw, Offscreen, Primitive, Target};

use crate::heap;
use crate::measure::{best_of, mebibytes, row, time};
use crate::opengl::OpenGl;
use crate::programs::{Set, Sources, unseen};

/// A small set is run more often.
fn rounds(set: &Set, most: u32) -> u32 {
    (most * 8 / set.programs.len() as u32).clamp(2, most)
}

fn mean(set: &Set, measure: impl FnMut(&Sources) -> [Duration; 2]) -> [Duration; 2] {
    let sums = set.programs.iter().map(measure).fold([Duration::ZERO; 2], |[a, b], [c, d]| [a + c, b + d]);
    sums.map(|sum| sum / set.programs.len() as u32)
}

/// A share group of its own leaves the compile cache out. Freeing the program counts, as it does for Mesa.
fn build(gl: &Context, sources: &Sources) {
    Context::new(gl.device().unwrap(), gl.queue().unwrap()).build_program(sources).unwrap();
}

fn build_time(gl: &Context, sources: &Sources) -> Duration {
    let sources = unseen(sources);
    time(|| build(gl, &sources))
}

pub fn to_modules(gl: &Context, mesa: &OpenGl, set: &Set) {
    let times = mean(set, |sources| {
        let peer = || {
            let sources = unseen(sources);
            time(|| mesa.delete(mesa.build(&sources)))
        };
        best_of(rounds(set, 50), || build_time(gl, sources), peer)
    });
    row(&format!("compile and link, mean of {}, against Mesa", set.name), times);
}

/// glslang only checks and links here, and its time includes starting a process.
pub fn beside_glslang(gl: &Context, set: &Set) {
    let folder = tempfile::tempdir().unwrap();
    let glslang = |sources: &Sources| {
        let paths = ["a.vert", "a.frag"].map(|name| folder.path().join(name));
        paths.iter().zip(sources).for_each(|(path, (_, text))| std::fs::write(path, text).unwrap());
        let run = || Command::new("glslangValidator").arg("-l").args(&paths).output();
        time(|| _ = run().expect("glslangValidator is needed"))
    };
    let times = mean(set, |sources| best_of(2, || build_time(gl, sources), || glslang(sources)));
    row(&format!("compile and link, mean of {}, against a `glslangValidator -l` process", set.name), times);
}

pub fn to_first_pixel(gl: &Context, mesa: &OpenGl, set: &Set) {
    let target = Offscreen::new(gl, Target::texture(1, 1)).unwrap();
    mesa.target(1);
    let times = mean(set, |sources| {
        let linked = gl.linked_program(gl.build_program(sources).unwrap()).unwrap();
        let samplers = linked.reflection().uniforms.iter().filter(|uniform| uniform.ty.to_string().contains("sampler"));
        let samplers: Vec<String> = samplers.map(|uniform| uniform.name.clone()).collect();
        let ours = || {
            let sources = unseen(sources);
            time(|| {
                let program = gl.build_program(&sources).unwrap();
                gl.use_program(program).unwrap();
                samplers.iter().zip(0..).for_each(|(name, unit)| gl.set_uniform::<i32>(program, name, unit).unwrap());
                target.draw(&target.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)).unwrap();
                target.read_pixels().unwrap();
                gl.delete_program(program).unwrap();
            })
        };
        let peer = || {
            let sources = unseen(sources);
            time(|| {
                let program = mesa.build(&sources);
                mesa.use_program(program, &samplers);
                mesa.draw(Primitive::Triangles, 3, 1);
                mesa.delete(program);
            })
        };
        best_of(rounds(set, 10), ours, peer)
    });
    row(&format!("sources to the first pixel, mean of {}, against Mesa", set.name), times);
}

pub fn on_two_threads(gl: &Context, set: &Set) {
    let batch = |threads| {
        let (programs, next): (Vec<_>, _) =
            (set.programs.iter().cycle().take(460).map(unseen).collect(), AtomicUsize::new(0));
        let work = || {
            while let Some(sources) = programs.get(next.fetch_add(1, Ordering::Relaxed)) {
                build(gl, sources);
            }
        };
        time(|| std::thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work))))
    };
    row(&format!("460 builds of {} on one thread, against two", set.name), best_of(5, || batch(1), || batch(2)));
}

pub fn peak_memory(set: &Set) {
    let peak =
        |sources: &Sources| heap::usage_of(|| _ = Context::without_device().build_program(sources).unwrap()).peak;
    let most = set.programs.iter().map(peak).max().unwrap_or(0);
    println!("| highest peak of heap memory among {} | {} | | |", set.name, mebibytes(most));
}
