//! The `glshade` command, run in a folder of its own.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::*;

const GOOD: &str = "void main() { gl_FragColor = vec4(0, 1, 0, 1); }";
const BAD: &str = "void main() {\n    gl_FragColor = 1.0;\n}";

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    /// Arguments are separated by spaces; `~` stands for a space inside one.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_glshade"));
        command.current_dir(self.0.path()).args(arguments.split(' ').map(|argument| argument.replace('~', " ")));
        command
    }

    /// The exit status, standard output and standard error.
    fn run(&self, arguments: &str) -> (i32, String, String) {
        let output = self.command(arguments).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8_lossy(&output.stdout).into(),
            String::from_utf8_lossy(&output.stderr).into(),
        )
    }

    /// The path and the verdict of each record, sorted.
    fn verdicts(&self, arguments: &str) -> Vec<String> {
        let records = self.run(&format!("{arguments} --format json")).1;
        let records = records.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let mut verdicts: Vec<String> = records
            .map(|record| format!("{} {}", record["path"].as_str().unwrap().replace('\\', "/"), record["ok"]))
            .collect();
        verdicts.sort();
        verdicts
    }

    #[track_caller]
    fn render(&self, arguments: &str) -> image::RgbaImage {
        let (status, _, errors) = self.run(&format!("render {arguments} -o out.png"));
        assert_eq!(status, 0, "{errors}");
        image::open(self.0.path().join("out.png")).unwrap().into_rgba8()
    }
}

#[test]
fn check_has_three_exit_statuses_and_a_json_line_for_each_file() {
    let folder = Folder::with(&[("good.frag", GOOD), ("bad.frag", BAD), ("plain.txt", GOOD)]);
    let statuses = [
        "good.frag",
        "good.frag bad.frag",
        "missing.frag",
        "plain.txt",
        "--stage frag plain.txt",
        "--nonsense good.frag",
    ];
    assert_eq!(statuses.map(|arguments| folder.run(&format!("check {arguments}")).0), [0, 1, 2, 2, 0, 2]);
    let record: Value = serde_json::from_str(&folder.run("check --no-device --format json ./bad.frag").1).unwrap();
    let message = "cannot assign to a variable of type `vec4` with a value of type `float`";
    let error = json!({"severity": "error", "kind": "semantic", "file": "./bad.frag", "line": 2, "column": 20, "message": message, "notes": []});
    assert_eq!(record, json!({"path": "./bad.frag", "ok": false, "diagnostics": [error]}));
}

#[test]
fn without_an_adapter_check_says_so_once_and_goes_on() {
    let folder = Folder::with(&[("a.frag", GOOD), ("b.frag", GOOD)]);
    let output = folder.command("check .").env("WGPU_ADAPTER_NAME", "no such adapter").output().unwrap();
    assert!(output.status.success());
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("naga's verdict").count(), 1);
}

#[test]
fn folders_are_searched_linked_by_stem_and_sharded() {
    let vertex = "void main() { gl_Position = gl_Vertex; }";
    let folder = Folder::with(&[
        ("s/a.VERT", vertex),
        ("s/a.fs.glsl", GOOD),
        ("s/図 1/a.vsh", vertex),
        ("s/図 1/a.fsh", "varying vec4 v; void main() { gl_FragColor = v; }"),
        ("s/notes.md", ""),
    ]);
    assert_eq!(folder.verdicts("check --no-device --link s"), ["s/a true", "s/図 1/a false"]);
    assert_eq!(folder.verdicts("check --no-device --link s/図~1/a.fsh s/a.VERT"), ["s/図 1/a.fsh false"]);
    let mut shards = [1, 2, 3].map(|part| folder.verdicts(&format!("check --no-device --shard {part}/3 s"))).concat();
    shards.sort();
    assert_eq!((shards.len(), shards), (4, folder.verdicts("check --no-device --jobs 1 s")));
}

