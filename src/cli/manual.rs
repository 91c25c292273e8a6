//! Shell completions and the man page.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use super::arguments::Arguments;
use super::destination::{STANDARD_OUTPUT, cannot_write, print};
use super::status;
use tocsat::Result;

pub(super) fn completions(shell: clap_complete::Shell) -> Result<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tocsat", &mut script);
    print(&String::from_utf8_lossy(&script)).map(|()| status::DONE)
}

/// One page, with a section for each command.
pub(super) fn man_page() -> Result<u8> {
    print(&render().map_err(cannot_write(STANDARD_OUTPUT))?).map(|()| status::DONE)
}

fn render() -> io::Result<String> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let (mut page, top) = (Vec::new(), Man::new(command.clone()));
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    top.render_description_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned() + &verbatim(&command);
    for subcommand in command.get_subcommands() {
        let (mut section, man) = (Vec::new(), Man::new(subcommand.clone()));
        man.render_synopsis_section(&mut section)?;
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;
        page += &format!(".SH \"TOCSAT {}\"\n", subcommand.get_name().to_uppercase());
        page += &(String::from_utf8_lossy(&section).replace(".SH ", ".SS ") + &verbatim(subcommand));
    }
    Ok(page)
}

/// A command's examples, with their lines kept.
fn verbatim(command: &clap::Command) -> String {
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    format!(".PP\n.nf\n{}\n.fi\n", examples.replace('-', "\\-").replace('\'', "\\(aq"))
}
