//! Work that runs once: on a background thread, or on the first thread that needs its result.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

#[cfg(not(target_family = "wasm"))]
pub(super) type Work<T> = Box<dyn FnOnce() -> T + Send>;
#[cfg(target_family = "wasm")]
pub(super) type Work<T> = Box<dyn FnOnce() -> T>;

pub(super) struct Job<T> {
    work: Mutex<Option<Work<T>>>,
    result: OnceLock<T>,
}

impl<T: Default> Job<T> {
    pub fn new(work: Work<T>) -> Arc<Self> {
        Arc::new(Self { work: Mutex::new(Some(work)), result: OnceLock::new() })
    }

    pub fn done(result: T) -> Arc<Self> {
        Arc::new(Self { work: Mutex::new(None), result: OnceLock::from(result) })
    }

    pub fn is_done(&self) -> bool {
        self.result.get().is_some()
    }

    /// Does the work here if no thread has started it, so waiting never depends on a free worker.
    pub fn wait(&self) -> &T {
        self.result.get_or_init(|| self.work.lock().take().map_or_else(T::default, |work| work()))
    }
}

impl<T: Default> Default for Job<T> {
    fn default() -> Self {
        Self { work: Mutex::new(None), result: OnceLock::from(T::default()) }
    }
}

#[derive(Default)]
struct Queue {
    waiting: VecDeque<Work<()>>,
    running: usize,
}

/// Threads that start when there is work, and end when there is none.
#[derive(Default)]
pub(super) struct Workers(Arc<Mutex<Queue>>);

impl Workers {
    /// Runs `work` on one of at most `most` threads, or here if no thread can be made.
    pub fn start(&self, most: usize, work: Work<()>) {
        let mut queue = self.0.lock();
        queue.waiting.push_back(work);
        if queue.running < most {
            queue.running += 1;
            drop(queue);
            if !spawn(self.0.clone()) {
                drain(&self.0);
            }
        }
    }
}

fn drain(queue: &Mutex<Queue>) {
    loop {
        let mut locked = queue.lock();
        let Some(work) = locked.waiting.pop_front() else {
            locked.running -= 1;
            return;
        };
        drop(locked);
        work();
    }
}

#[cfg(not(target_family = "wasm"))]
fn spawn(queue: Arc<Mutex<Queue>>) -> bool {
    std::thread::Builder::new().name("glshade compiler".to_owned()).spawn(move || drain(&queue)).is_ok()
}

#[cfg(target_family = "wasm")]
fn spawn(_: Arc<Mutex<Queue>>) -> bool {
    false
}
