//! Writes the JavaScript bindings of a wasm file, as `wasm-bindgen --target web` does. Built from the same lock file,
//! it always has the version that the wasm file needs.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [wasm, folder] = &arguments[..] else { bail!("usage: bindings FILE.wasm OUTPUT_FOLDER") };
    Bindgen::new()
        .input_path(wasm)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(false)
        .remove_name_section(true)
        .generate(folder)
}