#[test]
fn defines_includes_and_utf16_are_read() {
    let folder = Folder::with(&[("lib/tint.glsl", "#define TINT vec4(LEVEL)")]);
    let text = "\u{feff}#include \"tint.glsl\" // é\r\nvoid main() { gl_FragColor = TINT; }";
    folder.write("s/le.frag", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    folder.write("s/be.frag", text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    assert_eq!(
        ["-I lib -D LEVEL=0.5", "-I lib", "-D LEVEL"]
            .map(|flags| folder.run(&format!("check --no-device {flags} s")).0),
        [0, 1, 1]
    );
}

#[cfg(unix)]
#[test]
fn every_format_escapes_text_and_paths() {
    let folder = Folder::with(&[("a,\"<\x1b>\n.frag", "#error 100% <b> & \"q\" \x1b[2J")]);
    let output = |format| folder.run(&format!("check --no-device --format {format} .")).1;
    assert!(["text", "json", "github", "junit"].into_iter().all(|format| !output(format).contains('\x1b')));
    assert_eq!(serde_json::from_str::<Value>(&output("json")).unwrap()["path"], "./a,\"<\x1b>\n.frag");
    assert_eq!(
        output("github"),
        "::error file=./a%2C\"<\\u{1b}>%0A.frag,line=1,col=1,title=glshade syntax::#error 100%25 <b> & \"q\" \\u{1b}[2J\n"
    );
    let junit = output("junit");
    assert!(
        junit.contains("tests=\"1\" failures=\"1\"")
            && junit.contains("&#60;b&#62; &#38; &#34;q&#34;")
            && !junit.contains("<b>"),
        "{junit}"
    );
}

#[test]
fn watch_checks_again_after_a_save() {
    let folder = Folder::with(&[("a.frag", GOOD)]);
    let mut child = folder
        .command("check --watch --no-device --format json a.frag")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (sender, lines) = std::sync::mpsc::channel();
    let output = BufReader::new(child.stdout.take().unwrap());
    std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let mut next = std::iter::from_fn(|| lines.recv_timeout(std::time::Duration::from_secs(30)).ok());
    let first = next.next();
    folder.write("a.frag", BAD);
    let failed = next.any(|line| line.contains("\"ok\":false"));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(first.unwrap().contains("\"ok\":true") && failed);
}

#[test]
fn a_failed_probe_reports_both_values_and_saves_its_frame() {
    let folder = Folder::with(&[(
        "t/a.shader_test",
        &format!("[fragment shader]\n{GOOD}\n[test]\ndraw rect -1 0 2 1\nprobe rgb 0 249 1 0 0"),
    )]);
    let (status, output, _) = folder.run("test --save-frames frames t");
    assert!(status == 1 && output.contains("expected [1.000, 0.000, 0.000] but saw [0.000, 1.000, 0.000]"), "{output}");
    let frame = image::open(&files_in(folder.0.path().join("frames"))[0]).unwrap().into_rgba8();
    assert_eq!((frame[(0, 0)].0, frame[(0, 249)].0), (GREEN, NOTHING));
}

#[test]
fn render_feeds_a_lone_fragment_shader_and_keeps_pictures_upright() {
    let folder = Folder::with(&[
        (
            "new.frag",
            "#version 330\nin vec2 uv; uniform sampler2D picture; uniform vec4 gain; out vec4 c; void main() { c = texture(picture, uv) * gain; }",
        ),
        (
            "old.frag",
            "uniform sampler2D picture; void main() { gl_FragColor = texture2D(picture, gl_TexCoord[0].st) * gl_Color; }",
        ),
        (
            "toy.glsl",
            "void mainImage(out vec4 c, vec2 at) { c = texture(iChannel1, at / iResolution.xy) * (iTime - 1.0) * float(iFrame == 120) + iMouse; }",
        ),
    ]);
    let picture = image::RgbaImage::from_raw(1, 2, [RED, BLUE].concat()).unwrap();
    picture.save(folder.0.path().join("in.png")).unwrap();
    for arguments in [
        "new.frag --uniform gain=1,1,1,1 --texture picture",
        "old.frag --texture picture",
        "toy.glsl --time 2 --texture iChannel1",
    ] {
        assert_eq!(folder.render(&format!("{arguments}=in.png --size 1x2")), picture, "{arguments}");
    }
    let (status, _, errors) = folder.run("render new.frag --uniform gian=1 -o out.png");
    assert!(status == 2 && errors.contains("the active ones are: picture, gain"), "{errors}");
}

#[test]
fn every_command_takes_a_vulkan_style_shader() {
    let source = "#version 450
        layout(set = 1, binding = 2) uniform sampler2D picture;
        layout(set = 0, binding = 0) uniform Grade { mat4 mixer; };
        layout(push_constant) uniform Push { float gain; };
        layout(constant_id = 3) const float BIAS = 1.0;
        layout(location = 0) in vec2 uv;
        layout(location = 0) out vec4 color;
        void main() { color = mixer * texture(picture, uv) * gain + BIAS; }";
    let folder = Folder::with(&[("a.frag", source)]);
    assert_eq!(folder.run("check a.frag").0, 0);
    assert!(folder.run("check a.frag --dialect gl --format json").1.contains("--dialect vulkan"));
    assert!(folder.run("translate a.frag --to wgsl --sampler-binding-offset 8").1.contains("@group(1) @binding(10)"));
    let reflection: Value = serde_json::from_str(&folder.run("reflect a.frag").1).unwrap();
    let sampler = json!({"name": "picture", "kind": "sampler", "group": 1, "binding": 102, "count": null, "stages": ["fragment"]});
    assert_eq!(reflection["bindings"][2], sampler);
    assert_eq!([&reflection["immediate_size"], &reflection["constants"][0]["id"]], [4, 3]);
    let picture = image::RgbaImage::from_raw(1, 2, [RED, BLUE].concat()).unwrap();
    picture.save(folder.0.path().join("in.png")).unwrap();
    assert_eq!(folder.render("a.frag --texture picture=in.png --uniform gain=1 --constant 3=0 --size 1x2"), picture);
}

#[test]
fn render_compares_with_a_golden_picture() {
    let folder = Folder::with(&[("a.frag", "uniform float level; void main() { gl_FragColor = vec4(level); }")]);
    let compare =
        |flags: &str| folder.run(&format!("render a.frag --size 4x4 --compare golden.png --uniform level={flags}")).0;
    assert_eq!(["0.5", "0.5 --bless", "0.5", "0.6 --tolerance 0.2"].map(compare), [2, 0, 0, 0]);
    assert_eq!(compare("0.6"), 1);
    assert_eq!(image::open(folder.0.path().join("golden.diff.png")).unwrap().into_rgba8()[(0, 0)].0, RED);
}

#[test]
fn the_gallery_renders() {
    let folder = Folder::with(&[]);
    files_in(in_repository("shaders/gallery"))
        .iter()
        .for_each(|path| folder.write(path.file_name().unwrap().to_str().unwrap(), std::fs::read(path).unwrap()));
    let pictures = [
        "aurora.frag",
        "stained_glass.frag",
        "marbles.frag",
        "normals.vert normals.geom normals.frag --vertices 4608",
        "terrain.vert terrain.tesc terrain.tese terrain.frag --vertices 1024",
        "galaxy.vert galaxy.frag --vertices 30000 --mode points",
    ];
    for arguments in pictures {
        let colors: std::collections::HashSet<_> =
            folder.render(&format!("{arguments} --size 96x54")).pixels().copied().collect();
        assert!(colors.len() > 200, "{arguments}: {} colours", colors.len());
    }
}

#[test]
fn every_command_takes_a_shadertoy_shader() {
    let folder = Folder::with(&[("toy.frag", "void mainImage(out vec4 c, vec2 p) { c = vec4(iTime); }")]);
    let statuses = ["check", "check --shadertoy", "check --shadertoy --link", "translate --to wgsl"]
        .map(|command| folder.run(&format!("{command} toy.frag")).0);
    assert_eq!(statuses, [1, 0, 0, 0]);
    let reflection: Value = serde_json::from_str(&folder.run("reflect toy.frag").1).unwrap();
    assert_eq!((&reflection["uniforms"][0]["name"], &reflection["attributes"]), (&json!("iTime"), &json!([])));
}

#[test]
fn translate_reflect_and_completions_print_what_they_say() {
    let folder = Folder::with(&[
        ("a.vert", "attribute vec2 at; uniform float scale; void main() { gl_Position = vec4(at * scale, 0, 1); }"),
        ("a.frag", GOOD),
    ]);
    let wgsl = glshade::naga::front::wgsl::parse_str(&folder.run("translate a.frag --to wgsl").1).unwrap();
    assert_eq!(wgsl.entry_points[0].stage, glshade::naga::ShaderStage::Fragment);
    assert_eq!(folder.run("translate a.vert a.frag --to glsl").1.matches("#version 450").count(), 2);
    assert_eq!(folder.run("translate a.vert a.frag --to spirv -o a.spv").0, 0);
    assert!(std::fs::read(folder.0.path().join("a.vertex.spv")).unwrap().starts_with(&0x0723_0203_u32.to_le_bytes()));
    let reflection: Value = serde_json::from_str(&folder.run("reflect a.vert a.frag").1).unwrap();
    assert_eq!(reflection["uniforms"], json!([{"name": "scale", "type": "float", "size": 1, "location": 0}]));
    assert!(folder.run("completions bash").1.contains("--no-device"));
}
