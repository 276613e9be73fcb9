use adstat_linalg::{Cholesky, Svd, SymmetricEigen};
use adstat_testkit::{assert_all_close, noise, noise_matrix, seeded};
use ndarray::Array2;
use proptest::prelude::*;

/// Matrices of every shape and rank.
fn matrices() -> impl Strategy<Value = Array2<f64>> {
    (any::<u64>(), 1..12_usize, 1..12_usize, 1..12_usize).prop_map(|(seed, rows, rank, columns)| {
        noise_matrix(seed, rows, rank).dot(&noise_matrix(!seed, rank, columns))
    })
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn the_svd_rebuilds_its_matrix(matrix in matrices()) {
        let svd = Svd::new(&matrix).unwrap();
        assert_all_close(&(&svd.u() * &svd.values()).dot(&svd.vt()), &matrix, 1e-11);
        assert_all_close(&svd.u().t().dot(&svd.u()), &Array2::eye(svd.values().len()), 1e-11);
    }

    #[test]
    fn eigenvectors_rebuild_their_matrix(matrix in matrices()) {
        let gram = matrix.t().dot(&matrix);
        let eigen = SymmetricEigen::new(&gram).unwrap();
        let rebuilt = (&eigen.vectors() * &eigen.values()).dot(&eigen.vectors().t());
        assert_all_close(&rebuilt, &gram, 1e-10);
        prop_assert!(eigen.values().iter().is_sorted());
    }

    #[test]
    fn cholesky_solves(matrix in matrices()) {
        let gram = matrix.t().dot(&matrix) + Array2::<f64>::eye(matrix.ncols());
        let target = noise(0, gram.nrows());
        let solution = Cholesky::new(&gram).unwrap().solve(&target).unwrap();
        assert_all_close(&gram.dot(&solution), &target, 1e-10);
    }
}
