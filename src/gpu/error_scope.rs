//! Turns wgpu's errors, and a lost device, into ours.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use wgpu::ErrorFilter;

use super::Gpu;
use super::layout::create_group_layout;
use crate::{Error, Result};

impl Gpu {
    /// Runs `create` so that wgpu's errors come back as ours and never reach the host's handler.
    pub fn checked<T>(&self, create: impl FnOnce(&wgpu::Device) -> T) -> Result<T> {
        let scopes = [ErrorFilter::Internal, ErrorFilter::OutOfMemory, ErrorFilter::Validation]
            .map(|filter| self.device.push_error_scope(filter));
        let created = create(&self.device);
        let mut failure = None;
        for scope in scopes.into_iter().rev() {
            // Native wgpu answers at once. A browser answers later, and there is no waiting for it here.
            if let Poll::Ready(Some(error)) = pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
                failure = failure.or(Some(error));
            }
        }
        match failure {
            None => Ok(created),
            Some(wgpu::Error::OutOfMemory { .. }) => Err(Error::OutOfMemory("the device is out of memory".to_owned())),
            Some(error) => Err(Error::InvalidOperation(format!(
                "wgpu: {}",
                error.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
            ))),
        }
    }

    /// wgpu reports a lost device only to the host's callback. What is left to see is that buffers cannot be mapped.
    pub fn check_alive(&self) -> Result<()> {
        if self.shares_layouts()? {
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
