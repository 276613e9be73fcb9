//! From covariates as people write them to the columns of a linear model.

use std::collections::BTreeSet;

use ndarray::Array2;

use super::error::{ensure, unknown};
use super::{Error, Subject};

/// A number written with a decimal point or a decimal comma.
pub(crate) fn number(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

/// A row for each subject. A numeric covariate gives one column, and any other gives an indicator
/// for each of its values but the first. Also returns each column's covariate.
pub(crate) fn design<'a>(
    subjects: &[&Subject],
    names: &'a [String],
) -> Result<(Array2<f64>, Vec<&'a str>), Error> {
    let (mut columns, mut owners) = (Vec::new(), Vec::new());
    for name in names {
        let values = values(subjects, name)?;
        match values.iter().position(|value| number(value).is_none()) {
            None => {
                columns.push(values.iter().filter_map(|value| number(value)).collect::<Vec<f64>>());
            }
            Some(odd) => {
                ensure!(
                    values.iter().all(|value| number(value).is_none()),
                    "covariate {name} mixes numbers with words: subject {} has \"{}\"",
                    subjects[odd].name,
                    values[odd]
                );
                let levels: BTreeSet<&String> = values.iter().collect();
                ensure!(
                    levels.len() > 1,
                    "covariate {name} is the same for every subject; leave it out"
                );
                let indicator =
                    |level| values.iter().map(|value| f64::from(value == level)).collect();
                columns.extend(levels.into_iter().skip(1).map(indicator));
            }
        }
        owners.resize(columns.len(), name.as_str());
    }
    Ok((Array2::from_shape_fn((subjects.len(), columns.len()), |(i, j)| columns[j][i]), owners))
}

fn values(subjects: &[&Subject], name: &str) -> Result<Vec<String>, Error> {
    let known: BTreeSet<&str> =
        subjects.iter().flat_map(|s| s.covariates.keys()).map(String::as_str).collect();
    if !known.iter().any(|known| known.eq_ignore_ascii_case(name.trim())) {
        return Err(unknown("covariate", name, known));
    }
    let value = |subject: &&Subject| {
        let missing = || {
            format!("subject {} has no {name}; fill it in or leave the subject out", subject.name)
        };
        subject.covariate(name).map(str::to_lowercase).ok_or_else(|| Error::Unsuitable(missing()))
    };
    subjects.iter().map(value).collect()
}
