//! The command line, built outside the library. That it builds shows that it needs only the public API.

#[allow(dead_code, unused_imports)]
#[path = "../src/cli/mod.rs"]
mod cli;

#[test]
fn the_command_line_builds_on_the_public_api() {
    let (arguments, note) = cli::arguments::parse(["p.lp", "3"].map(Into::into).to_vec()).unwrap();
    let cli::arguments::Command::Solve(solve) = arguments.command else {
        panic!("the default command is solve")
    };
    assert_eq!((solve.models, note), (Some(3), None));
}
