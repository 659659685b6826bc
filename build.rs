//! Generates the parser from `grammar/awk.lalrpop`, and orders the command's functions for a quick start.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

const ORDER_SCRIPT: &str = "src/sys/startup.ld";

fn main() {
    println!("cargo:rerun-if-changed=grammar");
    println!("cargo:rerun-if-changed={ORDER_SCRIPT}");
    let out = PathBuf::from(variable("OUT_DIR"));
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(&out).process().expect("the grammar is LR(1)");

    let argument = format!("-T{}/{ORDER_SCRIPT}", variable("CARGO_MANIFEST_DIR"));
    if variable("PROFILE") == "release" && variable("CARGO_CFG_TARGET_OS") == "linux" && links_with(&argument, &out) {
        println!("cargo:rustc-link-arg-bins={argument}");
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Whether the target's linker accepts `argument`. GNU ld and LLD can insert a section from a script, but gold and mold
/// cannot.
fn links_with(argument: &str, out: &Path) -> bool {
    let source = out.join("probe.rs");
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(&source).arg("--out-dir").arg(out).args(["--target", &variable("TARGET")]);
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()));
    if let Ok(linker) = env::var("RUSTC_LINKER") {
        rustc.arg(format!("-Clinker={linker}"));
    }
    rustc.arg(format!("-Clink-arg={argument}"));
    std::fs::write(&source, "fn main() {}").is_ok() && rustc.output().is_ok_and(|output| output.status.success())
}
