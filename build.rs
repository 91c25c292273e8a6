//! Sets `cfg(kissat)` where the feature is on and Kissat can be built. Its C code needs POSIX headers and GCC's
//! built-ins, which MSVC lacks.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is_msvc = std::env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|name| name == "msvc");
    if cfg!(feature = "kissat") && !is_msvc {
        println!("cargo::rustc-cfg=kissat");
    }
}
