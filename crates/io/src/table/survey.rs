//! Telling headers, titles and footers from the body, by what the body's rows look like.

use super::grid::{Grid, Row};
use super::number::{Notation, Value};
use super::{Heading, key};
use crate::{Cause, Unit};

/// How many rows the shape of the body is judged by.
const SAMPLE: usize = 400;

/// What the rows of the body look like.
pub(super) struct Survey<'a> {
    grid: &'a Grid,
    notation: Notation,
    /// The usual width of a row.
    pub(super) width: usize,
    /// The usual number of cells that are not empty.
    filled: usize,
    /// A row of the body.
    usual: Row,
    /// For each column, whether it mostly holds numbers.
    numeric: Vec<bool>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(grid: &'a Grid, notation: Notation) -> Option<Self> {
        let end = grid.rows.len().min(SAMPLE);
        let mut late = grid.rows[end / 3..end].to_vec();
        let filled = |row: Row| grid.cells(row).filter(|cell| !cell.is_empty()).count();
        late.sort_by_cached_key(|&row| (filled(row), row.width));
        let usual = *late.get(late.len() / 2)?;
        let mut balance = vec![0; usual.width];
        for &row in late.iter().filter(|&&row| 2 * filled(row) > filled(usual)) {
            for (balance, cell) in balance.iter_mut().zip(grid.cells(row)) {
                match notation.value(cell) {
                    Value::Number(_) | Value::Ambiguous => *balance += 2,
                    Value::Text => *balance -= 1,
                    Value::Missing => {}
                }
            }
        }
        let numeric = balance.into_iter().map(|balance| balance > 0).collect();
        Some(Self { grid, notation, width: usual.width, filled: filled(usual), usual, numeric })
    }

    /// The index of the header, if there is one, and of the row after it or the titles.
    pub(super) fn header(&self, heading: Heading) -> (Option<usize>, usize) {
        let rows = &self.grid.rows[..self.grid.rows.len().min(SAMPLE)];
        if let Heading::Naming(names) = heading {
            let keys: Vec<String> = names.iter().map(|name| key(name)).collect();
            let known =
                |cell: &str| cell.contains(char::is_alphabetic) && keys.contains(&key(cell));
            let count = |&index: &usize| self.filled(rows[index]).filter(|c| known(c)).count();
            let best = (0..rows.len()).rev().max_by_key(count).filter(|index| count(index) > 0);
            if let Some(index) = best {
                return (Some(index), index + 1);
            }
        }
        let start = rows.iter().position(|&row| !self.is_title(row)).unwrap_or(0);
        let worded = |&index: &usize| self.is_title(rows[index]) || self.words(rows[index]) > 0;
        let end = start + (start..rows.len()).take_while(worded).count();
        if end < rows.len() && self.is_axis(rows[end]) {
            return (Some(end), end + 1);
        }
        let candidates = (start..end).filter(|&i| !self.is_title(rows[i]));
        let header = candidates.max_by_key(|&i| (!self.is_units(rows[i]), self.words(rows[i])));
        let assumed = heading != Heading::Detect || !self.numeric.contains(&true);
        match header.or(assumed.then_some(start)) {
            Some(index) => (Some(index), index + 1),
            None => (None, start),
        }
    }

    /// Refuses names that are too few for the numbers below them, as they may be misplaced.
    pub(super) fn check_width(
        &self,
        header: Option<usize>,
        titles: usize,
        heading: Heading,
    ) -> Result<(), Cause> {
        let Some(row) = header.or(titles.checked_sub(1)).map(|index| self.grid.rows[index]) else {
            return Ok(());
        };
        let names = self.names(row);
        let too_few = match header {
            Some(_) => self.numeric.iter().skip(names.len()).any(|&numeric| numeric),
            // Decimal commas between commas double the cells, and the header passes for a title.
            None => {
                self.grid.delimiter == Some(b',') && row.width > 1 && 2 * row.width == self.width
            }
        };
        if too_few && !matches!(heading, Heading::Naming(_)) {
            let (line, names, width) = (row.line, names.len(), self.width);
            return Err(Cause::unusable(
                format!("line {line} names {names} columns, but the rows below have {width}"),
                "name every column, and write decimals with a point if commas part the cells",
            ));
        }
        Ok(())
    }

    fn after(&self, row: Row) -> Option<Row> {
        self.grid.rows.iter().take(SAMPLE + 1).find(|other| other.line > row.line).copied()
    }

    pub(super) fn filled(&self, row: Row) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.grid.cells(row).filter(|cell| !cell.is_empty())
    }

    fn is_text(&self, cell: &str) -> bool {
        self.notation.value(cell) == Value::Text
    }

    /// How many words stand where the body has numbers. A mistyped number is no word.
    fn words(&self, row: Row) -> usize {
        let word = |name: &str| self.is_text(name) && name.chars().any(char::is_alphabetic);
        let names = self.names(row);
        let over_numbers = || names.iter().zip(&self.numeric).filter(|pair| *pair.1).map(|p| *p.0);
        let words = over_numbers().filter(|name| word(name)).count();
        let numbers: Vec<f64> =
            over_numbers().filter_map(|n| Some(self.notation.time(n)?.0)).collect();
        // `time,1,2` is a header, but `#REF!,0.7,-3.1` is a row with a fault.
        let labels = numbers.is_sorted_by(|a, b| a < b)
            && (numbers.len() >= 4 || numbers.iter().all(|&n| n >= 0.0 && n.fract() == 0.0))
            && over_numbers().any(|name| word(name) && name.starts_with(char::is_alphabetic));
        if words > numbers.len() || labels { words } else { 0 }
    }

    /// The cells of a header, each above its column.
    pub(super) fn names(&self, row: Row) -> Vec<&'a str> {
        let mut names: Vec<&str> = self.grid.cells(row).collect();
        // NumPy writes the header as a comment.
        if names[0].starts_with(['#', '%']) && names[0].len() > 1 {
            names[0] = names[0][1..].trim_start();
        } else if matches!(names[0], "#" | "%") && names.len() == self.width + 1 {
            names.remove(0);
        }
        // R gives its column of row names no header, and quotes them.
        let row_names = || {
            self.after(row).is_some_and(|next| matches!(self.grid.cell(next, 0), "0" | "1"))
                || self.is_text(self.grid.cell(self.usual, 0))
        };
        if names.len() + 1 == self.width
            && self.grid.delimiter.is_some()
            && self.numeric[1..].iter().all(|&numeric| numeric)
            && !names[0].is_empty()
            && self.width > 2
            && row_names()
        {
            names.insert(0, "");
        }
        names
    }

    fn is_title(&self, row: Row) -> bool {
        let filled = self.filled(row).count();
        let spaced = self.grid.delimiter == Some(b' ');
        let misfit = spaced && self.names(row).len() != self.width;
        let sparse = 2 * filled <= self.filled && (self.filled > 2 || row.width < self.width);
        (misfit || sparse) && self.filled(row).any(|cell| self.is_text(cell))
    }

    pub(super) fn is_comment(&self, row: Row) -> bool {
        let first = self.grid.cell(row, 0);
        first.starts_with("# ")
            || first.starts_with("```")
            || (first.starts_with('#') && self.is_title(row))
    }

    pub(super) fn is_units(&self, row: Row) -> bool {
        let unit = |cell: &str| {
            Unit::parse(cell).is_some() || matches!(cell, "s" | "ms" | "sec" | "Hz" | "years")
        };
        let units = self.filled(row).filter(|cell| unit(bare(cell))).count();
        let dashes = self.filled(row).filter(|cell| cell.bytes().all(|byte| byte == b'-')).count();
        let filled = self.filled(row).count();
        units + dashes == filled
            || (2 * units > filled && self.filled(row).all(|cell| self.is_text(cell)))
    }

    pub(super) fn is_footer(&self, row: Row, heading: Heading) -> bool {
        let first = self.filled(row).next().unwrap_or_default();
        let filled = self.filled(row).count();
        let listing = matches!(heading, Heading::Naming(_));
        let note = if listing {
            // A subject with nothing filled in is still a subject.
            filled == 1 && first.contains(' ')
        } else {
            filled <= 2 || self.grid.delimiter == Some(b' ')
        };
        let total = match key(first).as_str() {
            "total" | "totals" | "grandtotal" => true,
            other => other == "sum" && !listing,
        };
        total || (note && self.is_text(first) && self.is_title(row))
    }

    /// Whether a row's numbers count the columns or give their times, as the next row's do not.
    pub(super) fn is_axis(&self, row: Row) -> bool {
        let numbers = |row: Row| -> Vec<f64> {
            let times = self.names(row).into_iter().filter_map(|cell| self.notation.time(cell));
            times.map(|(time, _)| time).collect()
        };
        let times = numbers(row);
        let counts = (0..).zip(self.filled(row)).all(|(count, cell)| cell.parse() == Ok(count));
        // pandas leaves the cell above its row numbers empty.
        let indexed = self.grid.cell(row, 0).is_empty() && self.numeric.first() == Some(&true);
        let likely = if counts { times.len() >= 3 || indexed } else { times.len() >= 4 };
        let next = self.after(row).map(numbers);
        likely
            && (counts || evenly_spaced(&times))
            && next.is_some_and(|next| next.len() < 3 || !evenly_spaced(&next))
    }
}

/// A unit without the brackets round it.
pub(super) fn bare(cell: &str) -> &str {
    cell.trim_matches(['(', ')', '[', ']', ' '])
}

/// Whether the values rise in equal steps. Where there are too many for chance, they may be rounded.
pub(crate) fn evenly_spaced(values: &[f64]) -> bool {
    let [first, .., last] = *values else { return false };
    let step = (last - first) / (values.len() - 1) as f64;
    let tolerance = step * if values.len() >= 12 { 0.45 } else { 2e-3 };
    let on_line = |(i, value): (usize, &f64)| (value - first - i as f64 * step).abs() <= tolerance;
    step.is_normal() && step > 0.0 && values.iter().enumerate().all(on_line)
}
