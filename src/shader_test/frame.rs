//! Pictures, and their comparison with golden ones.

/// An RGBA8 picture whose first row is the top.
#[derive(Clone, PartialEq, Eq)]
pub struct Frame {
    width: u32,
    height: u32,
    pixels: Vec<u8>,
}

/// How two frames differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// Pixels in which some channel is off by more than the tolerance.
    pub pixels: usize,
    /// The largest difference in any channel, from 0 to 1.
    pub largest: f32,
    /// Those pixels in red, on a dimmed copy of the frame.
    pub picture: Frame,
}

impl Frame {
    /// `None` unless there are four bytes for each pixel.
    pub fn new(width: u32, height: u32, pixels: Vec<u8>) -> Option<Self> {
        (pixels.len() as u64 == u64::from(width).saturating_mul(height.into()).saturating_mul(4)).then_some(Self {
            width,
            height,
            pixels,
        })
    }

    /// Width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Four bytes for each pixel, row by row.
    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// `None` if every channel is within `tolerance`, from 0 to 1, of `golden`'s. With another size, all pixels differ.
    pub fn difference(&self, golden: &Self, tolerance: f32) -> Option<Difference> {
        let same_size = (self.width, self.height) == (golden.width, golden.height);
        let mut difference = Difference { pixels: 0, largest: 0.0, picture: self.clone() };
        for (index, pixel) in difference.picture.pixels.chunks_exact_mut(4).enumerate() {
            let theirs = golden.pixels.get(4 * index..).filter(|_| same_size);
            let gap = theirs
                .and_then(|theirs| pixel.iter().zip(theirs).map(|(a, b)| a.abs_diff(*b)).max())
                .map_or(1.0, |gap| f32::from(gap) / 255.0);
            let differs = gap > tolerance || !same_size;
            difference.largest = difference.largest.max(gap);
            difference.pixels += usize::from(differs);
            pixel.copy_from_slice(&if differs {
                [255, 0, 0, 255]
            } else {
                [pixel[0] / 4, pixel[1] / 4, pixel[2] / 4, 255]
            });
        }
        (difference.pixels > 0 || !same_size).then_some(difference)
    }
}

impl std::fmt::Debug for Frame {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Frame({}x{})", self.width, self.height)
    }
}
