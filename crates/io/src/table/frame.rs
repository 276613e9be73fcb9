//! Finding the header and the body among titles, comments and footers.

use super::grid::{Grid, Row};
use super::number::Notation;
use super::survey::Survey;
use crate::error::brief;
use crate::{Cause, limits};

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
        survey.check_width(header, titles, heading)?;
        let header = header.map(|index| grid.rows[index]);
        if let Some(row) = header.filter(|&row| heading == Heading::Detect && survey.is_axis(row)) {
            warnings.push(format!("the numbers on line {} were taken for a header", row.line));
        }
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
