//! Contexts and share groups.

use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};

use super::compile_cache::CompileCache;
use super::job::{Job, Workers};
use super::names::{Names, Program};
use crate::gpu::{Drawer, Executable, Gpu, Memory, headless_device, profile_without_device};
use crate::link::Profile;
use crate::{CompileOptions, Error, Result};

pub(super) struct ShareGroup {
    names: Mutex<Names>,
    pub gpu: Option<Arc<Gpu>>,
    pub cache: Arc<Mutex<CompileCache>>,
    /// The device's, if there is one.
    pub memory: Arc<Memory>,
    workers: Workers,
    pub profile: Profile,
}

#[derive(Default)]
pub(super) struct State {
    /// The executable is the one of the last successful link, whatever has happened to the program since.
    pub current: Option<(Program, Arc<Executable>)>,
    pub options: Arc<CompileOptions>,
    pub drawer: Drawer,
    pub pipelines: super::program_pipeline::Pipelines,
    pub last_list: super::program_interface::LastList,
    compiler_threads: usize,
}

/// An OpenGL context, as far as shaders go: a name space, a current program, and what is bound for it.
///
/// All methods take `&self` and can be called from any thread. A compile or a link holds no lock while it works.
///
/// ```
/// use glshade::{Context, Draw, Offscreen, Primitive, ShaderType, Target};
///
/// let gl = Context::headless()?;
/// let program = gl.build_program(&[
///     (ShaderType::Vertex, "void main() { gl_Position = vec4(0, 0, 0, 1); }"),
///     (ShaderType::Fragment, "uniform vec4 tint; void main() { gl_FragColor = tint; }"),
/// ])?;
/// gl.use_program(program)?;
/// gl.uniform_4_f32(gl.get_uniform_location(program, "tint")?, 0.0, 1.0, 0.0, 1.0)?;
///
/// let target = Offscreen::new(&gl, Target::surface(1, 1))?;
/// target.draw(&target.render_state(), &Draw::arrays(Primitive::Points, 0..1))?;
/// assert_eq!(target.read_pixels()?, [0, 255, 0, 255]);
/// # Ok::<(), glshade::Error>(())
/// ```
///
/// # Errors
///
/// These hold for every method, as in OpenGL. A number that is not the name of an object is [`Error::InvalidValue`], and
/// so is a unit, binding point or index that is out of range. A program's name in a shader's place, or the other way
/// round, is [`Error::InvalidOperation`]; so is a call that needs a linked program, a current program or a device where
/// there is none. A call that needs a lost device is [`Error::DeviceLost`].
pub struct Context {
    pub(super) group: Arc<ShareGroup>,
    /// Taken before the group's names, whenever both are.
    pub(super) state: Mutex<State>,
}

#[cfg(not(target_family = "wasm"))]
const _: () = {
    const fn is_send_and_sync<T: Send + Sync>() {}
    is_send_and_sync::<Context>();
    is_send_and_sync::<crate::LinkedProgram>();
    is_send_and_sync::<crate::PreparedDraw>();
    is_send_and_sync::<Error>();
};

impl Context {
    fn with_gpu(gpu: Option<Gpu>) -> Self {
        let profile = gpu.as_ref().map_or_else(profile_without_device, |gpu| gpu.profile.clone());
        let (cache, memory) = (Arc::default(), gpu.as_ref().map_or_else(Arc::default, |gpu| gpu.memory.clone()));
        memory.register(&cache);
        Self {
            group: Arc::new(ShareGroup {
                names: Mutex::default(),
                gpu: gpu.map(Arc::new),
                cache,
                memory,
                workers: Workers::default(),
                profile,
            }),
            state: Mutex::default(),
        }
    }

    /// A context on the host's device. [`device_descriptor`](crate::device_descriptor) says what is worth requesting.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self::with_gpu(Some(Gpu::new(device.clone(), queue.clone())))
    }

    /// A context on a device of its own, with no window. `WGPU_BACKEND`, `WGPU_ADAPTER_NAME` and `WGPU_POWER_PREF`
    /// choose the adapter. It blocks, so in the browser use [`headless_async`](Self::headless_async).
    pub fn headless() -> Result<Self> {
        headless_device().map(|(device, queue)| Self::new(&device, &queue))
    }

    /// A context that compiles, links and reflects with naga's verdict alone, and cannot draw.
    pub fn without_device() -> Self {
        Self::with_gpu(None)
    }

    /// A new context in the same share group. It sees the same shaders and programs, starts with the same compile
    /// options, and has its own current program and bindings.
    #[must_use]
    pub fn share(&self) -> Self {
        Self {
            group: self.group.clone(),
            state: Mutex::new(State { options: self.state.lock().options.clone(), ..State::default() }),
        }
    }

    /// The device, if there is one.
    pub fn device(&self) -> Option<&wgpu::Device> {
        self.group.gpu.as_ref().map(|gpu| &gpu.device)
    }

    /// The queue, if there is a device.
    pub fn queue(&self) -> Option<&wgpu::Queue> {
        self.group.gpu.as_ref().map(|gpu| &gpu.queue)
    }

    /// The options of this context's compiles.
    pub fn compile_options(&self) -> CompileOptions {
        CompileOptions::clone(&self.state.lock().options)
    }

    /// Sets the options of this context's later compiles.
    pub fn set_compile_options(&self, options: CompileOptions) {
        self.state.lock().options = Arc::new(options);
    }

    /// Lets this context's compiles and links run in the background, on up to this many threads. At first it is 0,
    /// and they run in the call; so they do in the browser.
    ///
    /// Any query that needs the result waits for it. Only
    /// [`get_shader_completion_status`](Self::get_shader_completion_status) and
    /// [`get_program_completion_status`](Self::get_program_completion_status) never wait.
    #[doc(alias = "glMaxShaderCompilerThreadsKHR")]
    pub fn max_shader_compiler_threads(&self, threads: u32) {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        self.state.lock().compiler_threads = cores.min(threads as usize);
    }

    /// Starts a job in the background, or does it now.
    pub(super) fn run<T: Default + wgpu::WasmNotSendSync + 'static>(&self, job: Arc<Job<T>>) {
        let threads = self.state.lock().compiler_threads;
        match threads {
            0 => _ = job.wait(),
            _ => self.group.workers.start(threads, Box::new(move || _ = job.wait())),
        }
    }

    /// Gives the share group a cache for the pipelines that it creates from now on.
    pub fn set_pipeline_cache(&self, cache: Option<&wgpu::PipelineCache>) -> Result<()> {
        *self.gpu()?.pipeline_cache.lock() = cache.cloned();
        Ok(())
    }

    #[inline]
    pub(crate) fn gpu(&self) -> Result<&Gpu> {
        self.shared_gpu().map(Arc::as_ref)
    }

    #[inline]
    pub(super) fn shared_gpu(&self) -> Result<&Arc<Gpu>> {
        self.group.gpu.as_ref().ok_or_else(|| Error::InvalidOperation("this context has no device".to_owned()))
    }

    pub(super) fn names(&self) -> MutexGuard<'_, Names> {
        self.group.names.lock()
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        let (state, mut names) = (self.state.get_mut(), self.group.names.lock());
        state.current.take().into_iter().for_each(|(program, _)| names.release_program(program));
        state.pipelines.release_all(&mut names);
    }
}

impl std::fmt::Debug for Context {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Context")
            .field("device", &self.device())
            .field("current_program", &self.current_program())
            .finish_non_exhaustive()
    }
}
