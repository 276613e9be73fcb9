use std::collections::HashMap;

use adstat_tautstring::{Refit, Squeezing, TautString, denoise, denoise_weighted};
use adstat_testkit::{assert_all_close, assert_close, fixture, list, number, reference, vector};

/// The columns of a table under `fixtures/tautstring/pmreg`.
fn table(name: &str) -> HashMap<String, Vec<String>> {
    let text = std::fs::read_to_string(fixture(&format!("tautstring/pmreg/{name}.csv"))).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let column = |index: usize| rows[1..].iter().map(|row| row[index].to_owned()).collect();
    rows[0].iter().enumerate().map(|(index, &name)| (name.to_owned(), column(index))).collect()
}

fn numbers(cells: &[String]) -> Vec<f64> {
    cells.iter().map(|cell| cell.parse().unwrap()).collect()
}

#[test]
fn all_seven_cases_match_pmreg() {
    let summary = table("summary");
    assert_eq!(summary["case"].len(), 7);
    for (row, name) in summary["case"].iter().enumerate() {
        let case = table(name);
        let (y, pmreg) = (numbers(&case["y"]), TautString::pmreg);
        for (column, count, options) in [
            ("string_raw", "nmax", pmreg().refit(Refit::None)),
            ("string_means", "nmax", pmreg().refit(Refit::Means)),
            ("fit", "nmax", pmreg()),
            ("fit_rho095", "nmax_rho095", pmreg().squeeze(0.95)),
            ("fit_global", "nmax_global", pmreg().squeezing(Squeezing::Global)),
        ] {
            println!("{name}, {column}");
            let fit = options.fit(&y).unwrap();
            assert_all_close(fit.values(), &numbers(&case[column]), 1e-11);
            assert_eq!(fit.extremes().count() as f64, numbers(&summary[count])[row]);
            assert_close(fit.sigma().unwrap(), numbers(&summary["sigma_hat"])[row], 1e-11);
        }
    }
}

#[test]
fn denoising_matches_a_quadratic_program() {
    for case in list(&reference("tautstring")["cases"]) {
        let (y, radius, radii) =
            (vector(&case["y"]), number(&case["radius"]), vector(&case["radii"]));
        let (uniform, weighted) = (vector(&case["uniform"]), vector(&case["weighted"]));
        assert_all_close(&denoise(&y, radius).unwrap(), &uniform, 1e-10);
        assert_all_close(
            TautString::new().radius(radius).fit(&y).unwrap().values(),
            &uniform,
            1e-10,
        );
        assert_all_close(&denoise_weighted(&y, &radii).unwrap(), &weighted, 1e-10);
        assert_all_close(
            TautString::new().radii(&radii).fit(&y).unwrap().values(),
            &weighted,
            1e-10,
        );
    }
}
