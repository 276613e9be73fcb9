use std::f64::consts::{E, PI, TAU};

use adstat_mlp_fsa::{Annealing, Error, Stop};
use adstat_testkit::assert_close;

fn rastrigin(p: &[f64]) -> f64 {
    p.iter().map(|x| x * x + 10.0 - 10.0 * (TAU * x).cos()).sum()
}

/// On its usual domain: beyond lies an endless plateau, on which a hot chain gets lost.
fn ackley(p: &[f64]) -> f64 {
    if p.iter().any(|x| x.abs() > 32.768) {
        return f64::INFINITY;
    }
    let mean = |f: fn(&f64) -> f64| p.iter().map(f).sum::<f64>() / p.len() as f64;
    20.0 + E - 20.0 * (-0.2 * mean(|x| x * x).sqrt()).exp() - mean(|x| (TAU * x).cos()).exp()
}

fn six_hump_camel(p: &[f64]) -> f64 {
    let (x, y) = (p[0], p[1]);
    (4.0 - 2.1 * x * x + x.powi(4) / 3.0) * x * x + x * y + 4.0 * (y * y - 1.0) * y * y
}

#[test]
fn it_leaves_a_local_minimum_for_the_global_one() {
    let check = |objective: fn(&[f64]) -> f64, start: &[f64], lowest: f64| {
        for seed in 0..5 {
            let annealing = Annealing::new().temperature(1.0).period(100).max_iterations(30_000);
            let minimum = annealing.seed(seed).minimize(objective, start).unwrap();
            assert!(minimum.value() < lowest + 0.02, "{} from {start:?}", minimum.value());
            assert_eq!(minimum.value(), objective(minimum.point()));
        }
    };
    check(rastrigin, &[3.98, -2.98], 0.0);
    check(ackley, &[5.0, -4.0, 3.0], 0.0);
    check(six_hump_camel, &[1.607, 0.569], -1.0316);
}

#[test]
fn the_default_is_the_published_schedule() {
    let mut calls = 0;
    let counted = |p: &[f64]| {
        calls += 1;
        p[0].abs()
    };
    let minimum = Annealing::new().minimize(counted, &[1.0]).unwrap();
    assert_eq!((calls, minimum.iterations()), (90_001, 90_000));
    assert_eq!((minimum.trace().len(), minimum.stop()), (300, Stop::IterationLimit));
    for (period, count) in minimum.trace().iter().zip(1..) {
        assert_eq!(period.iterations(), 300 * count);
        assert_eq!(period.temperature(), 0.001 / count as f64);
        assert!(period.best() <= period.value());
    }
}

#[test]
fn steps_are_cauchy_with_scale_g_t() {
    let mut steps = Vec::new();
    let walled = |p: &[f64]| {
        steps.push(p[0]);
        if p[0] == 0.0 { 0.0 } else { f64::INFINITY }
    };
    let annealing = Annealing::new().temperature(0.5).scale(6.0).period(usize::MAX);
    assert_eq!(annealing.minimize(walled, &[0.0]).unwrap().point(), [0.0]);
    for x in [-10.0_f64, -1.0, 0.0, 1.0, 10.0] {
        let share = steps.iter().filter(|&&step| step < 3.0 * x).count() as f64 / 90_000.0;
        assert_close(share, 0.5 + x.atan() / PI, 0.005);
    }
}

#[test]
fn a_rise_of_one_temperature_is_accepted_one_time_in_four() {
    // Metropolis would accept 37% of such rises, and all of the falls.
    for (change, expected) in [(2.0, 0.25), (0.0, 0.5), (-2.0, 0.75)] {
        let accepted = |seed| {
            let annealing = Annealing::new().temperature(2.0).max_iterations(1).seed(seed);
            let step = |p: &[f64]| if p[0] == 0.0 { 0.0 } else { change };
            annealing.minimize(step, &[0.0]).unwrap().trace()[0].accepted()
        };
        assert_close((0..10_000).map(accepted).sum::<usize>() as f64 / 1e4, expected, 0.015);
    }
}

#[test]
fn a_tolerance_ends_a_search_that_has_stalled() {
    let annealing = Annealing::new().tolerance(1e-6).max_iterations(usize::MAX);
    let minimum = annealing.minimize(|p| 1.0 + p[0] * p[0], &[0.5]).unwrap();
    assert_eq!(minimum.stop(), Stop::Converged);
    assert_close(minimum.value(), 1.0, 1e-6);
}

#[test]
fn the_chain_stays_where_everything_is_finite() {
    let annealing = Annealing::new().temperature(1.0).max_iterations(3000);
    let root = annealing.minimize(|p| p[0].sqrt(), &[1.0]).unwrap();
    assert!((0.0..0.3).contains(&root.value()));
    let wild = annealing.temperature(1e308).minimize(|p| -p[0].atan(), &[0.0]).unwrap();
    assert!(wild.point()[0].is_finite());
}

#[test]
fn a_bad_start_or_option_is_refused() {
    let new = Annealing::new;
    assert_eq!(new().minimize(rastrigin, &[]), Err(Error::Empty));
    let value = f64::INFINITY;
    assert_eq!(new().minimize(rastrigin, &[0.0, value]), Err(Error::NonFinite { index: 1, value }));
    assert_eq!(new().minimize(|_| value, &[0.0]), Err(Error::NonFiniteObjective { value }));
    for bad in [new().period(0), new().temperature(0.0), new().scale(value), new().tolerance(-1.0)]
    {
        assert!(matches!(bad.minimize(rastrigin, &[0.0]), Err(Error::InvalidOption { .. })));
    }
}
