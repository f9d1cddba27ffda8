//! Random call sequences against a small model of the object rules.

use std::collections::BTreeMap;

use glshade::{Context, Program, Shader, ShaderType, gl};
use proptest::prelude::*;

use crate::support::seeded;

#[derive(Clone, Debug, Default)]
struct Object {
    is_program: bool,
    deleted: bool,
    /// Whether the source would compile.
    valid: bool,
    /// The compile or link status.
    status: bool,
    attached: Vec<u32>,
}

#[derive(Default)]
struct Model {
    objects: BTreeMap<u32, Object>,
    created: u32,
    current: [u32; 2],
}

impl Model {
    fn get(&mut self, name: u32, is_program: bool) -> Result<&mut Object, u32> {
        self.objects
            .get_mut(&name)
            .ok_or(gl::INVALID_VALUE)
            .and_then(|object| if object.is_program == is_program { Ok(object) } else { Err(gl::INVALID_OPERATION) })
    }

    fn call(&mut self, (call, context, a, b): Call) -> Result<(), u32> {
        match call {
            0 | 1 => {
                self.created += 1;
                self.objects.insert(self.created, Object { is_program: call == 1, ..Object::default() });
            }
            2 | 3 if a == 0 => {}
            2 | 3 => self.get(a, call == 3)?.deleted = true,
            4 => self.get(a, false)?.valid = b > 1,
            5 => self.get(a, false).map(|shader| shader.status = shader.valid)?,
            6 | 7 => {
                let mut attached = self.get(a, true)?.attached.clone();
                self.get(b, false)?;
                if attached.contains(&b) == (call == 6) {
                    return Err(gl::INVALID_OPERATION);
                }
                attached.retain(|&shader| shader != b);
                attached.extend((call == 6).then_some(b));
                self.get(a, true)?.attached = attached;
            }
            // Every valid source defines `main`, so two do not link.
            8 => {
                let attached = self.get(a, true)?.attached.clone();
                self.get(a, true)?.status = matches!(attached[..], [only] if self.objects[&only].status);
            }
            _ if a != 0 && !self.get(a, true)?.status => return Err(gl::INVALID_OPERATION),
            _ => self.current[context] = a,
        }
        let current = self.current;
        self.objects.retain(|name, object| !(object.is_program && object.deleted) || current.contains(name));
        let held: Vec<u32> = self.objects.values().flat_map(|object| object.attached.clone()).collect();
        self.objects.retain(|name, object| object.is_program || !object.deleted || held.contains(name));
        Ok(())
    }
}

/// Which call, in which context, and two names.
type Call = (u8, usize, u32, u32);

fn real_call(contexts: &[Context; 2], (call, context, a, b): Call) -> glshade::Result<()> {
    let (context, shader, program) = (&contexts[context], Shader::from_name(a), Program::from_name(a));
    match call {
        0 => context.create_shader(ShaderType::Fragment).map(drop),
        1 => context.create_program().map(drop),
        2 => context.delete_shader(shader),
        3 => context.delete_program(program),
        4 => context.shader_source(shader, if b > 1 { "void main() {}" } else { "void main() {" }),
        5 => context.compile_shader(shader),
        6 => context.attach_shader(program, Shader::from_name(b)),
        7 => context.detach_shader(program, Shader::from_name(b)),
        8 => context.link_program(program),
        _ => context.use_program(program),
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn objects_follow_the_model(calls in prop::collection::vec((0..11_u8, 0..2_usize, 0..6_u32, 0..6_u32), 0..80)) {
        let first = Context::without_device();
        let (contexts, mut model) = ([first.share(), first], Model::default());
        // Starts with a linked program, which chance alone would seldom make.
        for call in [(0, 0, 0, 0), (1, 0, 0, 0), (4, 0, 1, 2), (5, 0, 1, 0), (6, 0, 2, 1), (8, 0, 2, 0)].into_iter().chain(calls) {
            prop_assert_eq!(real_call(&contexts, call).map_err(|error| error.gl_code()), model.call(call), "{:?}", call);
            let context = &contexts[0];
            for name in 0..=model.created {
                let object = model.objects.get(&name);
                let status = context.get_shader_iv(name, gl::COMPILE_STATUS).or_else(|_| context.get_program_iv(name, gl::LINK_STATUS));
                let deleted = context.get_shader_iv(name, gl::DELETE_STATUS).or_else(|_| context.get_program_iv(name, gl::DELETE_STATUS));
                prop_assert_eq!(status.ok().zip(deleted.ok()), object.map(|object| (object.status.into(), object.deleted.into())));
                prop_assert_eq!(context.is_program(name), object.is_some_and(|object| object.is_program));
            }
            prop_assert_eq!(contexts.each_ref().map(|context| context.current_program().map_or(0, Program::name)), model.current);
        }
    }
}
