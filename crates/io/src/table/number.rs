//! Numbers as spreadsheets and locales write them.

use super::Grid;

pub(super) const AMBIGUOUS: &str =
    "its comma could mark decimals or thousands, so write it with a decimal point or no comma";

/// What a cell holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    /// Like `1,234`, in a table that gives no clue to what the comma means.
    Ambiguous,
    Missing,
    Text,
}

/// What one table means by `1,234` and by `1.234`. Other spellings speak for themselves.
#[derive(Debug, Clone, Copy)]
pub(super) struct Notation {
    comma_groups: Option<bool>,
    point_groups: bool,
}

impl Notation {
    const PLAIN: Self = Self { comma_groups: None, point_groups: false };

    pub(super) fn of(grid: &Grid) -> Self {
        if !grid.has_comma() {
            return Self::PLAIN;
        }
        let (mut commas, mut points) = (false, false);
        for cell in grid.rows.iter().flat_map(|&row| grid.cells(row)) {
            match cell.rfind([',', '.']).map(|last| char::from(cell.as_bytes()[last])) {
                Some(',') if !commas => commas = !grouped(cell, ',') && is_number(cell),
                Some('.') if !points => points = !grouped(cell, '.') && is_number(cell),
                _ => {}
            }
        }
        let comma_groups = match (commas, points) {
            (true, false) => Some(false),
            (false, true) => Some(true),
            // Semicolons part the cells where commas mark the decimals.
            _ => (grid.delimiter == Some(b';')).then_some(false),
        };
        let localized = grid.delimiter.is_some_and(|delimiter| delimiter != b',');
        Self { comma_groups, point_groups: commas && !points && localized }
    }

    pub(super) fn value(self, cell: &str) -> Value {
        if !self.point_groups
            && let Ok(number) = cell.parse::<f64>()
        {
            return if number.is_nan() { Value::Missing } else { Value::Number(number) };
        }
        if is_missing(cell) {
            return Value::Missing;
        }
        // Spreadsheets mark a number that is stored as text with an apostrophe.
        let cell = cell.strip_prefix('\'').unwrap_or(cell);
        if !cell.starts_with(|c: char| c.is_ascii_digit() || "+-.,−–iI".contains(c)) {
            return Value::Text;
        }
        let cell = cell.replace(['−', '–'], "-").replace(['D', 'd'], "e");
        let decimal = cell.rfind([',', '.']).filter(|&at| {
            let mark = char::from(cell.as_bytes()[at]);
            let groups =
                if mark == ',' { self.comma_groups == Some(true) } else { self.point_groups };
            !(grouped(&cell, mark) && (groups || cell.matches(mark).count() > 1))
        });
        if decimal.is_some() && self.comma_groups.is_none() && grouped(&cell, ',') {
            return Value::Ambiguous;
        }
        let (whole, fraction) = cell.split_at(decimal.unwrap_or(cell.len()));
        let marks = [',', '.', ' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];
        let mark = marks.into_iter().find(|&mark| grouped(whole, mark));
        let whole = mark.map_or_else(|| whole.to_owned(), |mark| whole.replace(mark, ""));
        let plain = whole + &fraction.replacen(',', ".", 1);
        plain.parse().map_or(Value::Text, Value::Number)
    }

    /// A header such as `-100` or `0.5 ms`: the number, and the unit in seconds if there is one.
    pub(super) fn time(self, cell: &str) -> Option<(f64, Option<f64>)> {
        let units = [("ms", 1e-3), ("s", 1.0)];
        let with_unit = units.iter().find_map(|(name, s)| Some((cell.strip_suffix(name)?, *s)));
        let (number, unit) = with_unit.unzip();
        match self.value(number.unwrap_or(cell).trim_end()) {
            Value::Number(time) if time.is_finite() => Some((time, unit)),
            _ => None,
        }
    }
}

/// Whether this is an integer whose digits `mark` parts into threes.
fn grouped(text: &str, mark: char) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+', '−']).split_once(mark).is_some_and(|(head, rest)| {
        (1..=3).contains(&head.len())
            && digits(head)
            && !head.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && digits(group))
    })
}

/// Whether this is a number in some notation, with no more than one comma unless it has a point.
pub(super) fn is_number(cell: &str) -> bool {
    let listed = cell.matches(',').count() > 1 && !cell.contains('.');
    !(listed || cell.ends_with(',') || cell.starts_with(',') || cell.contains(' '))
        && matches!(Notation::PLAIN.value(cell), Value::Number(_) | Value::Ambiguous)
}

pub(super) fn is_missing(cell: &str) -> bool {
    const MISSING: [&str; 12] =
        ["", "NA", "N/A", "#N/A", "<NA>", "NaN", "-NaN", "NULL", "-", "—", ".", "?"];
    cell.len() <= 4 && MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing))
}
