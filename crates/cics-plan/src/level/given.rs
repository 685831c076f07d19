//! A plan's policy at a given level, or after a given first step.

use cics_core::{Estimate, Process};

use super::Levelled;
use super::learner::{Learner, LevelPlayer};
use crate::{Error, Plan, Player};

impl Plan<'_> {
    fn levelled(&self) -> Option<Levelled> {
        let level = self.instance().shared_level()?;
        Some(Levelled::new(self.instance(), level, self.surrogates()))
    }

    /// Gives `play` each value of the shared level, with its chance and with a player to which
    /// the boxes show that much more than their models say. Without a level there is one, of 0.
    ///
    /// # Errors
    /// As [`player`](Self::player).
    pub fn with_players<T>(
        &self,
        play: impl FnOnce(Vec<(f64, f64, Player<'_>)>) -> T,
    ) -> Result<T, Error> {
        let Some(levelled) = self.levelled() else {
            return Ok(play(vec![(0.0, 1.0, self.player()?)]));
        };
        let players = levelled
            .level
            .distribution()
            .pairs()
            .map(|(level, chance)| {
                let mut player = LevelPlayer::new(Learner::new(&levelled, &levelled.level), false);
                player.given = level;
                (level, chance, Player::other(player))
            });
        Ok(play(players.collect()))
    }

    /// The result of opening the box `alternative` first and then following the policy, if there
    /// is a shared level and the box is still closed.
    ///
    /// # Errors
    /// As [`solve`](crate::solve).
    pub fn value_opening(&self, alternative: usize) -> Result<Option<Estimate>, Error> {
        let model = self.instance().models().get(alternative);
        let is_closed = model.is_some_and(|own| own.action_count(own.start()) > 0);
        let Some(mut levelled) = self.levelled().filter(|_| is_closed) else {
            return Ok(None);
        };
        levelled.closed.retain(|own| own.1 != alternative);
        levelled.closed.insert(0, (f64::MIN, alternative));
        levelled
            .value(self.surrogates(), self.planner.seed)
            .map(Some)
    }
}
