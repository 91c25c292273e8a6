//! The `tocsat` command.

#[global_allocator]
static ALLOCATOR: tocsat::Allocator = tocsat::Allocator;

fn main() {
    tocsat::command_line()
}
