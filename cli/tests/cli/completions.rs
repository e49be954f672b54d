//! `cfqcd completions`

use crate::running::stdout;

#[test]
fn bash_completes_a_subcommand() {
    let ask = "COMP_WORDS=(cfqcd ampl); COMP_CWORD=1; _cfqcd cfqcd ampl cfqcd; echo $COMPREPLY";
    let script = stdout(&["completions", "bash"]) + ask;
    assert_cmd::Command::new("bash").write_stdin(script).assert().stdout("amplitude\n");
}
