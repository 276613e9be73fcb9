//! Ways in which the data or the design can fool a study.

mod audit;
mod balance;
mod fingerprint;

pub(crate) use audit::Audit;

use super::Roster;
use super::error::abridged;

/// Every warning about a roster. `audits` has one entry for each recording of each subject.
pub(crate) fn warnings(roster: &Roster, audits: &[Vec<Audit>]) -> Vec<String> {
    let notes = roster.subjects.iter().zip(audits).flat_map(|(subject, audits)| {
        audits
            .iter()
            .flat_map(|audit| &audit.notes)
            .map(|note| (subject.name.as_str(), note.clone()))
    });
    let losses = [
        left_out(roster, audits, "Rejected as flat or too large", |audit| audit.rejected.as_ref()),
        left_out(roster, audits, "Left out for reaching across a gap or past an end", |audit| {
            audit.incomplete.as_ref()
        }),
    ];
    let faults = [copies(roster, audits), balance::warnings(roster, audits), by_note(notes)];
    faults.into_iter().flatten().chain(losses.into_iter().flatten()).collect()
}

/// One sentence with the amount that each recording lost for one reason.
fn left_out(
    roster: &Roster,
    audits: &[Vec<Audit>],
    reason: &str,
    amount: fn(&Audit) -> Option<&String>,
) -> Option<String> {
    let each = roster.subjects.iter().zip(audits).flat_map(|(subject, audits)| {
        audits.iter().filter_map(amount).map(|amount| format!("{amount} of {}", subject.name))
    });
    let each: Vec<String> = each.collect();
    (!each.is_empty()).then(|| format!("{reason}: {}.", each.join(", ")))
}

/// One sentence for each distinct note, naming the subjects that it concerns.
pub(crate) fn by_note<'a>(notes: impl IntoIterator<Item = (&'a str, String)>) -> Vec<String> {
    let mut distinct: Vec<(String, Vec<&str>)> = Vec::new();
    for (name, note) in notes {
        match distinct.iter_mut().find(|(known, _)| *known == note) {
            Some((_, names)) if names.last() == Some(&name) => {}
            Some((_, names)) => names.push(name),
            None => distinct.push((note, vec![name])),
        }
    }
    let sentence = |(note, names): (String, Vec<&str>)| {
        format!("{}: {}.", abridged(&names), note.trim_end_matches('.'))
    };
    distinct.into_iter().map(sentence).collect()
}

/// Says who has several recordings that were analysed as one.
pub(crate) fn joined_recordings(roster: &Roster) -> Vec<String> {
    let several = roster.subjects.iter().filter(|subject| subject.recordings.len() > 1);
    by_note(several.map(|subject| {
        let first = &subject.recordings[0];
        let mixed = subject.recordings.iter().any(|other| other.condition != first.condition);
        let caveat =
            if mixed { ", although their conditions differ; --condition picks one" } else { "" };
        (
            subject.name.as_str(),
            format!("several recordings were pooled and count as one subject{caveat}"),
        )
    }))
}

fn copies(roster: &Roster, audits: &[Vec<Audit>]) -> Vec<String> {
    let owners = roster.subjects.iter().zip(audits);
    let (names, prints): (Vec<&str>, Vec<_>) = owners
        .flat_map(|(subject, audits)| {
            audits.iter().map(|audit| (subject.name.as_str(), &audit.fingerprint))
        })
        .unzip();
    let sentence = |copies: Vec<usize>| {
        let mut names: Vec<&str> = copies.into_iter().map(|index| names[index]).collect();
        names.dedup();
        match names[..] {
            [name] => format!(
                "{name} has the same recording more than once, so it weighs more than it should."
            ),
            _ => format!(
                "{} have the same recording, or overlapping parts of one. Counting it more than once \
                 makes every test and validation too confident.",
                [names[..names.len() - 1].join(", "), names[names.len() - 1].to_owned()]
                    .join(" and ")
            ),
        }
    };
    fingerprint::families(&prints).into_iter().map(sentence).collect()
}
