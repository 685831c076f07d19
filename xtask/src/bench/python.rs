//! The Python package beside the command.

use cics_core::Objective::Minimize;

use super::Target::AtMost;
use super::commands::{MIXED, ten_of};
use super::rig::{Peer, run};
use super::{Rig, medians, show};
use crate::Result;

pub(super) fn beside_the_command(rig: &Rig) -> Result<()> {
    for (what, kinds) in [("boxes", &["pandora"][..]), ("mixed boxes", &MIXED)] {
        let file = rig.save("boxes.json", &ten_of(Minimize, 200_000, kinds))?;
        for policy in ["tuned", "best"] {
            let Some(mut package) = Peer::new("cics", "package_solve.py", &file, &[policy.into()])
            else {
                return Ok(());
            };
            let solve = || run(&mut rig.command(&format!("solve --policy {policy}"), &file));
            let value = solve()?.1["policy"]["value"].take();
            let [ours, theirs] = medians(5, |side| match side {
                0 => package.seconds(&value, 0.0),
                _ => Ok(solve()?.0),
            })?;
            show(
                &format!("200,000 {what}, {policy}: over the command's time"),
                ours / theirs,
                AtMost(1.0),
                format!("{ours:.3} s against {theirs:.3} s"),
            );
        }
    }
    Ok(())
}
