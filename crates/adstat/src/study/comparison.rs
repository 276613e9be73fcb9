use adstat_base::parallel;
use ndarray::{Array2, ArrayView1, ArrayView2, Axis};
use serde::Serialize;

use super::cohort::require_groups;
use super::error::{abridged, ensure};
use super::features::filled;
use super::{Error, Features, Group, Groups, Roster, Subject, covariates};
use crate::Interval;
use crate::stats::{self, MaxT, MaxTResult, Roc, TTest, TTestResult};

/// A p-value of at most this counts as significant in findings and warnings.
pub const ALPHA: f64 = 0.05;
/// The level of the studies' confidence intervals.
pub const LEVEL: f64 = 0.95;

/// How two groups are compared on every feature of every channel.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Comparison {
    permutations: usize,
    seed: u64,
    covariates: Vec<String>,
}

impl Default for Comparison {
    fn default() -> Self {
        Self::new()
    }
}

/// The comparison of one feature on one channel.
///
/// Covariates adjust `t`, `df`, the difference and the p-values. The rest describes the raw values.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FeatureTest {
    /// The channel's name.
    pub channel: String,
    /// The feature's name.
    pub feature: String,
    /// The cases' mean.
    pub mean_case: f64,
    /// The controls' mean.
    pub mean_control: f64,
    /// The interval of the cases' mean less the controls'.
    pub difference: Interval,
    /// Student's statistic with pooled variance.
    pub t: f64,
    /// Its degrees of freedom.
    pub df: f64,
    /// The two-sided p-value, as if this were the only test.
    pub p: f64,
    /// By Holm's correction over all tests.
    pub p_holm: f64,
    /// By Benjamini and Hochberg's correction over all tests.
    pub p_fdr: f64,
    /// By the max-t permutation test over everything that the study tested.
    pub p_permutation: f64,
    /// The difference in pooled standard deviations.
    pub hedges_g: f64,
    /// Whether high values point to a case in the ROC curve. The other direction has the smaller area.
    pub higher_in_cases: bool,
    /// The area under that curve, so at least one half.
    pub auc: f64,
    /// At the minimax threshold, which is chosen on these same subjects and so flatters.
    pub sensitivity: f64,
    /// At the same threshold.
    pub specificity: f64,
}

impl FeatureTest {
    /// The ROC curve behind [`auc`](Self::auc).
    ///
    /// # Errors
    /// If the roster and the features are not those that were compared.
    pub fn roc(&self, roster: &Roster, features: &Features) -> Result<Roc, Error> {
        let [case, control] =
            Group::BOTH.map(|g| features.of_group(roster, g, &self.channel, &self.feature));
        Ok(directed_roc(&case, &control, self.higher_in_cases)?)
    }
}

/// The outcome of a [`Comparison`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ComparisonResult {
    /// Channel by channel, every feature that varies and that two subjects of each group have.
    pub tests: Vec<FeatureTest>,
    /// The covariates that were adjusted for.
    pub covariates: Vec<String>,
    /// How many relabellings the permutation test tried.
    pub relabelings: usize,
}

impl ComparisonResult {
    /// The test with the smallest p-value.
    pub fn best(&self) -> Option<&FeatureTest> {
        self.tests.iter().min_by(|a, b| a.p.total_cmp(&b.p))
    }

    /// The tests that stay significant when all of them are allowed for by permutation.
    pub fn significant(&self) -> impl Iterator<Item = &FeatureTest> {
        self.tests.iter().filter(|test| test.p_permutation <= ALPHA)
    }

    /// The tests of one feature.
    pub fn of_feature<'a>(&'a self, feature: &'a str) -> impl Iterator<Item = &'a FeatureTest> {
        self.tests.iter().filter(move |test| test.feature == feature)
    }
}

impl Comparison {
    /// 9,999 permutations, seed 0 and no covariates.
    pub fn new() -> Self {
        Self { permutations: 9999, seed: 0, covariates: Vec::new() }
    }

    /// How many relabellings the permutation test draws.
    #[must_use]
    pub fn permutations(self, permutations: usize) -> Self {
        Self { permutations, ..self }
    }

