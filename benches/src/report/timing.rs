//! Times the contestants, which take short turns so that they all see the same conditions.

use crate::race::{Contestant, Race};
use std::time::{Duration, Instant};

/// The shortest time for which a contestant runs before the next one has its turn.
const TURN: Duration = Duration::from_millis(2);
/// The turns are spread over several passes through all the races, so that a moment in which the
/// machine is busy cannot spoil a whole race.
const ROUNDS: u32 = 3;
/// A race with slow contestants ends its round early, once it has used this much time for each turn
/// that was asked for.
const TIME_PER_TURN: Duration = Duration::from_millis(15);
/// The number of turns in a round that even the slowest race gets.
const FEWEST_TURNS: u32 = 3;

/// Returns the best time of each contestant in each race, in seconds.
pub(super) fn best_times(races: &mut [Race], turns: u32) -> Vec<Vec<f64>> {
    let mut best: Vec<Vec<f64>> =
        races.iter_mut().map(|race| race.contestants.iter_mut().map(estimate).collect()).collect();
    for _ in 0..ROUNDS {
        for (race, best) in races.iter_mut().zip(&mut best) {
            take_turns(race, turns.div_ceil(ROUNDS), best);
        }
    }
    best
}

/// Makes a first measurement, from which the number of repetitions in a turn is computed.
fn estimate(contestant: &mut Contestant) -> f64 {
    let mut times = 1;
    loop {
        let elapsed = (contestant.time)(times);
        if elapsed >= TURN {
            return elapsed.as_secs_f64() / times as f64;
        }
        times *= 2;
    }
}

/// Runs one round of a race, and lowers the times in `best` that were beaten.
fn take_turns(race: &mut Race, turns: u32, best: &mut [f64]) {
    let start = Instant::now();
    for turn in 0..turns {
        if turn >= FEWEST_TURNS && start.elapsed() > TIME_PER_TURN * turns {
            break;
        }
        for (contestant, best) in race.contestants.iter_mut().zip(&mut *best) {
            let times = (TURN.as_secs_f64() / *best).ceil();
            *best = best.min((contestant.time)(times as u64).as_secs_f64() / times);
        }
    }
}
