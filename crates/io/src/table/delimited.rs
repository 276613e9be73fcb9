//! Splitting text into cells.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{Grid, number};
use crate::Cause;

/// Stands for any run of spaces and tabs.
const SPACES: u8 = b' ';
/// Stands for no delimiter, as text has no zero bytes.
const NONE: u8 = 0;
/// How many lines the delimiter is judged by.
const SAMPLE: usize = 200;

pub(super) fn split(text: &str, grid: &mut Grid) -> Result<(), Cause> {
    let text = if text.contains('\r') {
        Cow::from(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        Cow::from(text)
    };
    let (delimiter, text) = match text.trim_start_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared @ 1..128, b'\n' | b'"', ..] => {
            (*declared, &text[text.find('\n').unwrap_or(0)..])
        }
        _ => (detect(&text), &*text),
    };
    grid.delimiter = Some(delimiter);
    if delimiter == SPACES {
        return (1..).zip(text.lines()).try_for_each(|(line, text)| grid.push(line, words(text)));
    }
    let (mut reader, mut record) = (reader(text, delimiter), csv::StringRecord::new());
    while reader.read_record(&mut record).map_err(|error| Cause::damaged(error.to_string()))? {
        // The reader's position is where it began to look, before any empty lines.
        let (start, line) = record.position().map_or((0, 1), |at| (at.byte(), at.line()));
        let raw = &text.as_bytes()[start as usize..reader.position().byte() as usize];
        let line = line as usize + raw.iter().take_while(|&&byte| byte == b'\n').count();
        if record.as_slice().contains('\n') && swallows_rows(&record, raw, delimiter) {
            let problem = format!("a quotation mark on line {line} is not closed");
            return Err(Cause::unusable(problem, "close or remove it"));
        }
        grid.push(line, record.iter())?;
    }
    Ok(())
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes())
}

/// Whether a cell of several lines comes from a stray quote: the quotes do not pair up, or the
/// cell holds what looks like a whole row.
fn swallows_rows(record: &csv::StringRecord, raw: &[u8], delimiter: u8) -> bool {
    let count = |bytes: &[u8], wanted| bytes.iter().filter(|&&byte| byte == wanted).count();
    let row_like = |line: &str| count(line.as_bytes(), delimiter) + 1 >= record.len().max(3);
    count(raw, b'"') % 2 == 1 || record.iter().any(|cell| cell.lines().skip(1).any(row_like))
}

/// The words of a line, with text in quotes as one word.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_ascii_start();
        let quoted = line.strip_prefix('"').and_then(|rest| rest.find('"')).map(|end| end + 2);
        let (word, rest) = line.split_at(quoted.or(line.find([' ', '\t'])).unwrap_or(line.len()));
        line = rest;
        Some(word).filter(|word| !word.is_empty())
    })
}

/// The delimiter that splits most lines into the same number of cells.
fn detect(text: &str) -> u8 {
    let wanted = |line: &&str| !line.trim().is_empty() && !line.starts_with(['#', '%']);
    let lines: Vec<&str> = text.lines().filter(wanted).take(SAMPLE).collect();
    // The later lines are past any title.
    let late = &lines[lines.len() / 2..];
    let numbers = |line: &&str| words(line).all(|word| number::is_number(word.trim_matches('"')));
    let spaced = |line: &&str| line.trim().contains(' ') && numbers(line);
    if !late.is_empty() && late.iter().all(spaced) && !late.iter().any(|l| l.contains('\t')) {
        return SPACES;
    }
    if is_one_column_with_decimal_commas(&lines) {
        return NONE;
    }
    let sample = lines.join("\n");
    let score = |delimiter| {
        let records = reader(&sample, delimiter).into_records().flatten();
        let filled = |row: &csv::StringRecord| row.iter().filter(|c| !c.trim().is_empty()).count();
        let widths = records.filter(|row| filled(row) > 1).map(|row| row.len());
        agreement(widths)
    };
    // Of equals the last wins, and a comma is the likeliest to be part of a cell.
    let (score, delimiter) = [b',', b'|', b';', b'\t']
        .map(|delimiter| (score(delimiter), delimiter))
        .into_iter()
        .max_by_key(|&(score, _)| score)
        .unwrap_or((0, NONE));
    let by_spaces = agreement(lines.iter().map(|line| words(line).count()).filter(|&n| n > 1));
    if by_spaces > 2 * score && 2 * by_spaces >= lines.len() {
        SPACES
    } else if score > 0 {
        delimiter
    } else {
        // One column, whose lines may still end with a delimiter.
        let ending = |&mark: &u8| late.iter().all(|line| line.as_bytes().ends_with(&[mark]));
        [b',', b';'].into_iter().find(ending).unwrap_or(NONE)
    }
}

/// Rows that are split at all, plus those that share the commonest width: ragged rows count too.
fn agreement(widths: impl Iterator<Item = usize>) -> usize {
    let mut counts = BTreeMap::new();
    widths.for_each(|width| *counts.entry(width).or_insert(0) += 1);
    counts.values().sum::<usize>() + counts.values().max().unwrap_or(&0)
}

/// `1,5` on every line is two columns of integers, unless the header is one name, some lines have
/// no comma, or the second column has leading zeros.
fn is_one_column_with_decimal_commas(lines: &[&str]) -> bool {
    let start = lines.iter().position(|line| number::is_number(line.trim())).unwrap_or(lines.len());
    let (titles, body) = lines.split_at(start);
    let one_number = |line: &&str| {
        number::is_number(line.trim()) && line.matches(',').count() <= 1 && !line.contains('.')
    };
    let leading_zero = |line: &&str| {
        line.split_once(',').is_some_and(|(whole, rest)| {
            whole == "-0" || (rest.starts_with('0') && rest.trim().len() > 1)
        })
    };
    !body.is_empty()
        && body.iter().all(one_number)
        && match titles.last() {
            Some(header) if header.contains(',') => false,
            header => {
                header.is_some()
                    || body.iter().any(|line| !line.contains(','))
                    || body.iter().any(leading_zero)
            }
        }
}
