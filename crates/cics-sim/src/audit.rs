//! Checks that a process draws and charges what it describes.

use cics_core::{Action, Process, State, check_chances, check_cost, tolerance};

/// Looks at each action that a play takes.
pub(crate) trait Watch {
    /// Says what is wrong, if `process` should not have led from `state` to `next`.
    fn check(
        &mut self,
        process: &impl Process,
        state: State,
        action: Action,
        next: State,
    ) -> Result<(), String>;
}

/// Checks nothing, and costs nothing.
pub(crate) struct Trust;

impl Watch for Trust {
    #[inline(always)]
    fn check(&mut self, _: &impl Process, _: State, _: Action, _: State) -> Result<(), String> {
        Ok(())
    }
}

/// Lists the outcomes of each action, until it has listed its budget of them.
pub(crate) struct Audit {
    pub(crate) budget: u64,
}

impl Watch for Audit {
    fn check(
        &mut self,
        process: &impl Process,
        state: State,
        action: Action,
        next: State,
    ) -> Result<(), String> {
        if self.budget == 0 {
            return Ok(());
        }
        let (mut total, mut mean_paid, mut size) = (0.0, 0.0, 0.0);
        let (mut is_listed, mut invalid) = (false, None);
        process.outcomes(state, action, &mut |outcome, chance| {
            self.budget = self.budget.saturating_sub(1);
            if chance > 0.0 {
                let paid = chance * process.paid(state, action, outcome);
                (total, mean_paid, size) = (total + chance, mean_paid + paid, size + paid.abs());
                is_listed |= outcome == next;
            } else if chance != 0.0 {
                invalid = Some(chance);
            }
        });
        let place = || format!("action {} of state {}", action.0, state.0);
        let cost = check_chances([invalid.unwrap_or(total)])
            .and_then(|_| check_cost(process.cost(state, action)))
            .map_err(|cause| format!("{}: {cause}", place()))?;
        if !is_listed {
            Err(format!(
                "{} drew state {}, which is not one of its outcomes",
                place(),
                next.0
            ))
        } else if (mean_paid - total * cost).abs() <= tolerance::AGREEMENT * size {
            Ok(())
        } else {
            Err(format!(
                "{} costs {cost}, but {mean_paid} is paid on average",
                place()
            ))
        }
    }
}
