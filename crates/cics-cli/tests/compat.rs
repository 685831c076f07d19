//! The command still gives the answers that its releases gave.

#[test]
fn released_command_lines_keep_their_answers() {
    let broken = cics_compat::broken_promises(env!("CARGO_BIN_EXE_cics").as_ref()).unwrap();
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}
