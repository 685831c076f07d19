//! Whether chains were made for the processes and the frugal algorithm that they are played with.

use std::collections::HashSet;

use cics_core::{Chain, Lottery, Process, State};

use crate::input::{check_objective, check_size};
use crate::limits::MOST_OUTCOMES_FOLLOWED;
use crate::{Error, Frugal};

pub(super) fn check_chains(
    frugal: &impl Frugal,
    processes: &[impl Process],
    lotteries: &[Lottery<Chain>],
) -> Result<(), Error> {
    check_size(lotteries.len(), processes.len())?;
    let Some(first) = lotteries.first() else {
        return Ok(());
    };
    let objective = first.members()[0].1.surrogate().objective();
    frugal.check_fit(objective, processes.len())?;
    let mut outcomes_left = MOST_OUTCOMES_FOLLOWED;
    for (alternative, (lottery, process)) in lotteries.iter().zip(processes).enumerate() {
        for (_, chain) in lottery.members() {
            check_objective(alternative, chain.surrogate(), objective)?;
            check_moves(process, chain, &mut outcomes_left)
                .map_err(|cause| Error::WrongProcess { alternative, cause })?;
        }
    }
    Ok(())
}

/// Follows the chain from the start, so that the process is asked only about its own states.
fn check_moves(
    process: &impl Process,
    chain: &Chain,
    outcomes_left: &mut usize,
) -> Result<(), cics_core::Error> {
    check_move(process, chain, process.start())?;
    if *outcomes_left == 0 {
        return Ok(());
    }
    let (mut open, mut seen) = (vec![process.start()], HashSet::new());
    while let Some(state) = open.pop() {
        check_move(process, chain, state)?;
        if let Some(link) = chain.link(state).filter(|_| *outcomes_left > 0) {
            process.outcomes(state, link.action, &mut |next, _| {
                *outcomes_left = outcomes_left.saturating_sub(1);
                if *outcomes_left > 0 && (chain.link(next).is_none() || seen.insert(next)) {
                    open.push(next);
                }
            });
        }
    }
    Ok(())
}

fn check_move(process: &impl Process, chain: &Chain, state: State) -> Result<(), cics_core::Error> {
    let action = chain.link(state).map(|link| link.action);
    let is_offered = match action {
        Some(action) => (action.0 as usize) < process.action_count(state),
        None => process.accept_value(state).is_some(),
    };
    if is_offered {
        Ok(())
    } else {
        Err(cics_core::Error::NoSuchMove(state, action))
    }
}