    /// The seed of the relabellings.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Adjusts the tests for these covariates of the subjects, by a linear model.
    #[must_use]
    pub fn covariates(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { covariates: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Tests every feature, and adds a warning to the roster if some cannot be tested.
    ///
    /// # Errors
    /// If a group has fewer than two subjects, a covariate is unusable, or no feature can be tested.
    pub fn run(&self, roster: &mut Roster, features: &Features) -> Result<ComparisonResult, Error> {
        ensure!(
            features.subjects() == roster.subjects.len(),
            "the features are not of this roster"
        );
        let model = self.model(&roster.groups, &roster.subjects)?;
        let matrix = features.matrix();
        let family = model.max_t(matrix)?;

        let (mut tests, mut untested) = (Vec::new(), Vec::new());
        let (channels, names) = (features.channels(), features.names());
        let outcomes = parallel::map(matrix.ncols(), |index| {
            let (channel, feature) = (&channels[index / names.len()], &names[index % names.len()]);
            let test = model.describe(channel, feature, matrix.column(index), family.p()[index]);
            test.map_err(|_| format!("{feature} on {channel}"))
        });
        for outcome in outcomes {
            match outcome {
                Ok(test) => tests.push(test),
                Err(name) => untested.push(name),
            }
        }
        let reason = "they do not vary, or too few subjects have them";
        ensure!(!tests.is_empty(), "no feature can be tested: {reason}");
        if !untested.is_empty() {
            roster.warnings.push(format!("Not tested, because {reason}: {}.", abridged(&untested)));
        }
        // Swapping two groups of one size gives the same statistic, so that relabelling always ties.
        let has_twin = family.is_exact() && model.rows[0].len() == model.rows[1].len();
        let smallest = if has_twin { 2.0 } else { 1.0 } / family.relabelings() as f64;
        if smallest > ALPHA {
            roster.warnings.push(format!(
                "With so few subjects or permutations no corrected p-value can be below {smallest:.2}, \
                 so no difference, however large, would count as significant."
            ));
        }
        let p: Vec<f64> = tests.iter().map(|test| test.p).collect();
        for ((test, holm), fdr) in
            tests.iter_mut().zip(stats::holm(&p)?).zip(stats::benjamini_hochberg(&p)?)
        {
            (test.p_holm, test.p_fdr) = (holm, fdr);
        }
        Ok(ComparisonResult {
            tests,
            covariates: self.covariates.clone(),
            relabelings: family.relabelings(),
        })
    }

    /// The model for these subjects. Studies ask for it before their long work, to fail early.
    pub(crate) fn model(&self, groups: &Groups, subjects: &[Subject]) -> Result<Model, Error> {
        require_groups(groups, subjects, 2)?;
        let rows = Group::BOTH
            .map(|g| (0..subjects.len()).filter(|&i| subjects[i].group == g).collect::<Vec<_>>());
        let ordered: Vec<&Subject> = rows.iter().flatten().map(|&i| &subjects[i]).collect();
        let (design, owners) = covariates::design(&ordered, &self.covariates)?;
        let max_t = MaxT::new().permutations(self.permutations).seed(self.seed).covariates(&design);
        let model = Model { rows, design, max_t };
        let probe = Array2::zeros((subjects.len(), 1));
        match model.max_t(probe.view()) {
            Err(stats::Error::RedundantCovariate { index }) => Err(Error::Unsuitable(format!(
                "covariate {} is constant or follows from the others; leave it out",
                owners[index]
            ))),
            Err(stats::Error::TooShort { length, needed }) => Err(Error::Unsuitable(format!(
                "these covariates need at least {needed} subjects, but there are {length}; name fewer"
            ))),
            Err(error) => Err(error.into()),
            Ok(_) => Ok(model),
        }
    }
}

/// The groups and covariates of some subjects, ready for columns with one value a subject.
pub(crate) struct Model {
    /// The places of the cases, and of the controls.
    rows: [Vec<usize>; 2],
    /// The covariates, the cases first.
    design: Array2<f64>,
    max_t: MaxT,
}

impl Model {
    pub(crate) fn max_t(&self, matrix: ArrayView2<'_, f64>) -> Result<MaxTResult, stats::Error> {
        self.max_t.run(&filled(matrix, &self.rows[0]), &filled(matrix, &self.rows[1]))
    }

    /// The test on those subjects whose value is not NaN.
    pub(crate) fn t_test(&self, column: ArrayView1<'_, f64>) -> Result<TTestResult, stats::Error> {
        let [case, control] = self.split(column);
        let test = TTest::new().level(LEVEL);
        if self.design.ncols() == 0 {
            return test.pooled(&case, &control);
        }
        let present =
            self.rows.iter().flatten().enumerate().filter(|&(_, &row)| !column[row].is_nan());
        let present: Vec<usize> = present.map(|(place, _)| place).collect();
        test.adjusted(&case, &control, &self.design.select(Axis(0), &present))
    }

    fn split(&self, column: ArrayView1<'_, f64>) -> [Vec<f64>; 2] {
        self.rows
            .each_ref()
            .map(|rows| rows.iter().map(|&row| column[row]).filter(|x| !x.is_nan()).collect())
    }

    fn describe(
        &self,
        channel: &str,
        feature: &str,
        column: ArrayView1<'_, f64>,
        p_permutation: f64,
    ) -> Result<FeatureTest, stats::Error> {
        let (test, [case, control]) = (self.t_test(column)?, self.split(column));
        let higher_in_cases = Roc::new(&case, &control)?.auc() >= 0.5;
        let roc = directed_roc(&case, &control, higher_in_cases)?;
        Ok(FeatureTest {
            channel: channel.to_owned(),
            feature: feature.to_owned(),
            mean_case: stats::mean(&case)?,
            mean_control: stats::mean(&control)?,
            difference: test.interval(),
            t: test.t(),
            df: test.df(),
            p: test.p(),
            p_holm: test.p(),
            p_fdr: test.p(),
            p_permutation,
            hedges_g: stats::hedges_g(&case, &control)?,
            higher_in_cases,
            auc: roc.auc(),
            sensitivity: roc.minimax().sensitivity().value(),
            specificity: roc.minimax().specificity().value(),
        })
    }
}

/// The curve in the direction whose area is at least one half.
pub(crate) fn better_roc(case: &[f64], control: &[f64]) -> Result<Roc, stats::Error> {
    directed_roc(case, control, Roc::new(case, control)?.auc() >= 0.5)
}

fn directed_roc(case: &[f64], control: &[f64], higher_in_cases: bool) -> Result<Roc, stats::Error> {
    let sign = if higher_in_cases { 1.0 } else { -1.0 };
    Roc::new(&(&ndarray::aview1(case) * sign), &(&ndarray::aview1(control) * sign))
}
