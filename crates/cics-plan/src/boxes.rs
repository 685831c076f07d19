//! The index policy for any k of some boxes that must be opened, with no branch on what it sees.
//!
//! Boxes are opened in a fixed order. A value is *due* at the first point of that order where the
//! next index is no better, so it is enough to count the values that fall due, and to stop at k.
//! Accepting is free, so it waits until then. It opens and selects what the general policy does.

use std::sync::Arc;

use cics_core::{Action, Chain, Lottery, Policy, Random, State, Step};
use cics_matroid::Independence;
use cics_problems::{Instance, Pandora};

use crate::limits::MOST_DUE_VALUES;

/// A box's value, as the policy ranks it.
#[derive(Clone, Copy, Default)]
struct Seen {
    /// How many boxes are open when it falls due.
    due: u32,
    alternative: u32,
    /// Its loss, or the least of all if it is due at once.
    rank: f64,
}

#[derive(Clone)]
pub(crate) struct BoxPolicy {
    /// Each box worth opening, with the position of its first value in `values`.
    order: Arc<[(u32, u32)]>,
    values: Arc<[Seen]>,
    wanted: usize,
    /// One for each open box, and then only for those to accept.
    seen: Vec<Seen>,
    opened: usize,
    /// How many values fall due at each point, and how many have.
    falling: Vec<u32>,
    fallen: usize,
    /// Once it has stopped opening, how many are left to accept.
    accepting: Option<usize>,
}

impl BoxPolicy {
    /// `None` unless the constraint is any k of the boxes, and their values are few enough.
    pub(crate) fn new(
        instance: &Instance,
        boxes: &[&Pandora],
        lotteries: &[Lottery<Chain>],
    ) -> Option<Self> {
        let (constraint, objective) = (instance.constraint(), instance.objective());
        let matroid = constraint.as_laminar()?;
        let is_uniform =
            (0..boxes.len()).all(|own| matroid.innermost_group(own) == matroid.innermost_group(0));
        let count: usize = boxes.iter().map(|own| own.value().atoms().len()).sum();
        if !is_uniform || count > MOST_DUE_VALUES {
            return None;
        }
        let ceiling = if constraint.exactly() {
            f64::INFINITY
        } else {
            0.0
        };
        let index = |(own, lottery): (u32, &Lottery<Chain>)| match lottery.members() {
            [(_, chain)] => Some((chain.links().first()?.level + 0.0, own)),
            _ => None,
        };
        let mut keys = (0..)
            .zip(lotteries)
            .map(index)
            .collect::<Option<Vec<_>>>()?;
        keys.retain(|key| key.0 < ceiling);
        keys.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (mut order, mut values) = (Vec::with_capacity(keys.len()), Vec::with_capacity(count));
        for (position, &(index, alternative)) in keys.iter().enumerate() {
            order.push((alternative, values.len() as u32));
            values.extend(
                boxes[alternative as usize]
                    .value()
                    .pairs()
                    .map(|(value, _)| {
                        let loss = objective.signed(value) + 0.0;
                        let (due, rank) = if loss <= index {
                            (position + 1, f64::NEG_INFINITY)
                        } else if loss < ceiling {
                            (
                                keys.partition_point(|&key| key <= (loss, alternative)),
                                loss,
                            )
                        } else {
                            (keys.len() + 1, loss)
                        };
                        Seen {
                            due: due as u32,
                            alternative,
                            rank,
                        }
                    }),
            );
        }
        Some(Self {
            order: order.into(),
            values: values.into(),
            wanted: matroid.rank(),
            seen: vec![Seen::default(); keys.len()],
            opened: 0,
            falling: vec![0; keys.len() + 2],
            fallen: 0,
            accepting: None,
        })
    }

    /// Moves the values to accept to the front of `seen`, and counts them.
    #[inline(never)]
    fn choose(&mut self) -> usize {
        let (now, mut kept) = (self.opened as u32, 0);
        for position in 0..self.opened {
            let own = self.seen[position];
            self.falling[own.due as usize] = 0;
            self.seen[kept] = own;
            kept += usize::from(own.due <= now);
        }
        let key = |own: &Seen| (own.due, own.rank, own.alternative);
        if kept > self.wanted + 2 {
            let by_key = |a: &Seen, b: &Seen| {
                key(a)
                    .partial_cmp(&key(b))
                    .unwrap_or(std::cmp::Ordering::Equal)
            };
            self.seen[..kept].select_nth_unstable_by(self.wanted, by_key);
            kept = self.wanted;
        }
        while kept > self.wanted {
            let later = |a: usize, b: usize| {
                if key(&self.seen[b]) > key(&self.seen[a]) {
                    b
                } else {
                    a
                }
            };
            let last = (1..kept).fold(0, later);
            kept -= 1;
            self.seen[last] = self.seen[kept];
        }
        kept
    }
}

/// It is for the simulator alone, which finishes every play or gives up, and whose states are right.
impl Policy for BoxPolicy {
    fn restart(&mut self, _: &mut Random) {
        (self.opened, self.fallen, self.accepting) = (0, 0, None);
    }

    #[inline(always)]
    fn step(&mut self, _: &mut Random) -> Step {
        if self.fallen < self.wanted
            && let Some(next) = self.order.get(self.opened)
        {
            return Step::Act(next.0 as usize, Action(0));
        }
        let left = self.accepting.unwrap_or_else(|| self.choose());
        self.accepting = Some(left.saturating_sub(1));
        let next = left.checked_sub(1);
        next.map_or(Step::Stop, |next| {
            Step::Accept(self.seen[next].alternative as usize)
        })
    }

    fn observe(&mut self, state: State) {
        self.observe_drawn(state);
    }

    #[inline(always)]
    fn observe_drawn(&mut self, state: State) {
        let own = self.values[self.order[self.opened].1 as usize + state.0 as usize - 1];
        self.seen[self.opened] = own;
        self.opened += 1;
        // Reading before writing spares the wait for a write that may land on the same count.
        self.fallen +=
            self.falling[self.opened] as usize + usize::from(own.due as usize == self.opened);
        self.falling[own.due as usize] += 1;
    }
}
