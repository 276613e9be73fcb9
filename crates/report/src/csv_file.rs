use std::{fmt, io};

use crate::Cell;

/// A CSV file whose rows are made while it is written, so that they need no memory.
pub struct Csv<'a> {
    header: Vec<String>,
    rows: Box<dyn Iterator<Item = Vec<Cell>> + 'a>,
}

impl<'a> Csv<'a> {
    /// The columns' names, and the rows.
    pub fn new(
        header: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = impl Into<Vec<Cell>> + 'a, IntoIter: 'a>,
    ) -> Self {
        let header = header.into_iter().map(Into::into).collect();
        Self { header, rows: Box::new(rows.into_iter().map(Into::into)) }
    }

    /// Writes every digit of each number. Text that a spreadsheet would run gets a leading apostrophe.
    ///
    /// # Errors
    /// If writing fails, or a row is not as long as the header.
    pub fn write(self, output: impl io::Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(output);
        writer.write_record(self.header.into_iter().map(inert))?;
        for row in self.rows {
            writer.write_record(row.into_iter().map(field))?;
        }
        writer.flush()
    }
}

impl fmt::Debug for Csv<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Csv").field("header", &self.header).finish_non_exhaustive()
    }
}

fn field(cell: Cell) -> String {
    match cell.value {
        Some(value) if value == 0.0 || (1e-5..1e16).contains(&value.abs()) => value.to_string(),
        Some(value) => format!("{value:e}"),
        None => inert(cell.shown),
    }
}

fn inert(text: String) -> String {
    let is_live =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_live && !text.parse::<f64>().is_ok_and(f64::is_finite) {
        format!("'{text}")
    } else {
        text
    }
}
