use adstat_linalg::{Cholesky, Svd, SymmetricEigen, least_squares};
use adstat_testkit::{assert_all_close, list, matrix, number, reference, vector};

#[test]
fn decompositions_match_numpy() {
    for case in list(&reference("linalg")["cases"]) {
        let design = matrix(&case["design"]);
        let fit = least_squares(&design, &vector(&case["target"])).unwrap();
        assert_all_close(fit.solution(), &vector(&case["solution"]), 1e-10);
        assert_eq!(fit.rank() as f64, number(&case["rank"]));
        assert_all_close(Svd::new(&design).unwrap().values(), &vector(&case["singular"]), 1e-12);

        let square = matrix(&case["square"]);
        let eigen = SymmetricEigen::new(&square).unwrap();
        assert_all_close(eigen.values(), &vector(&case["eigenvalues"]), 1e-12);
        assert_all_close(Cholesky::new(&square).unwrap().lower(), &matrix(&case["lower"]), 1e-12);
    }
}
