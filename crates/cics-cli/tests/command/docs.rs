//! Documents that must stay in step with the command.

use crate::Desk;

fn document(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../docs/{name}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
        .replace("\r\n", "\n")
}

#[test]
fn the_committed_schema_is_fresh() {
    let stale = "run `cargo run -p cics-cli -- schema > docs/instance.schema.json`";
    assert!(
        Desk::new().run("schema").ok() == document("instance.schema.json"),
        "{stale}"
    );
}

#[test]
fn the_tutorial_runs_as_written() {
    let desk = Desk::new();
    assert!(follow(&desk, "tutorial.md") >= 4 && desk.read("report.html").contains("<h1>Next: "));
    assert!(desk.read("sweep.html").contains("the next step changes"));
}

#[test]
fn the_page_on_analysis_runs_as_written() {
    let desk = Desk::new();
    desk.write("wildcatter.json", desk.run("example wildcatter").ok());
    assert_eq!(follow(&desk, "analysis.md"), 3);
}

/// Runs the commands of a document, and counts them. A `csv` block is `quotes.csv`. In a `console`
/// block, `$ ` begins a command and `> ` an answer; the rest is output.
fn follow(desk: &Desk, name: &str) -> usize {
    let mut commands = 0;
    for block in document(name).split("```").skip(1).step_by(2) {
        block
            .strip_prefix("csv\n")
            .inspect(|table| desk.write("quotes.csv", table));
        for step in block
            .strip_prefix("console")
            .unwrap_or_default()
            .split("\n$ cics ")
            .skip(1)
        {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let (command, target) = command
                .split_once(" > ")
                .map_or((command, None), |(command, file)| (command, Some(file)));
            let answers: String = shown
                .lines()
                .filter_map(|line| line.strip_prefix("> "))
                .flat_map(|answer| [answer, "\n"])
                .collect();
            let mut run = desk.run_with(command, answers);
            target.inspect(|file| desk.write(file, std::mem::take(&mut run.out)));
            let printed = run.err.clone() + &run.ok();
            assert_eq!(
                printed.lines().collect::<Vec<_>>(),
                shown
                    .lines()
                    .filter(|line| !line.starts_with("> "))
                    .collect::<Vec<_>>()
            );
            commands += 1;
        }
    }
    commands
}
