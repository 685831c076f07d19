//! The order in which the graph grows.
//!
//! Each pass follows the most promising policy, depth first, wherever a state's gap times the
//! chance of reaching it passes a threshold. The threshold falls when a pass changes nothing, so
//! likely states are settled first.

use std::time::Instant;

use super::graph::Graph;
use super::{Limits, Status};
use crate::Error;
use crate::joint::{Evaluator, Space};
use crate::scale::Scale;

const ROOT: u32 = 0;

enum Task {
    Enter(u32, f64),
    Leave(u32),
}

/// Searches until the root's interval, joined with the `known` one, is within the gap, or a limit
/// is reached.
pub(super) fn run(
    graph: &mut Graph,
    space: &Space,
    known: (f64, f64),
    scale: Scale,
    limits: Limits,
    began: Instant,
) -> Result<Status, Error> {
    let mut evaluator = Evaluator::new(space);
    let is_met =
        |(lower, upper): (f64, f64)| limits.is_met(scale, (lower.max(known.0), upper.min(known.1)));
    let status = grow(graph, &mut evaluator, is_met, limits, began);
    evaluator.check()?;
    Ok(status)
}

fn grow(
    graph: &mut Graph,
    evaluator: &mut Evaluator<'_>,
    is_met: impl Fn((f64, f64)) -> bool,
    limits: Limits,
    began: Instant,
) -> Status {
    let mut start = evaluator.space.starts();
    evaluator.canonicalize(&mut start);
    if graph.node(evaluator, start).is_none() {
        return Status::TooLarge;
    }
    let (mut threshold, mut visited, mut tasks) = (graph.gap(ROOT) / 2.0, Vec::new(), Vec::new());
    for pass in 1_u64.. {
        if graph.root_interval().is_some_and(&is_met) {
            break;
        }
        let (mut changed, mut limit) = (false, None);
        tasks.push(Task::Enter(ROOT, 1.0));
        while let Some(task) = tasks.pop() {
            let (id, reach) = match task {
                Task::Enter(id, reach) => (id, reach),
                Task::Leave(id) => {
                    changed |= graph.back_up(evaluator, id);
                    continue;
                }
            };
            visited.resize(graph.len(), 0);
            if limit.is_some()
                || graph.gap(id) * reach <= threshold
                || std::mem::replace(&mut visited[id as usize], pass) == pass
            {
                continue;
            }
            changed |= graph.back_up(evaluator, id);
            if graph.best_children(id).next().is_none() && graph.gap(id) > 0.0 {
                changed = true;
                limit = match graph.expand(evaluator, id) {
                    None => Some(Status::TooLarge),
                    Some(()) if graph.bytes > limits.memory => Some(Status::MemoryLimit),
                    Some(()) => (began.elapsed() > limits.time).then_some(Status::TimeLimit),
                };
                graph.back_up(evaluator, id);
            }
            tasks.push(Task::Leave(id));
            tasks.extend(
                graph
                    .best_children(id)
                    .map(|(child, chance)| Task::Enter(child, reach * chance)),
            );
        }
        if let Some(status) = limit.or_else(|| {
            (began.elapsed() > limits.time && graph.gap(ROOT) > 0.0).then_some(Status::TimeLimit)
        }) {
            return status;
        } else if !changed {
            threshold /= 4.0;
        }
    }
    Status::Optimal
}
