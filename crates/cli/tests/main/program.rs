use crate::support::Desk;

const COMMANDS: [&str; 11] = [
    "demo",
    "info",
    "fluctuation",
    "spectra",
    "abr",
    "vq",
    "register",
    "fit",
    "train",
    "predict",
    "completions",
];

#[test]
fn every_help_has_an_example_and_every_command_a_completion() {
    let desk = Desk::new();
    let script = desk.succeed("completions bash");
    for command in COMMANDS {
        let help = desk.succeed(&format!("{command} --help"));
        let (_, example) =
            help.split_once("Example").unwrap_or_else(|| panic!("{command} has no example"));
        assert!(
            example.contains(&format!("adstat {command}")) && script.contains(command),
            "{command}"
        );
    }
}
