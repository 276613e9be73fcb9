//! The time-stamped annotation lists of EDF+, and the gaps that their time stamps reveal.

use super::header::{Header, number};
use crate::encoding::HeaderText;
use crate::{Cause, Event, Gap};

const END_OF_TEXT: u8 = 20;
const BEFORE_DURATION: u8 = 21;

#[derive(Clone, Copy)]
struct Stamp {
    onset_s: f64,
    duration_s: f64,
}

impl Stamp {
    fn parse(bytes: &[u8]) -> Option<Self> {
        let mut parts = bytes.splitn(2, |&byte| byte == BEFORE_DURATION);
        let onset_s = number(parts.next()?).filter(|onset_s| onset_s.abs() < 1e12)?;
        Some(Self { onset_s, duration_s: parts.next().and_then(number).unwrap_or(0.0) })
    }
}

/// What the annotation signals have said so far.
#[derive(Default)]
pub(super) struct Annotations {
    /// The index and the onset of each record that gives one.
    record_onsets: Vec<(usize, f64)>,
    notes: Vec<(Stamp, String)>,
    unreadable: usize,
}

impl Annotations {
    /// Takes in one annotation signal of one record.
    pub(super) fn read(&mut self, bytes: &[u8], record: usize, text: &mut HeaderText) {
        for list in bytes.split(|&byte| byte == 0).filter(|list| !list.trim_ascii().is_empty()) {
            let mut parts = list.split(|&byte| byte == END_OF_TEXT).peekable();
            let Some(mut stamp) = parts.next().and_then(Stamp::parse) else {
                self.unreadable += 1;
                continue;
            };
            let keeps_time = self.record_onsets.last().is_none_or(|&(last, _)| last < record)
                && parts.next_if(|part| part.is_empty()).is_some();
            if keeps_time {
                self.record_onsets.push((record, stamp.onset_s));
            }
            while let Some(part) = parts.next() {
                // Nihon Kohden's exporter runs the lists of a record together, with no zero between.
                let runs_on = keeps_time
                    && matches!(part.first(), Some(b'+' | b'-'))
                    && parts.peek().is_some_and(|next| !next.is_empty());
                if let Some(next) = Stamp::parse(part).filter(|_| runs_on) {
                    stamp = next;
                } else if !part.is_empty() {
                    self.notes.push((stamp, text.decode(part).into_owned()));
                }
            }
        }
    }

    /// When the first sample was taken, after the header's whole second.
    fn origin_s(&self, header: &Header) -> f64 {
        let first = self.record_onsets.first();
        first.map_or(0.0, |&(record, onset_s)| onset_s - record as f64 * header.record_s)
    }

    pub(super) fn gaps(
        &self,
        header: &Header,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Gap>, Cause> {
        let signals = header.signals.iter().filter(|signal| !signal.holds_annotations());
        let Some(fastest) = signals.map(|signal| signal.per_record).max() else {
            return Ok(Vec::new());
        };
        if header.interrupted && self.record_onsets.len() < header.records {
            let untimed = header.records - self.record_onsets.len();
            warnings.push(format!(
                "the file may have gaps, but {untimed} records do not say when they begin; \
                 they are taken to follow on"
            ));
        }
        // A file that calls itself continuous may round its time stamps, but not by half a record.
        let per_step = if header.interrupted { fastest.max(1) as f64 } else { 1.0 };
        let (tolerance_s, origin_s) = (0.5 * header.record_s / per_step, self.origin_s(header));
        let mut gaps = Vec::new();
        for &[(before, before_s), (record, onset_s)] in self.record_onsets.array_windows() {
            let due_s = before_s + (record - before) as f64 * header.record_s;
            if onset_s > due_s + tolerance_s {
                let recorded_s = record as f64 * header.record_s;
                gaps.push(Gap { start_s: due_s - origin_s, end_s: onset_s - origin_s, recorded_s });
            } else if onset_s < due_s - tolerance_s {
                let problem = format!(
                    "record {} begins at {onset_s} s, before the one before it ends at {due_s} s",
                    record + 1
                );
                if header.interrupted {
                    return Err(Cause::damaged(problem));
                }
                warnings.push(format!("{problem}; the records are taken to follow on"));
                return Ok(Vec::new());
            }
        }
        if !header.interrupted && !gaps.is_empty() {
            warnings.push("the file calls itself continuous, but its records have gaps".to_owned());
        }
        Ok(gaps)
    }

    pub(super) fn into_events(self, header: &Header, warnings: &mut Vec<String>) -> Vec<Event> {
        if self.unreadable > 0 {
            warnings.push(format!("{} annotations have no readable time", self.unreadable));
        }
        let origin_s = self.origin_s(header);
        let event =
            |(at, label): (Stamp, _)| Event::new(at.onset_s - origin_s, at.duration_s, label);
        self.notes.into_iter().map(event).collect()
    }
}
