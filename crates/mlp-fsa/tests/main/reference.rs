use adstat_mlp_fsa::{Network, Objective, Stop, Training};
use adstat_testkit::{assert_all_close, assert_relative, matrix, number, reference, vector};

#[test]
fn outputs_and_objective_match_scikit_learn() {
    let case = &reference("mlp-fsa")["forward"];
    let (design, parameters) = (matrix(&case["design"]), vector(&case["parameters"]));
    let network = Network::new(3, 5, 2, &parameters).unwrap();
    assert_all_close(&network.predict(&design).unwrap(), &matrix(&case["outputs"]), 1e-12);
    let objective = Objective::new(&design, &matrix(&case["targets"]), 5).unwrap();
    assert_relative(objective.value(&parameters).unwrap(), number(&case["objective"]), 1e-6);
}

#[test]
fn most_seeds_find_the_minimum_that_scipy_finds_from_the_truth() {
    // With no unit to spare, the objective has other minima too.
    let case = &reference("mlp-fsa")["optimum"];
    let (design, target) = (matrix(&case["design"]), vector(&case["target"]));
    let training = Training::new(2).weight_decay(0.0).tolerance(1e-8);
    let mut found = 0;
    for seed in 0..40 {
        let fit = training.clone().seed(seed).fit(&design, &target).unwrap();
        assert_relative(fit.linear_mean_squared_error(), number(&case["linear_error"]), 1e-10);
        let excess = fit.mean_squared_error() / number(&case["error"]) - 1.0;
        found += usize::from(excess.abs() < 1e-5 && fit.stop() == Stop::Converged);
    }
    assert!(found > 20, "{found} of 40");
}
