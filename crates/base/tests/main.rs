//! Tests of the shared helpers.

use adstat_base::{parallel, slice};
use ndarray::{array, s};

#[test]
fn the_lowest_failing_job_is_reported() {
    let result = parallel::try_map(100, |i| if i % 7 == 6 { Err(i) } else { Ok(i) });
    assert_eq!(result, Err(6));
}

#[test]
fn strided_views_keep_their_order() {
    let values = array![1.0, 2.0, 3.0, 4.0];
    assert_eq!(*slice::contiguous(values.slice(s![..;-2])), [4.0, 2.0]);
}

#[test]
fn the_first_fault_is_found_in_any_block() {
    let mut values = vec![0.0; 1000];
    assert_eq!(slice::first_non_finite(&values), None);
    values[900] = f64::NAN;
    values[700] = f64::INFINITY;
    assert_eq!(slice::first_non_finite(&values), Some(700));
}

#[test]
fn medians_of_odd_even_and_empty_samples() {
    assert_eq!(slice::median_in_place(&mut [5.0, 1.0, 3.0]), Some(3.0));
    assert_eq!(slice::median_in_place(&mut [5.0, 1.0, 3.0, 2.0]), Some(2.5));
    assert_eq!(slice::median_in_place(&mut []), None);
}

#[cfg(feature = "random")]
#[test]
fn neighbouring_streams_start_apart() {
    use rand::RngExt;
    let starts: std::collections::HashSet<u64> =
        (0..2500).map(|i| adstat_base::random::stream(i / 50, i % 50).random()).collect();
    assert_eq!(starts.len(), 2500);
}
