use adstat_linalg::{Cholesky, Error, Svd, SymmetricEigen, least_squares};
use ndarray::{Array2, array};

#[test]
fn bad_matrices_are_refused() {
    assert_eq!(Svd::new(&Array2::zeros((0, 3))), Err(Error::Empty));
    assert_eq!(Cholesky::new(&array![[1.0, 2.0], [2.0, 1.0]]), Err(Error::NotPositiveDefinite));
    assert_eq!(Cholesky::new(&array![[0.0]]), Err(Error::NotPositiveDefinite));
    let wide = array![[1.0, f64::INFINITY]];
    assert_eq!(SymmetricEigen::new(&wide), Err(Error::NotSquare { rows: 1, columns: 2 }));
    assert_eq!(Svd::new(&wide), Err(Error::NonFinite { row: 0, column: 1, value: f64::INFINITY }));
}

#[test]
fn bad_targets_are_refused() {
    let design = array![[1.0], [2.0]];
    assert_eq!(least_squares(&design, &[1.0]), Err(Error::LengthMismatch { rows: 2, length: 1 }));
    let result = least_squares(&design, &[1.0, f64::NAN]);
    assert!(matches!(result, Err(Error::NonFiniteTarget { index: 1, .. })));
}

#[test]
fn a_zero_design_has_rank_zero_and_a_zero_solution() {
    let fit = least_squares(&Array2::zeros((3, 2)), &[1.0, 2.0, 3.0]).unwrap();
    assert_eq!((fit.rank(), fit.solution().to_vec()), (0, vec![0.0, 0.0]));
}
