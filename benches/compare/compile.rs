//! From sources to modules, and to the first pixel.

use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use glshade::{Context, Draw, Offscreen, Primitive, Target};

use crate::heap;
use crate::measure::{best_of, mebibytes, now, row, time};
use crate::opengl::OpenGl;
use crate::programs::{Set, Sources, unseen};

/// A small set is run more often.
fn rounds(set: &Set, most: u32) -> u32 {
    (most * 8 / set.programs.len() as u32).clamp(2, most)
}

fn mean<const N: usize>(set: &Set, measure: impl FnMut(&Sources) -> [Duration; N]) -> [Duration; N] {
    let times: Vec<_> = set.programs.iter().map(measure).collect();
    std::array::from_fn(|side| times.iter().map(|times| times[side]).sum::<Duration>() / times.len() as u32)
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

/// Mesa's drivers compile less for a draw with a depth test, so it has a row of its own.
pub fn to_first_pixel(gl: &Context, mesa: &OpenGl, set: &Set) {
    let [ours, drawing, peer] = first_pixel_times(gl, mesa, set, false);
    row(&format!("sources to the first pixel, mean of {}, against Mesa", set.name), [ours, peer]);
    row("the same, if glshade's compile and link took no time", [drawing, peer]);
    let [ours, _, peer] = first_pixel_times(gl, mesa, set, true);
    row("the same with a depth test, compile and link included", [ours, peer]);
}

/// glshade's time, the part of it after the link, and Mesa's.
fn first_pixel_times(gl: &Context, mesa: &OpenGl, set: &Set, tests_depth: bool) -> [Duration; 3] {
    let target = Offscreen::new(gl, Target::texture(1, 1)).unwrap();
    let mut state = target.render_state();
    mesa.target(1);
    if tests_depth {
        state = state.with_depth(Offscreen::DEPTH_FORMAT);
        mesa.add_depth(1);
    }
    mean(set, |sources| {
        let linked = gl.linked_program(gl.build_program(sources).unwrap()).unwrap();
        let samplers = linked.reflection().uniforms.iter().filter(|uniform| uniform.ty.to_string().contains("sampler"));
        let samplers: Vec<String> = samplers.map(|uniform| uniform.name.clone()).collect();
        let mut drawing = Duration::MAX;
        let ours = || {
            let (sources, start) = (unseen(sources), now());
            let program = gl.build_program(&sources).unwrap();
            let after_link = time(|| {
                gl.use_program(program).unwrap();
                samplers.iter().zip(0..).for_each(|(name, unit)| gl.set_uniform::<i32>(program, name, unit).unwrap());
                target.draw(&state, &Draw::arrays(Primitive::Triangles, 0..3)).unwrap();
                target.read_pixels().unwrap();
                gl.delete_program(program).unwrap();
            });
            drawing = drawing.min(after_link);
            now() - start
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
        let [ours, peer] = best_of(rounds(set, 20), ours, peer);
        [ours, drawing, peer]
    })
}

/// The time that some threads take to share out `items`.
fn on_threads<T: Sync>(threads: u32, items: &[T], work: impl Fn(&T) + Sync) -> Duration {
    let next = AtomicUsize::new(0);
    let worker = || std::iter::from_fn(|| items.get(next.fetch_add(1, Ordering::Relaxed))).for_each(&work);
    time(|| std::thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(worker))))
}

/// Two virtual cores can be one real one, so the second row shows what the machine itself gives meanwhile.
pub fn on_two_threads(gl: &Context, set: &Set) {
    let batch = |threads| {
        let programs: Vec<_> = set.programs.iter().cycle().take(460).map(unseen).collect();
        on_threads(threads, &programs, |sources| build(gl, sources))
    };
    let sort = |&seed: &u32| {
        let mut numbers: Vec<_> = (seed..seed + 10_000).map(|number| number.wrapping_mul(0x9e37_79b9)).collect();
        numbers.sort_unstable();
        std::hint::black_box(numbers);
    };
    let seeds: Vec<u32> = (0..460).collect();
    let mut sorting = [Duration::MAX; 2];
    let two = || {
        sorting = [0, 1].map(|side| sorting[side].min(on_threads(side as u32 + 1, &seeds, sort)));
        batch(2)
    };
    let building = best_of(rounds(set, 30).max(7), || batch(1), two);
    row(&format!("460 builds of {} on one thread, against two", set.name), building);
    row("the same for sorting numbers, which shares nothing", sorting);
}

pub fn peak_memory(set: &Set) {
    let peak =
        |sources: &Sources| heap::usage_of(|| _ = Context::without_device().build_program(sources).unwrap()).peak;
    let most = set.programs.iter().map(peak).max().unwrap_or(0);
    println!("| highest peak of heap memory among {} | {} | | |", set.name, mebibytes(most));
}
