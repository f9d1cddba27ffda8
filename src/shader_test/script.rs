//! The sections of a test.

use std::sync::Arc;

use super::words::{Failure, Step, Words};
use crate::{Diagnostic, Location, ShaderType};

const PASSTHROUGH: &str = "#ifdef VULKAN\nlayout(location = 0) in\n#elif __VERSION__ >= 130\nin\n#else\nattribute\n#endif\n\
                           vec4 piglit_vertex;\nvoid main() { gl_Position = piglit_vertex; }\n";

#[derive(Clone, Copy)]
pub(super) struct Line<'s> {
    pub number: u32,
    pub text: &'s str,
}

impl<'s> Line<'s> {
    pub fn words(self) -> Words<'s> {
        Words::new(self.text.split('#').next().unwrap_or_default())
    }
}

pub(super) struct ShaderSection {
    pub kind: ShaderType,
    pub text: String,
    /// The line of the test that has the section's header.
    pub header: u32,
}

impl ShaderSection {
    pub fn has_version(&self) -> bool {
        self.text.split('#').skip(1).any(|rest| rest.trim_start_matches([' ', '\t']).starts_with("version"))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Linking {
    Together,
    /// `SEPARABLE PROGRAM ENABLED`: one separable program.
    Separable,
    /// `SSO ENABLED`: a separable program for each stage.
    StageByStage,
}

pub(super) struct Script<'s> {
    pub name: Arc<str>,
    /// The number and profile for shaders with no `#version`.
    pub version: Option<String>,
    pub es: bool,
    pub linking: Linking,
    pub size: [u32; 2],
    pub shaders: Vec<ShaderSection>,
    pub vertex_data: Vec<Line<'s>>,
    pub commands: Vec<Line<'s>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Comment,
    Require,
    Shader,
    VertexData,
    Test,
}

impl<'s> Script<'s> {
    pub fn parse(name: &str, text: &'s str) -> Result<Self, Box<Diagnostic>> {
        let mut script = Self {
            name: name.into(),
            version: None,
            es: false,
            linking: Linking::Together,
            size: [250, 250],
            shaders: Vec::new(),
            vertex_data: Vec::new(),
            commands: Vec::new(),
        };
        let mut section = Section::Comment;
        let lines =
            text.trim_start_matches('\u{feff}').trim_end_matches('\0').lines().flat_map(|line| line.split('\r'));
        for (text, number) in lines.zip(1..) {
            let line = Line { number, text };
            script.read_line(line, &mut section).map_err(|failure| script.at(line, failure))?;
        }
        if script.shaders.is_empty() && script.commands.is_empty() {
            return Err(
                script.at(Line { number: 1, text: "" }, Failure::syntax("this test has no shader and no command"))
            );
        }
        Ok(script)
    }

    pub fn at(&self, line: Line<'_>, failure: Failure) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(failure.kind, failure.message).at(Some(Location::whole_line(
            Some(self.name.clone()),
            line.number,
            line.text,
        ))))
    }

    fn read_line(&mut self, line: Line<'s>, section: &mut Section) -> Step {
        let header =
            line.text.trim_start().strip_prefix('[').and_then(|rest| rest.split_once(']')).map(|(header, _)| header);
        match header.and_then(|header| self.open(header, line.number)) {
            Some(opened) => *section = opened,
            // In a shader, a line can start with an array index.
            None if header.is_some_and(|header| {
                !matches!(*section, Section::Shader | Section::Comment) || header.contains(" shader")
            }) =>
            {
                return Err(Failure::syntax("this is not a section that glshade knows"));
            }
            None => match (*section, self.shaders.last_mut()) {
                (Section::Shader, Some(shader)) => shader.text.extend([line.text, "\n"]),
                _ if line.words().is_empty() => {}
                (Section::Require, _) => self.requirement(line.words())?,
                (Section::VertexData, _) => self.vertex_data.push(line),
                (Section::Test, _) => self.commands.push(line),
                _ => {}
            },
        }
        Ok(())
    }

    fn open(&mut self, header: &str, number: u32) -> Option<Section> {
        let (kind, text) = match header {
            "require" => return Some(Section::Require),
            "vertex data" => return Some(Section::VertexData),
            "test" => return Some(Section::Test),
            "vertex shader passthrough" => (ShaderType::Vertex, PASSTHROUGH),
            _ => (ShaderType::ALL.into_iter().find(|kind| format!("{kind} shader") == header)?, ""),
        };
        self.shaders.push(ShaderSection { kind, text: text.to_owned(), header: number });
        Some(Section::Shader)
    }

    /// Requirements on OpenGL's version and extensions are not checked: a shader that needs more says so itself.
    fn requirement(&mut self, mut words: Words<'_>) -> Step {
        if words.eat("SIZE") {
            self.size = [words.count()?, words.count()?];
        } else if words.eat("SSO ENABLED") {
            self.linking = Linking::StageByStage;
        } else if words.eat("SEPARABLE PROGRAM ENABLED") && self.linking == Linking::Together {
            self.linking = Linking::Separable;
        } else if words.eat("GLSL") {
            self.es = words.eat("ES");
            words.word()?;
            let number = (words.float()? * 100.0).round() as u32;
            self.version = Some(format!("{number}{}", if self.es && number > 100 { " es" } else { "" }));
        }
        Ok(())
    }
}
