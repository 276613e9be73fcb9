//! Four intervals for a correlation.

use adstat_bootstrap::{Bootstrap, Error, Method, mean};

fn correlation(x: &[f64], y: &[f64]) -> f64 {
    let product = |a: &[f64], b: &[f64]| {
        let (center_a, center_b) = (mean(a), mean(b));
        a.iter().zip(b).map(|(a, b)| (a - center_a) * (b - center_b)).sum::<f64>()
    };
    product(x, y) / (product(x, x) * product(y, y)).sqrt()
}

fn main() -> Result<(), Error> {
    let x = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0];
    let y = [2.3, 1.1, 4.0, 3.2, 7.5, 4.4, 6.1, 9.9, 6.8, 8.0, 13.1, 9.4];
    let distribution = Bootstrap::new().jackknife(true).run_paired(&x, &y, correlation)?;
    for method in [Method::Percentile, Method::Basic, Method::Normal, Method::Bca] {
        let interval = distribution.interval(method, 0.95)?;
        println!("{:>10}: {:.3} to {:.3}", interval.method(), interval.low(), interval.high());
    }
    Ok(())
}
