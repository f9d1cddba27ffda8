//! The native half of `make web-test`'s comparison of pictures.

#[path = "../../web/scene.rs"]
mod scene;

use std::path::PathBuf;

use crate::support::gpu;

#[test]
#[ignore = "needs a scenes.json in the folder that GLSHADE_SCENES names, and writes the pictures there"]
fn native_pictures() {
    let folder = PathBuf::from(std::env::var_os("GLSHADE_SCENES").expect("GLSHADE_SCENES"));
    let scenes: Vec<serde_json::Value> =
        serde_json::from_slice(&std::fs::read(folder.join("scenes.json")).unwrap()).unwrap();
    let gl = gpu();
    for scene in scenes {
        let list = |key| serde_json::from_value::<Vec<String>>(scene[key].clone()).unwrap();
        let sources: Vec<_> = list("files").into_iter().zip(list("texts")).collect();
        let [name, mode] = ["name", "mode"].map(|key| scene[key].as_str().unwrap());
        let pixels = pollster::block_on(scene::draw(&gl, &sources, mode, scene["vertices"].as_u64().unwrap() as u32));
        let pixels = pixels.unwrap_or_else(|error| panic!("{name}: {error}"));
        std::fs::write(folder.join(format!("{name}.rgba")), pixels).unwrap();
    }
}
