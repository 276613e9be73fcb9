//! From curves to subjects, and from subjects to tests.

use ndarray::Array2;

use super::curves::{gather, mean_curve};
use super::{Component, Condition, Curve, Estimate, SubjectMean, Test, Timing};
use crate::registration::{Latency, Measure};
use crate::stats::{self, TTest, TTestResult};
use crate::study::{Error, Groups, LEVEL};

const AREA: Measure = Measure::FractionalArea(0.5);

pub(super) struct Timer<'a> {
    pub times: &'a [f64],
    pub component: Component,
    pub groups: Option<&'a Groups>,
    /// Whether each subject has targets of their own.
    pub is_paired: bool,
}

impl Timer<'_> {
    pub(super) fn conditions(&self, curves: &[Curve]) -> Result<Vec<Condition>, Error> {
        let each = gather(curves, |curve| curve.condition.clone()).into_iter();
        let mut conditions: Vec<Condition> =
            each.map(|(name, curves)| self.condition(name, curves)).collect::<Result<_, _>>()?;
        correct(&mut conditions)?;
        Ok(conditions)
    }

    fn condition(&self, name: Option<String>, mut curves: Vec<&Curve>) -> Result<Condition, Error> {
        curves.retain(|curve| curve.shift.is_some());
        let subjects: Vec<SubjectMean> = gather(curves.iter().copied(), |c| c.subject.clone())
            .iter()
            .map(|(_, curves)| self.subject(curves))
            .collect::<Result<_, _>>()?;
        let plain = |measure, value: fn(&SubjectMean) -> Option<f64>| {
            self.timing(measure, &subjects, true, |some| {
                some.iter().filter_map(|s| value(s)).collect()
            })
        };
        let jackknife = |name, measure| {
            self.timing(name, &subjects, false, |some| {
                self.jackknife(measure, some).unwrap_or_default()
            })
        };
        Ok(Condition {
            name,
            curves: curves.len(),
            delayed: curves.iter().filter(|curve| curve.shift > Some(0.0)).count(),
            shift: plain("warp", |subject| Some(subject.shift)),
            classical: vec![
                plain("peak", |subject| Some(subject.peak[0]? - subject.peak[1]?)),
                plain("50% area", |subject| Some(subject.area[0]? - subject.area[1]?)),
                jackknife("jackknife peak", Measure::Peak),
                jackknife("jackknife 50% area", AREA),
            ],
            subjects,
        })
    }

    fn latency(&self, measure: Measure) -> Latency {
        let Component { window: [start, end], polarity, .. } = self.component;
        Latency::new(measure).polarity(polarity).window(start, end)
    }

    fn subject(&self, curves: &[&Curve]) -> Result<SubjectMean, Error> {
        let values = mean_curve(curves.iter().map(|curve| &curve.values));
        let target = mean_curve(curves.iter().map(|curve| &curve.target));
        let both = |measure| -> Result<_, Error> {
            let latency = self.latency(measure);
            Ok([latency.estimate(self.times, &values)?, latency.estimate(self.times, &target)?])
        };
        let count = curves.len() as f64;
        let shift_at = |&time: &f64| {
            curves.iter().map(|curve| curve.fit.warp().shift(time)).sum::<f64>() / count
        };
        Ok(SubjectMean {
            subject: curves[0].subject.clone(),
            group: curves[0].group.clone(),
            curves: curves.len(),
            shift: curves.iter().filter_map(|curve| curve.shift).sum::<f64>() / count,
            peak: both(Measure::Peak)?,
            area: both(AREA)?,
            registered: mean_curve(curves.iter().map(|curve| curve.fit.values())),
            shifts: self.times.iter().map(shift_at).collect(),
            values,
            target,
        })
    }

    /// A delay for each subject, on which a t-test is the jackknife test. There is none for one
    /// subject, or if an average lacks the component.
    fn jackknife(&self, measure: Measure, subjects: &[&SubjectMean]) -> Option<Vec<f64>> {
        let scores = |curve: fn(&SubjectMean) -> &[f64]| {
            let shape = (subjects.len(), self.times.len());
            let rows = Array2::from_shape_fn(shape, |(row, sample)| curve(subjects[row])[sample]);
            Some(self.latency(measure).jackknife(self.times, &rows).ok()?.scores())
        };
        let (curves, targets) = (scores(|s| &s.values)?, scores(|s| &s.target)?);
        Some(curves.iter().zip(targets).map(|(curve, target)| curve - target).collect())
    }

    fn timing(
        &self,
        measure: &'static str,
        subjects: &[SubjectMean],
        can_rank: bool,
        delays: impl Fn(&[&SubjectMean]) -> Vec<f64>,
    ) -> Timing {
        let t_test = TTest::new().level(LEVEL);
        let estimate = |delays: &[f64]| {
            let p_rank = stats::wilcoxon(delays).ok().filter(|_| can_rank).map(|rank| rank.p());
            let result = t_test.one_sample(delays, 0.0).ok().filter(|_| self.is_paired);
            let test = result.map(|result| test(&result, p_rank));
            Some(Estimate { subjects: delays.len(), mean: stats::mean(delays).ok()?, test })
        };
        let overall = estimate(&delays(&subjects.iter().collect::<Vec<_>>()));
        let Some(groups) = self.groups else {
            return Timing { measure, overall, case: None, control: None, difference: None };
        };
        let [cases, controls] = [&groups.case, &groups.control].map(|name| {
            delays(&subjects.iter().filter(|s| s.group.as_ref() == Some(name)).collect::<Vec<_>>())
        });
        let (case, control) = (estimate(&cases), estimate(&controls));
        let rank = stats::mann_whitney(&cases, &controls).ok().filter(|_| can_rank);
        let difference = case.zip(control).map(|(case, control)| Estimate {
            subjects: case.subjects + control.subjects,
            mean: case.mean - control.mean,
            test: t_test.welch(&cases, &controls).ok().map(|t| test(&t, rank.map(|rank| rank.p()))),
        });
        Timing { measure, overall, case, control, difference }
    }
}

fn test(result: &TTestResult, p_rank: Option<f64>) -> Test {
    let p = result.p();
    Test {
        interval: result.interval(),
        standard_error: result.standard_error(),
        t: result.t(),
        df: result.df(),
        p,
        p_holm: p,
        p_rank,
    }
}

/// Applies Holm's correction to each kind of test, over the conditions.
fn correct(conditions: &mut [Condition]) -> Result<(), Error> {
    let tests = conditions.iter_mut().flat_map(|condition| {
        let timings = std::iter::once(&mut condition.shift).chain(&mut condition.classical);
        timings
            .flat_map(|t| [&mut t.overall, &mut t.case, &mut t.control, &mut t.difference])
            .enumerate()
    });
    let present =
        tests.filter_map(|(kind, estimate)| Some((kind, estimate.as_mut()?.test.as_mut()?)));
    for (_, family) in gather(present, |&(kind, _)| kind) {
        let corrected = stats::holm(&family.iter().map(|(_, test)| test.p).collect::<Vec<_>>())?;
        family.into_iter().zip(corrected).for_each(|((_, test), p)| test.p_holm = p);
    }
    Ok(())
}
