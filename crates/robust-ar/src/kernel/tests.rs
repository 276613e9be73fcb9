//! Holds the vector code to the plain solver.

use adstat_testkit::{assert_all_close, noise, seeded};
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::scan::Scanner;
use crate::{Basis, Loss, Scale, Scan};

/// Noise with heavy tails, through `passes` resonant filters that worsen its conditioning.
fn signal(seed: u64, length: usize, passes: usize) -> Vec<f64> {
    let pairs = noise(seed, length).into_iter().zip(noise(!seed, length));
    let mut signal: Vec<f64> = pairs.map(|(x, spread)| x * (0.6 * spread).exp()).collect();
    for _ in 0..passes {
        (2..length).for_each(|t| signal[t] += 1.5 * signal[t - 1] - 0.7 * signal[t - 2]);
    }
    signal
}

fn models() -> impl Strategy<Value = RobustAr> {
    let shape = prop_oneof![4 => (1..19_usize, Just(1)), 1 => (1..4_usize, Just(2))];
    let options = (select(Loss::ALL), select(Scale::ALL), select(&[2, 100, 100, 100]));
    (shape, 1..4_usize, options).prop_map(|((history, degree), step, (loss, scale, limit))| {
        let model = RobustAr::new(history).basis(Basis::Polynomial(degree)).step(step);
        model.loss(loss).scale(scale).max_iterations(limit)
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_kernel_follows_the_plain_solver_on_every_instruction_set(
        model in models(),
        seed: u64,
        length in 70..170_usize,
        passes in 0..4_usize,
        (tolerance, bound) in select(&[(1e-6, 2e-5), (1e-6, 2e-5), (1e-7, 1e-8)]),
    ) {
        let model = model.tolerance(tolerance);
        let means = [0.0, 0.3, 0.75, 1.0, 1.1, 2.25, 3.75, 4.0, 20.0].map(Score::Mrevr);
        // Without the two lowest powers, fewer segments are redone in double precision.
        let means = &means[2 * (length % 2)..];
        let scores = &[means, &[0.001, 0.25, 0.5, 0.9, 1.0].map(Score::Mqr)].concat();
        let signal = &signal(seed, 2 * length, passes);
        let scanner = Scanner { model: &model, signal, starts: &[0, length], length, scores };
        let plain = scanner.run_with(&mut |_, _, _| None).unwrap();
        for level in adstat_simd::levels() {
            let quick = scanner.run(level).unwrap();
            assert_all_close(quick.coefficients(), plain.coefficients(), bound);
            for index in 0..scores.len() {
                assert_all_close(quick.scores(index), plain.scores(index), bound);
            }
            let counts = |scan: &Scan| [scan.exact(), scan.rank_deficient(), scan.unconverged()];
            prop_assert_eq!(counts(&quick), counts(&plain));
        }
    }

    #[test]
    fn double_precision_takes_the_same_steps(model in models(), seed: u64, passes in 0..3_usize) {
        let segment = crate::units::standardize(&signal(seed, 90, passes)).unwrap();
        let (design, target) = model.regression(&segment).unwrap();
        let plain = model.irls.solve(design.view(), target).unwrap();
        for level in adstat_simd::levels() {
            let quick = solve(level, model.irls, design.view(), target).unwrap();
            prop_assert_eq!((quick.stop, quick.iterations), (plain.stop, plain.iterations));
            assert_all_close(&quick.coefficients, &plain.coefficients, 1e-8);
            assert_all_close(&quick.values, &plain.values, 1e-8);
            assert_all_close(&quick.weights, &plain.weights, 1e-8);
            assert_all_close(&[quick.scale], &[plain.scale], 1e-8);
        }
    }
}

#[test]
fn the_kernel_accepts_ordinary_and_ill_conditioned_segments() {
    for (level, loss) in adstat_simd::levels()
        .into_iter()
        .flat_map(|l| Loss::ALL.iter().copied().map(move |x| (l, x)))
    {
        let model = RobustAr::new(10).loss(loss);
        let accepts = |segment: &[f64]| {
            dispatch!(level, simd => {
                Kernel::new(simd, &model, 150, &[]).fit(segment, &mut [0.0; 10], &mut [])
            })
        };
        for passes in 0..6 {
            assert_eq!(accepts(&signal(0, 300, passes)[150..]), Some(Stop::Converged));
        }
    }
}
