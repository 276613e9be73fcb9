//! Finding the header and the body among titles, comments and footers.

use super::grid::{Grid, Row};
use super::key;
use super::number::{Notation, Value};
use crate::error::brief;
use crate::{Cause, Unit, limits};

/// How the header is recognised.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Heading<'a> {
    /// Words above numbers, or evenly spaced numbers. There may be none.
    Detect,
    /// The first row after the titles, whatever it holds.
    First,
    /// The first row with one of these names. The body may be empty.
    Naming(&'a [&'a str]),
}

/// Where the table lies in its grid.
#[derive(Debug, Clone)]
pub(super) struct Frame {
    pub(super) header_line: Option<usize>,
    pub(super) names: Vec<String>,
    pub(super) named: Vec<bool>,
    pub(super) units: Option<Row>,
    pub(super) body: Vec<Row>,
    /// The number of empty columns on the left.
    pub(super) first: usize,
}

/// How many rows the shape of the body is judged by.
const SAMPLE: usize = 400;

impl Frame {
    pub(super) fn find(
        grid: &Grid,
        notation: Notation,
        heading: Heading,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Cause> {
        let survey = Survey::new(grid, notation).ok_or_else(|| Cause::damaged("it is empty"))?;
        let (header, mut start) = survey.header(heading);
        let titles = header.unwrap_or(start);
        if titles > 0 {
            let line = grid.rows[titles - 1].line;
            warnings.push(format!("the text up to line {line} was taken for a title"));
        }
        let header = header.map(|index| grid.rows[index]);
        let units =
            grid.rows.get(start).copied().filter(|&row| header.is_some() && survey.is_units(row));
        start += usize::from(units.is_some());

        let repeats = |row| header.is_some_and(|header| grid.cells(header).eq(grid.cells(row)));
        let mut body = grid.rows[start..].to_vec();
        body.retain(|&row| !survey.is_comment(row) && !repeats(row));
        while let Some(row) = body.pop_if(|row| survey.is_footer(*row, heading)) {
            let (line, text) = (row.line, brief(survey.filled(row).next().unwrap_or_default()));
            warnings.push(format!("line {line} (\"{text}\") was taken for a footer"));
        }
        if body.is_empty() && !matches!(heading, Heading::Naming(_)) {
            return Err(Cause::unusable(
                "it has no rows of data",
                "check that it is the right file",
            ));
        }

        let mut names: Vec<&str> = header.map(|row| survey.names(row)).unwrap_or_default();
        let width = body.iter().map(|row| row.width).fold(names.len(), usize::max);
        let expected = names.len().max(survey.width);
        if let Some(Row { line, width, .. }) = body.iter().find(|row| row.width > expected)
            && header.is_some()
        {
            return Err(Cause::unusable(
                format!("line {line} has {width} cells, but the table has {expected} columns"),
                "put quotes round any cell that holds the delimiter",
            ));
        }
        // Short rows count as full ones from here on, so a few long ones must not blow them up.
        let cells = limits::product(&[width, body.len()]);
        limits::check("cells", cells, limits::CELLS.min(64 * grid.cell_count() as u64 + 4096))
            .map_err(|_| Cause::unusable("its rows differ wildly in length", "make them equal"))?;
        names.resize(width, "");
        let blank = |&column: &usize| {
            names[column].is_empty() && body.iter().all(|&row| grid.cell(row, column).is_empty())
        };
        let first = (0..width).take_while(blank).count();
        let name = |(number, name): (usize, &&str)| match *name {
            "" => number.to_string(),
            name => name.to_owned(),
        };
        Ok(Self {
            header_line: header.map(|row| row.line),
            names: (1..).zip(&names[first..]).map(name).collect(),
            named: names[first..].iter().map(|name| !name.is_empty()).collect(),
            units,
            body,
            first,
        })
    }
}

/// What the rows of the body look like.
struct Survey<'a> {
    grid: &'a Grid,
    notation: Notation,
    /// The usual width of a row.
    width: usize,
    /// The usual number of cells that are not empty.
    filled: usize,
    /// A row of the body.
    usual: Row,
    /// For each column, whether it mostly holds numbers.
    numeric: Vec<bool>,
}

