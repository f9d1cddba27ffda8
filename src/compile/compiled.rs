//! What a shader object keeps of a compile.

use std::sync::OnceLock;

use naga::Module;
use parking_lot::Mutex;

use super::uniforms_as_immediates::uniforms_suit_immediates;
use super::{Origin, as_written, bind_entry, catch_panic, standalone};
use crate::diagnostic::Diagnostic;
use crate::glsl::ShaderType;
use crate::glsl::stage::Stage;
use crate::lower::{self, Lowered, Target};

/// In bytes of printed text. A larger stage saves memory at the cost of work that may have to be done again.
const LARGE_TEXT: usize = 256 << 10;

type Checked<T> = Result<T, Box<Diagnostic>>;

/// A stage that naga has parsed.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub stage: Stage,
    pub target: Target,
    pub lowered: Lowered,
    pub uniforms_suit_immediates: bool,
    /// A large one goes to the first that asks for it.
    module: Mutex<Option<Module>>,
    fault: OnceLock<Option<Box<Diagnostic>>>,
}

fn is_large(lowered: &Lowered) -> bool {
    lowered.text.len() > LARGE_TEXT
}

fn parse_text(origin: Origin<'_>) -> Checked<Module> {
    let mut module = origin.parse(match origin.stage.kind {
        ShaderType::Vertex => naga::ShaderStage::Vertex,
        ShaderType::Fragment => naga::ShaderStage::Fragment,
        _ => naga::ShaderStage::Compute,
    })?;
    module.entry_points[0].function = naga::Function::default();
    Ok(module)
}

impl Compiled {
    pub(super) fn parse(mut stage: Stage, target: Target, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let mut lowered = lower::lower(&stage, None, target);
        diagnostics.append(&mut lowered.diagnostics);
        if diagnostics.iter().any(Diagnostic::is_error) {
            return None;
        }
        if is_large(&lowered) {
            stage.shed_code();
        }
        let module = parse_text(Origin { stage: &stage, lowered: &lowered });
        let module = module.map_err(|error| diagnostics.push(*error)).ok()?;
        Some(Self {
            uniforms_suit_immediates: lowered.uniforms.tables.is_empty() && uniforms_suit_immediates(&module),
            stage,
            target,
            lowered,
            module: Mutex::new(Some(module)),
            fault: OnceLock::new(),
        })
    }

    fn origin(&self) -> Origin<'_> {
        Origin { stage: &self.stage, lowered: &self.lowered }
    }

    /// A module of the caller's own. Its entry point is empty, for [`bind_entry`] to fill.
    pub fn module(&self) -> Checked<Module> {
        let kept = if is_large(&self.lowered) { self.module.lock().take() } else { self.module.lock().clone() };
        kept.map_or_else(|| parse_text(self.origin()), Ok)
    }

    fn take_module(&mut self) -> Checked<Module> {
        self.module.get_mut().take().map_or_else(|| self.module(), Ok)
    }

    /// The module of the stage on its own, before any link.
    pub fn standalone_module(&self) -> Checked<Module> {
        let mut module = self.module()?;
        if self.stage.is_vulkan() {
            as_written::bind(&mut module, &self.stage, &self.lowered);
        } else {
            let (inputs, outputs) = standalone::ports(&self.stage);
            bind_entry(&mut module, &self.lowered.system_values, &inputs, &outputs);
        }
        Ok(module)
    }

    /// The validated module of a stage in Vulkan's dialect.
    pub(super) fn into_module_as_written(mut self) -> Checked<Module> {
        let mut module = self.take_module()?;
        as_written::bind(&mut module, &self.stage, &self.lowered);
        self.origin().validate(&module, self.target.capabilities)?;
        Ok(module)
    }

    pub(super) fn validated(mut self) -> Checked<Self> {
        let module = self.take_module().and_then(|module| self.validate(module))?;
        Ok(Self { module: Mutex::new(Some(module)), fault: OnceLock::from(None), ..self })
    }

    /// Why naga's validator refuses the module, if it does.
    pub fn fault(&self) -> Option<&Diagnostic> {
        let validate = || self.validate(self.module()?).map(drop);
        self.fault.get_or_init(|| catch_panic(validate).and_then(|verdict| verdict).err()).as_deref()
    }

    /// For when naga has validated a linked copy of the module.
    pub fn note_as_valid(&self) {
        _ = self.fault.set(None);
    }

    fn validate(&self, mut module: Module) -> Checked<Module> {
        // Locations are for link to give, and no verdict depends on them.
        bind_entry(&mut module, &self.lowered.system_values, &[], &[]);
        self.origin().validate(&module, self.target.capabilities)?;
        module.entry_points[0].function = naga::Function::default();
        Ok(module)
    }
}
