use adstat_testkit::{
    Value, assert_all_close, assert_close, list, matrix, number, reference, vector,
};
use adstat_vq::{Codebook, Contrast, Discriminative, Latency, Method, Quantizer, Trials};
use ndarray::{Axis, s};

use crate::labels;

fn indices(value: &Value) -> Vec<usize> {
    vector(value).iter().map(|&index| index as usize).collect()
}

fn subjects(case: &Value) -> Vec<Trials<'static>> {
    let trials = |table| Trials::new(matrix(table).insert_axis(Axis(1))).unwrap();
    list(&case["subjects"]).iter().map(trials).collect()
}

#[test]
fn lloyds_steps_match_scikit_learn() {
    for case in list(&reference("vq")["lloyd"]) {
        let (points, codes) = (matrix(&case["points"]), matrix(&case["codes"]));
        let start = Codebook::new(points.slice(s![..codes.nrows(), ..])).unwrap();
        let steps = number(&case["steps"]) as usize;
        let options = Quantizer::starting_from(start).tolerance(0.0).max_iterations(steps);
        let fit = options.fit_weighted(&points, &vector(&case["weights"])).unwrap();
        assert_all_close(fit.codebook().codes(), &codes, 1e-12);
        assert_close(fit.distortion(), number(&case["distortion"]), 1e-12);
        assert_eq!(fit.codebook().encode(&points).unwrap().cells(), indices(&case["cells"]));
    }
}

#[test]
fn contrasts_and_their_peaks_match_scipy() {
    let case = &reference("vq")["discriminative"];
    for &contrast in Contrast::ALL {
        let options = Discriminative::new(100.0).max_lag_ms(20.0).latencies(3).contrast(contrast);
        let fit = options.fit(&Vec::from_iter(&subjects(case)), &labels(6)).unwrap();
        assert_all_close(
            fit.contrast().row(0),
            &vector(&case["contrasts"][contrast.name()]),
            1e-11,
        );
        let gap = &fit.case_average() - &fit.control_average();
        assert_all_close(gap.row(0), &vector(&case["contrasts"]["difference"]), 1e-12);
        let chosen: Vec<usize> = fit.latencies().iter().map(Latency::sample).collect();
        assert_eq!(chosen, indices(&case["chosen"][contrast.name()]), "{contrast}");
    }
}

#[test]
fn ranks_prototypes_trajectories_and_profiles_match_numpy() {
    let case = &reference("vq")["discriminative"];
    let subjects = subjects(case);
    let subjects = Vec::from_iter(&subjects);
    let latencies = [Latency::new(0, 8), Latency::new(0, 20)];
    for &method in Method::ALL {
        let options = Discriminative::new(100.0).max_lag_ms(20.0).at(&latencies).codes(3);
        let fit = options.method(method).fit(&subjects, &labels(6)).unwrap();
        assert_all_close(fit.case_shares(), &vector(&case["shares"]), 1e-12);
        assert_all_close(fit.codebook().codes(), &matrix(&case["codes"]), 1e-12);
        assert_eq!(fit.lags_ms(), [-20.0, -10.0, 0.0, 10.0, 20.0]);
        for (cell, prototype) in fit.prototypes(&subjects).unwrap().into_iter().enumerate() {
            assert_all_close(prototype.unwrap().row(0), &vector(&case["prototypes"][cell]), 1e-12);
        }
        for (index, trials) in subjects.iter().enumerate() {
            assert_eq!(fit.profile(trials).unwrap(), vector(&case["profiles"][index]));
            let trajectory = fit.trajectory(trials, 1).unwrap();
            assert_eq!(trajectory.cells(), &indices(&case["visits"][index])[5..10]);
            assert_eq!(trajectory.points().row(2), fit.points(trials).unwrap().row(1));
        }
    }
}
