//! Submits commands, and reads buffers and textures back.

use crate::{Context, Error, Result};

/// Helpers for tests and tools. In the browser only the `async` reads work; elsewhere both forms block until the GPU is
/// done.
impl Context {
    /// Records commands and submits them. A wgpu error on the way is returned, and does not reach the host's handler.
    /// A browser answers later, so there it does.
    pub fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder) -> Result<()>) -> Result<()> {
        let gpu = self.gpu()?;
        gpu.check_alive()?;
        gpu.checked(|device| {
            let mut encoder = device.create_command_encoder(&Default::default());
            record(&mut encoder).map(|()| _ = gpu.queue.submit([encoder.finish()]))
        })?
    }

    /// Waits for the GPU, and gives the bytes of a buffer that has `COPY_SRC` usage.
    pub fn read_buffer(&self, buffer: &wgpu::Buffer) -> Result<Vec<u8>> {
        self.gpu()?.block_on("read_buffer_async", self.read_buffer_async(buffer))
    }

    /// [`read_buffer`](Self::read_buffer) in a form that also works in the browser.
    pub async fn read_buffer_async(&self, buffer: &wgpu::Buffer) -> Result<Vec<u8>> {
        let copy = |encoder: &mut wgpu::CommandEncoder, staging: &wgpu::Buffer| {
            encoder.copy_buffer_to_buffer(buffer, 0, staging, 0, None);
        };
        self.read_back(buffer.size(), copy, <[u8]>::to_vec).await
    }

    /// Waits for the GPU, and gives the rows of the first level and layer of a colour texture that has `COPY_SRC`
    /// usage, with no padding.
    pub fn read_texture(&self, texture: &wgpu::Texture) -> Result<Vec<u8>> {
        self.gpu()?.block_on("read_texture_async", self.read_texture_async(texture))
    }

    /// [`read_texture`](Self::read_texture) in a form that also works in the browser.
    pub async fn read_texture_async(&self, texture: &wgpu::Texture) -> Result<Vec<u8>> {
        let format = texture.format();
        let texel = format.block_copy_size(None).filter(|_| format.block_dimensions() == (1, 1));
        let row = texture.width()
            * texel.ok_or_else(|| Error::InvalidOperation(format!("{format:?} textures cannot be read back")))?;
        let padded = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let copy = |encoder: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer| {
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(padded), rows_per_image: None };
            encoder.copy_texture_to_buffer(
                texture.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                wgpu::Extent3d { depth_or_array_layers: 1, ..texture.size() },
            );
        };
        let unpad =
            |bytes: &[u8]| bytes.chunks(padded as usize).map(|line| &line[..row as usize]).collect::<Vec<_>>().concat();
        self.read_back(u64::from(padded) * u64::from(texture.height()), copy, unpad).await
    }

    async fn read_back(
        &self,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
        take: impl FnOnce(&[u8]) -> Vec<u8>,
    ) -> Result<Vec<u8>> {
        let gpu = self.gpu()?;
        gpu.check_alive()?;
        let (sender, mapped) = futures_channel::oneshot::channel();
        let (staging, verdict) = gpu.confirmed(|_| -> Result<_> {
            let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
            let staging = gpu.checked(|device| {
                device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
            })?;
            self.submit(|encoder| {
                copy(encoder, &staging);
                encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
                Ok(())
            })?;
            Ok(staging)
        });
        let staging = staging?;
        verdict.await?;
        if !gpu.is_browser() {
            gpu.device.poll(wgpu::PollType::wait_indefinitely()).map_err(|_| Error::DeviceLost)?;
        }
        // Another thread's poll may be the one that runs the callback.
        mapped.await.ok().and_then(Result::ok).ok_or(Error::DeviceLost)?;
        staging.get_mapped_range(..).map(|bytes| take(&bytes)).map_err(|_| Error::DeviceLost)
    }
}
