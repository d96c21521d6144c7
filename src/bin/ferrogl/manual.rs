//! The manual page: the definitions of the commands, and then `manual.roff`.

use clap_mangen::Man;

use crate::Result;

pub fn render(command: clap::Command) -> Result<String> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let whole = Man::new(command.clone());
    let mut page = Vec::new();
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    let mut page = String::from_utf8(page)? + ".SH COMMANDS\n";
    for subcommand in command.get_subcommands() {
        let man = Man::new(subcommand.clone().mut_arg("help", |help| help.hide(true)));
        let mut text = Vec::new();
        man.render_synopsis_section(&mut text)?;
        man.render_description_section(&mut text)?;
        if subcommand.get_arguments().any(|argument| argument.get_id() != "help") {
            man.render_options_section(&mut text)?;
        }
        page += &format!(".SS {}\n", subcommand.get_name());
        // A command's sections become paragraphs under its name.
        for line in String::from_utf8(text)?.lines() {
            page.extend([if line.starts_with(".SH") { ".PP" } else { line }, "\n"]);
        }
    }
    Ok(page + include_str!("manual.roff"))
}