impl<'a> Survey<'a> {
    fn new(grid: &'a Grid, notation: Notation) -> Option<Self> {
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
    fn header(&self, heading: Heading) -> (Option<usize>, usize) {
        let rows = &self.grid.rows[..self.grid.rows.len().min(SAMPLE)];
        if let Heading::Naming(names) = heading {
            let known = |cell: &str| names.iter().any(|name| key(name) == key(cell));
            let count = |&index: &usize| self.filled(rows[index]).filter(|c| known(c)).count();
            let best = (0..rows.len()).rev().max_by_key(count).filter(|index| count(index) > 0);
            if let Some(index) = best {
                return (Some(index), index + 1);
            }
        }
        let start = rows.iter().position(|&row| !self.is_title(row)).unwrap_or(0);
        let worded = |&index: &usize| self.is_title(rows[index]) || self.words(rows[index]) > 0;
        let end = start + (start..rows.len()).take_while(worded).count();
        if end < rows.len() && self.is_axis(end) {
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

    fn filled(&self, row: Row) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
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
    fn names(&self, row: Row) -> Vec<&'a str> {
        let mut names: Vec<&str> = self.grid.cells(row).collect();
        // NumPy writes the header as a comment.
        if names[0].starts_with(['#', '%']) && names[0].len() > 1 {
            names[0] = names[0][1..].trim_start();
        } else if matches!(names[0], "#" | "%") && names.len() == self.width + 1 {
            names.remove(0);
        }
        // R gives its column of row names no header, and quotes them.
        let row_names = || {
            let second = self.grid.rows.iter().take(SAMPLE).find(|other| other.line > row.line);
            second.is_some_and(|&second| self.grid.cell(second, 0) == "1")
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

    fn is_comment(&self, row: Row) -> bool {
        let first = self.grid.cell(row, 0);
        first.starts_with("# ")
            || first.starts_with("```")
            || (first.starts_with('#') && self.is_title(row))
    }

    fn is_units(&self, row: Row) -> bool {
        let unit = |cell: &str| {
            Unit::parse(cell).is_some() || matches!(cell, "s" | "ms" | "sec" | "Hz" | "years")
        };
        let units = self.filled(row).filter(|cell| unit(bare(cell))).count();
        let dashes = self.filled(row).filter(|cell| cell.bytes().all(|byte| byte == b'-')).count();
        let filled = self.filled(row).count();
        units + dashes == filled
            || (2 * units > filled && self.filled(row).all(|cell| self.is_text(cell)))
    }

    fn is_footer(&self, row: Row, heading: Heading) -> bool {
        let first = self.filled(row).next().unwrap_or_default();
        let filled = self.filled(row).count();
        let note = match heading {
            // A subject with nothing filled in is still a subject.
            Heading::Naming(_) => filled == 1 && first.contains(' '),
            _ => filled <= 2 || self.grid.delimiter == Some(b' '),
        };
        let total = ["total", "totals", "sum", "grandtotal"].contains(&key(first).as_str());
        total || (note && self.is_text(first) && self.is_title(row))
    }

    /// Whether a row's numbers count the columns or give their times, as the next row's do not.
    fn is_axis(&self, index: usize) -> bool {
        let numbers = |row: Row| -> Vec<f64> {
            let times = self.names(row).into_iter().filter_map(|cell| self.notation.time(cell));
            times.map(|(time, _)| time).collect()
        };
        let row = self.grid.rows[index];
        let times = numbers(row);
        let counts = (0..).zip(self.filled(row)).all(|(count, cell)| cell.parse() == Ok(count));
        // pandas leaves the cell above its row numbers empty.
        let indexed = self.grid.cell(row, 0).is_empty() && self.numeric.first() == Some(&true);
        let likely = if counts { times.len() >= 3 || indexed } else { times.len() >= 4 };
        let next = self.grid.rows.get(index + 1).map(|&next| numbers(next));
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
