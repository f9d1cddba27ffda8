//! Which GLSL a shader is written in, and what that GLSL has.

mod extension;
pub(crate) mod gate;

use std::fmt;

pub(crate) use extension::Extensions;
pub(crate) use gate::Gate;

use super::ShaderType;

pub(super) const DESKTOP_VERSIONS: [u16; 13] = [110, 120, 130, 140, 150, 330, 400, 410, 420, 430, 440, 450, 460];
pub(super) const ES_VERSIONS: [u16; 4] = [100, 300, 310, 320];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Language {
    pub stage: ShaderType,
    pub version: u16,
    pub es: bool,
    /// Whether the dialect is Vulkan's.
    pub vulkan: bool,
    /// Whether what other drivers tolerate is only a warning.
    pub lenient: bool,
    /// Whether the fixed-function built-ins exist.
    pub compatibility: bool,
    pub extensions: Extensions,
    /// `#pragma STDGL invariant(all)`
    pub all_invariant: bool,
    /// Whether there is a `#pragma` of GLSL's own, which Mesa counts as a declaration.
    pub has_pragma: bool,
}

impl Language {
    /// Whether the version is at least `desktop`, or for GLSL ES at least `es`. Zero means never.
    pub fn since(&self, desktop: u16, es: u16) -> bool {
        let first = if self.es { es } else { desktop };
        first != 0 && self.version >= first
    }

    pub fn has(&self, gate: Gate) -> bool {
        let present = self.since(gate.desktop, gate.es) || self.extensions.intersects(gate.extensions);
        present && !self.has_removed(gate)
    }

    fn has_removed(&self, gate: Gate) -> bool {
        !self.compatibility && self.since(gate.removed.0, gate.removed.1)
    }

    /// Says that `what` is missing here, and how to get it.
    pub fn lacks(&self, gate: Gate, what: impl fmt::Display) -> String {
        let mut ways = Vec::new();
        if self.has_removed(gate) {
            if !self.es && self.version >= 150 {
                ways.push(format!("`#version {} compatibility`", self.version));
            }
        } else {
            match (self.es, gate.desktop, gate.es) {
                (false, 0, _) | (true, _, 0) => {}
                (false, version, _) => ways.push(format!("`#version {version}`")),
                (true, _, version) => ways.push(format!("`#version {version} es`")),
            }
            let extensions = Extensions::available(self).filter(|(_, flag)| gate.extensions.intersects(*flag));
            // Of the many that bring `layout`, this is the one that people mean.
            let best = extensions.min_by_key(|(_, flag)| *flag != Extensions::EXPLICIT_ATTRIB_LOCATION);
            ways.extend(best.map(|(name, _)| format!("`#extension {name} : enable`")));
        }
        match ways.is_empty() {
            true => format!("{self} does not have {what}"),
            false => format!("{self} does not have {what}; use {}", ways.join(" or ")),
        }
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GLSL {}{}.{:02}", if self.es { "ES " } else { "" }, self.version / 100, self.version % 100)
    }
}
