//! Timing, and the rows of the table.

use std::sync::atomic::{AtomicI32, Ordering::Relaxed};
use std::time::Duration;

static CLOCK: AtomicI32 = AtomicI32::new(libc::CLOCK_MONOTONIC as _);

/// Makes [`now`] the CPU time of all threads. A busy machine hardly changes that, but it does not show what runs in
/// parallel, nor what another process does.
pub fn count_cpu_time() {
    CLOCK.store(libc::CLOCK_PROCESS_CPUTIME_ID as _, Relaxed);
}

pub fn now() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a `timespec`.
    assert_eq!(unsafe { libc::clock_gettime(CLOCK.load(Relaxed) as _, &mut time) }, 0);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

pub fn time(work: impl FnOnce()) -> Duration {
    let start = now();
    work();
    now() - start
}

/// The best time of each side. They take turns, so that a busy machine slows both.
pub fn best_of(rounds: u32, mut ours: impl FnMut() -> Duration, mut peer: impl FnMut() -> Duration) -> [Duration; 2] {
    (0..rounds).fold([Duration::MAX; 2], |[a, b], _| [a.min(ours()), b.min(peer())])
}

pub fn row(measure: &str, [ours, peer]: [Duration; 2]) {
    println!("| {measure} | {ours:.2?} | {peer:.2?} | {:.2} |", ours.div_duration_f64(peer));
}

pub fn mebibytes(bytes: usize) -> String {
    format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20))
}

/// Panics unless two pictures show something, and all but one byte in a hundred agree.
pub fn assert_alike(name: &str, ours: &[u8], peer: &[u8]) {
    let different = ours.iter().zip(peer).filter(|(a, b)| a.abs_diff(**b) > 2).count();
    assert!(ours.iter().any(|&byte| byte != 0), "{name}: nothing is drawn");
    assert!(ours.len() == peer.len() && different < ours.len() / 100, "{name}: {different} bytes differ");
}
