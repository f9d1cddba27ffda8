//! Turns wgpu's errors, and a lost device, into ours.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use wgpu::ErrorFilter;

use super::Gpu;
use super::layout::create_group_layout;
use crate::error::ensure;
use crate::{Error, Result};

fn our_error(error: wgpu::Error) -> Error {
    match error {
        wgpu::Error::OutOfMemory { .. } => Error::OutOfMemory("the device is out of memory".to_owned()),
        error => Error::InvalidOperation(format!(
            "wgpu: {}",
            error.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
        )),
    }
}

impl Gpu {
    /// Whether the device is a browser's WebGPU, which answers later and cannot be waited for.
    pub fn is_browser(&self) -> bool {
        cfg!(target_family = "wasm") && self.backend() == wgpu::Backend::BrowserWebGpu
    }

    /// Runs `create` so that wgpu's errors come back as ours and never reach the host's handler.
    ///
    /// A browser answers too late for that. Its errors are left for an enclosing [`confirmed`](Self::confirmed), or
    /// for the host's scope or handler.
    pub fn checked<T>(&self, create: impl FnOnce(&wgpu::Device) -> T) -> Result<T> {
        if self.is_browser() {
            return Ok(create(&self.device));
        }
        let (created, verdict) = self.confirmed(create);
        match pin!(verdict).poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(Err(error)) => Err(error),
            _ => Ok(created),
        }
    }

    /// Runs `create` now. The future gives the first error that it caused, on every back end.
    pub fn confirmed<T, F: FnOnce(&wgpu::Device) -> T>(
        &self,
        create: F,
    ) -> (T, impl Future<Output = Result<()>> + use<T, F>) {
        // Separate variables, so that a panic pops the scopes in the right order.
        let internal = self.device.push_error_scope(ErrorFilter::Internal);
        let memory = self.device.push_error_scope(ErrorFilter::OutOfMemory);
        let validation = self.device.push_error_scope(ErrorFilter::Validation);
        let created = create(&self.device);
        let verdicts = [validation, memory, internal].map(wgpu::ErrorScopeGuard::pop);
        (created, async move {
            for verdict in verdicts {
                if let Some(error) = verdict.await {
                    return Err(our_error(error));
                }
            }
            Ok(())
        })
    }

    /// Waits for the work of `instead`, the `async` form of a call. A browser would never finish it.
    pub fn block_on<T>(&self, instead: &str, work: impl Future<Output = Result<T>>) -> Result<T> {
        ensure!(!self.is_browser(), InvalidOperation, "a browser cannot wait for the GPU; use `{instead}`");
        pollster::block_on(work)
    }

    /// wgpu reports a lost device only to the host's callback. What is left to see is that buffers cannot be mapped.
    pub fn check_alive(&self) -> Result<()> {
        // A browser's lost device takes every call, and shows only when something is read back.
        if self.is_browser() || self.shares_layouts()? {
            return Ok(());
        }
        let descriptor = wgpu::BufferDescriptor {
            label: None,
            size: 4,
            usage: wgpu::BufferUsages::MAP_WRITE,
            mapped_at_creation: true,
        };
        let mapped = self.checked(|device| device.create_buffer(&descriptor).get_mapped_range_mut(..).is_ok())?;
        if mapped { Ok(()) } else { Err(Error::DeviceLost) }
    }

    /// Native wgpu gives equal layouts the same object for as long as the device lives. Asking takes no GPU memory.
    fn shares_layouts(&self) -> Result<bool> {
        self.checked(|device| {
            let create = || create_group_layout(device, &[]);
            *self.empty_layout.get_or_init(create) == create()
        })
    }
}
