//! On macOS the linker must leave Python's symbols to the interpreter. maturin tells it so, and plain cargo does not.

fn main() {
    pyo3_build_config::add_extension_module_link_args();
}
