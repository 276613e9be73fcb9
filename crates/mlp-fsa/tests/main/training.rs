use adstat_mlp_fsa::{Annealing, Phase, Stop, Trainer, Training, train};
use adstat_testkit::{assert_relative, noise, noise_matrix};
use ndarray::{Array1, Array2, Axis, aview1, s};

use crate::error_of;

/// A nonlinear autoregression with unit innovations, as two past values and the next.
fn nonlinear_signal(seed: u64, length: usize) -> (Array2<f64>, Array1<f64>) {
    let mut signal = noise(seed, length + 2);
    for t in 2..signal.len() {
        signal[t] += 1.5 - 0.9 * signal[t - 1].abs() - 1.5 * (2.0 * signal[t - 2]).tanh();
    }
    (
        Array2::from_shape_fn((length, 2), |(t, lag)| signal[t + lag]),
        aview1(&signal[2..]).to_owned(),
    )
}

#[test]
fn the_hybrid_beats_any_linear_predictor_on_held_out_samples() {
    for seed in 0..5 {
        let (design, target) = nonlinear_signal(seed, 3000);
        let fit = Training::new(4).seed(seed).fit(&design, &target).unwrap();

        let (design, target) = nonlinear_signal(seed + 100, 3000);
        let error = error_of(fit.network(), design.view(), target.view());
        // The linear predictor is even allowed to see the held-out samples.
        let centered = &design - &design.mean_axis(Axis(0)).unwrap();
        let line = adstat_linalg::least_squares(&centered, &target).unwrap();
        let linear = (&target - &centered.dot(&line.solution())).var(0.0);
        assert!(error < 0.8 * linear && error < 1.15, "{error} against {linear}");
    }
}

#[test]
fn the_hybrid_does_at_least_as_well_as_the_published_schedule() {
    let (design, target) = nonlinear_signal(0, 300);
    let annealed = Training::new(4).trainer(Trainer::Anneal).fit(&design, &target).unwrap();
    assert_eq!((annealed.iterations(), annealed.stop()), (90_000, Stop::IterationLimit));
    assert!(annealed.mean_squared_error() < annealed.linear_mean_squared_error());
    assert!(annealed.curve().is_sorted_by_key(|point| -point.mean_squared_error()));
    let hybrid = train(&design, &target, 4).unwrap();
    assert!(hybrid.mean_squared_error() <= annealed.mean_squared_error());
}

#[test]
fn the_curve_runs_through_both_phases() {
    let (design, target) = nonlinear_signal(0, 500);
    let annealing = Annealing::new().period(10).max_iterations(25);
    let fit =
        Training::new(3).annealing(annealing).max_iterations(2).fit(&design, &target).unwrap();
    let counts = |phase| -> Vec<usize> {
        fit.curve().iter().filter(|p| p.phase() == phase).map(|p| p.iterations()).collect()
    };
    assert_eq!(counts(Phase::Annealing), [0, 10, 20, 25]);
    assert_eq!(counts(Phase::LevenbergMarquardt), [0, 1, 2]);
    assert_eq!(fit.stop(), Stop::IterationLimit);
}

#[test]
fn dependent_inputs_leave_no_trace_in_the_weights() {
    // Channels with the average reference, stored to four decimals.
    let free = noise_matrix(0, 2000, 6);
    let referenced = &free - &free.mean_axis(Axis(1)).unwrap().insert_axis(Axis(1));
    let target = referenced.column(0).mapv(f64::abs) + 0.1 * Array1::from(noise(1, 2000));
    for design in [referenced.mapv(|x| (1e4 * x).round() / 1e4), referenced.clone()] {
        let fit = Training::new(4).weight_decay(0.0).fit(&design, &target).unwrap();
        assert!(fit.mean_squared_error() < 0.02, "{}", fit.mean_squared_error());
        let error = error_of(fit.network(), free.view(), target.view());
        assert_relative(error, fit.mean_squared_error(), 0.2);
    }
}

#[test]
fn weight_decay_keeps_a_network_from_leaning_on_a_faint_direction() {
    let (mut design, target) = (noise_matrix(0, 1000, 3), noise(1, 1000));
    let twin = &design.column(0) + 0.005 * &design.column(1);
    design.column_mut(1).assign(&twin);
    let spread = |decay| {
        let fit = Training::new(4).weight_decay(decay).fit(&design, &target).unwrap();
        fit.network().predict(&noise_matrix(2, 1000, 3)).unwrap().std(0.0)
    };
    assert!(spread(1e-3) < spread(0.0) / 3.0, "{} against {}", spread(1e-3), spread(0.0));
}

#[test]
fn one_network_learns_several_outputs() {
    let design = noise_matrix(0, 600, 2);
    let targets = Array2::from_shape_fn((600, 3), |(row, output)| {
        let (a, b) = ((2.0 * design[[row, 0]]).tanh(), (design[[row, 1]] - 1.0).tanh());
        [a + b, 100.0 + a - b, 3.0 * b][output]
    });
    let fit = Training::new(2).fit_joint(&design, &targets).unwrap();
    let error = (&targets - &fit.network().predict(&design).unwrap()).pow2().mean().unwrap();
    assert!(error < 1e-3, "{error}");
    assert_relative(fit.mean_squared_error(), error, 0.01);
}

#[test]
fn separate_networks_depend_only_on_their_own_column_and_the_seed() {
    let (design, targets) = (noise_matrix(0, 200, 3), noise_matrix(1, 200, 4));
    let training = Training::new(2).max_iterations(3);
    let all = training.fit_each(&design, &targets).unwrap();
    assert_eq!(all[..2], training.fit_each(&design, targets.slice(s![.., ..2])).unwrap());
    assert_eq!(all[0], training.fit(&design, targets.column(0)).unwrap());
    assert_ne!(all[0], training.seed(1).fit(&design, targets.column(0)).unwrap());
}
