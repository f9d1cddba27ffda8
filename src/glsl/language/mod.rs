//! Which GLSL a shader is written in, and what that GLSL has.

mod extension;
pub(crate) mod gate;
mod unsupported;

use std::fmt;

pub(crate) use extension::Extensions;
pub(crate) use gate::Gate;
pub(crate) use unsupported::Unsupported;

use super::ShaderType;
pub(crate) use crate::diagnostic::LENIENT_HINT;
use crate::diagnostic::{DiagnosticKind, Problem, Report, Span};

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
        (self.vulkan && gate.opengl_only) || (!self.compatibility && self.since(gate.removed.0, gate.removed.1))
    }

    /// Whether Vulkan's dialect exists in this version.
    pub fn can_be_vulkan(&self) -> bool {
        self.since(140, 310)
    }

    /// The same version and extensions in Vulkan's dialect.
    pub fn in_vulkan(self) -> Self {
        Self {
            vulkan: true,
            compatibility: false,
            extensions: (self.extensions - Extensions::OPENGL_ONLY) | Extensions::VULKAN,
            ..self
        }
    }

    /// Whether another version or an extension of this dialect has the feature, so that the lenient mode takes it.
    pub fn can_borrow(&self, gate: Gate) -> bool {
        let foreign = if self.vulkan { Extensions::OPENGL_ONLY } else { Extensions::VULKAN_ONLY };
        let exists = (gate.desktop, gate.es) != (0, 0) || !foreign.contains(gate.extensions);
        exists && !(self.vulkan && gate.opengl_only)
    }

    /// Reports a fault that some drivers tolerate: as a warning in the lenient mode, and otherwise as an error.
    pub fn tolerate<'r>(
        &self,
        report: &'r mut Report,
        kind: DiagnosticKind,
        span: Span,
        message: String,
    ) -> &'r mut Problem {
        if self.lenient {
            report.warning(kind, span, message)
        } else {
            report.error(kind, span, message + LENIENT_HINT)
        }
    }

    /// Reports a feature that is missing here, and tells whether the shader may use it.
    pub fn require(
        &self,
        gate: Gate,
        report: &mut Report,
        kind: DiagnosticKind,
        span: Span,
        what: impl fmt::Display,
    ) -> bool {
        if self.has(gate) {
            true
        } else if self.can_borrow(gate) {
            self.tolerate(report, kind, span, self.lacks(gate, what));
            self.lenient
        } else {
            report.error(kind, span, self.lacks(gate, what));
            false
        }
    }

    /// Says that `what` is missing here, and how to get it.
    pub fn lacks(&self, gate: Gate, what: impl fmt::Display) -> String {
        let mut ways = Vec::new();
        if !self.vulkan && gate.needs_vulkan() {
            ways.push("`--dialect vulkan` (`Dialect::Vulkan`)".to_owned());
        } else if self.has_removed(gate) {
            if !self.es && !self.vulkan && self.version >= 150 {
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
            let best = extensions.min_by_key(|(name, flag)| {
                (
                    *flag != Extensions::EXPLICIT_ATTRIB_LOCATION,
                    flag.bits().count_ones() > 2,
                    name.starts_with("GL_AMD"),
                )
            });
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
        write!(f, "GLSL {}{}.{:02}", if self.es { "ES " } else { "" }, self.version / 100, self.version % 100)?;
        f.write_str(if self.vulkan { " for Vulkan" } else { "" })
    }
}
