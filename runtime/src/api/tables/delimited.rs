//! CSV and TSV, as people and spreadsheets save them.

use std::ops::Range;

use super::cell::{Cells, is_code};
use super::number::{Mark, Readings};
use super::{Row, Target, columns_of, loosely};
use crate::source::types::{Field, Kinds, Sort};

/// The delimiter and the header are looked for in so many rows.
const FIRST_ROWS: usize = 50;

/// A row that is not empty.
struct Record {
    /// Up to the last that has something.
    cells: Vec<String>,
    /// How many cells were written, empty or not.
    written: usize,
    bytes: Range<usize>,
}

/// Where the facts are, and what they are made of.
struct Layout<'p> {
    first: usize,
    width: usize,
    /// The column of each argument.
    columns: Vec<usize>,
    fields: Option<&'p [Field]>,
}

type Fault = (String, Range<usize>);

pub(super) fn rows(text: &str, target: &Target<'_>, has_header: bool) -> Vec<Row> {
    let (start, delimiter) = delimiter(text);
    let records: Vec<Record> = records(text, start, delimiter).collect();
    let layout = match records.last() {
        None => return Vec::new(),
        Some(last) if has_open_quote(&text[last.bytes.clone()], last) => {
            Err(("a quote is not closed".to_owned(), last.bytes.clone()))
        }
        Some(_) => layout(&records, target, has_header),
    };
    let layout = match layout {
        Ok(layout) => layout,
        Err((message, bytes)) => return vec![(Err(message), bytes)],
    };

    let (header, data) =
        (layout.first.checked_sub(1).map(|row| &records[row]), &records[layout.first..]);
    let cells = Cells {
        types: target.types,
        mark: layout.mark(data, target),
        leans_to_point: delimiter != b';',
    };
    // Exports that are joined end to end repeat their header.
    let data =
        data.iter().filter(|record| header.is_none_or(|header| header.cells != record.cells));
    data.map(|record| (layout.arguments(record, &cells), record.bytes.clone())).collect()
}

fn has_open_quote(written: &str, record: &Record) -> bool {
    written.matches('"').count() % 2 == 1
        && record.cells.last().is_some_and(|last| !last.contains('"'))
}

/// Where the rows start, and what is between their cells: what a first line `sep=;` says, or else
/// what splits most rows alike.
fn delimiter(text: &str) -> (usize, u8) {
    if let [b's', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..] = text.as_bytes() {
        return (5, *delimiter);
    }
    let score = |&delimiter: &u8| {
        let widths: Vec<usize> =
            records(text, 0, delimiter).take(FIRST_ROWS).map(|record| record.written).collect();
        let width = commonest(&widths);
        widths.iter().filter(|&&own| own == width && own > 1).count()
    };
    // A comma may be a decimal mark too, so any other wins a tie. Without any, it is the comma.
    let best = [b',', b'|', b';', b'\t']
        .into_iter()
        .filter(|delimiter| score(delimiter) > 0)
        .max_by_key(score);
    (0, best.unwrap_or(b','))
}

fn commonest(widths: &[usize]) -> usize {
    let count = |width: usize| widths.iter().filter(|&&other| other == width).count();
    widths.iter().copied().max_by_key(|&width| (count(width), width)).unwrap_or(0)
}

fn records(text: &str, start: usize, delimiter: u8) -> impl Iterator<Item = Record> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .has_headers(false)
        .flexible(true)
        .quoting(delimiter != b'\t' || !has_plain_quotes(text))
        .delimiter(delimiter)
        .from_reader(&text.as_bytes()[start..]);
    let mut read = csv::StringRecord::new();
    let all = std::iter::from_fn(move || {
        let from = start + reader.position().byte() as usize;
        reader.read_record(&mut read).ok().filter(|is_there| *is_there)?;
        let written = text[from..start + reader.position().byte() as usize].trim_end();
        let bytes = from + written.len() - written.trim_start().len()..from + written.len();

        let mut cells: Vec<String> = read.iter().map(trimmed).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Some(Record { cells, written: read.len(), bytes })
    });
    all.filter(|record| !record.cells.is_empty())
}

/// Whether a cell between tabs only starts with a quotation, so that quotes are part of the text.
fn has_plain_quotes(text: &str) -> bool {
    let mut quoted = text.split(['\t', '\n', '\r']).filter(|cell| cell.starts_with('"'));
    quoted.any(|cell| !cell.trim_end().ends_with('"') && cell.matches('"').count() % 2 == 0)
}

/// After a space, a quote is not CSV's, but it is meant as one.
fn trimmed(cell: &str) -> String {
    let quoted = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted
        .filter(|_| cell.starts_with(' '))
        .unwrap_or(cell)
        .trim()
        .replace("\r\n", "\n")
        .replace('\u{a0}', " ")
}

fn layout<'p>(
    records: &[Record],
    target: &Target<'p>,
    has_header: bool,
) -> Result<Layout<'p>, Fault> {
    let top = &records[..records.len().min(FIRST_ROWS)];
    for (row, record) in top.iter().enumerate().filter(|_| has_header) {
        for fields in target.named() {
            if let Ok(columns) = columns_of(fields, &record.texts()) {
                return Ok(Layout {
                    first: row + 1,
                    width: record.cells.len(),
                    columns,
                    fields: Some(fields),
                });
            }
        }
    }

    // A title has one cell, where the table has more.
    let is_wide = |record: &Record| record.cells.iter().filter(|cell| !cell.is_empty()).count() > 1;
    let row = top.iter().position(is_wide).filter(|_| has_header).unwrap_or(0);
    let (record, at_row) = (&records[row], |message| (message, records[row].bytes.clone()));
    let has_number = record
        .cells
        .iter()
        .map(|cell| Readings::of(cell))
        .any(|cell| cell.with_point.or(cell.with_comma).is_some());
    let is_header = has_header && !has_number;

    if let Some(fields) = target.named().next().filter(|_| is_header) {
        let names: Vec<&str> = fields.iter().filter_map(|field| field.name.as_deref()).collect();
        let is_meant =
            record.cells.iter().any(|cell| names.iter().any(|name| loosely(name) == loosely(cell)));
        let cause = columns_of(fields, &record.texts()).err().filter(|_| is_meant);
        let cause = cause.unwrap_or_else(|| "this is not the header".to_owned());
        return Err(at_row(format!(
            "{cause}: name the columns {}, or say that there is no header",
            names.join(", ")
        )));
    }

    let widths = top[row..].iter().map(|record| record.cells.len());
    let width = if is_header { record.cells.len() } else { commonest(&widths.collect::<Vec<_>>()) };
    if !is_header && row > 0 {
        return Err((
            "this row has too few cells, and no header follows it".to_owned(),
            records[0].bytes.clone(),
        ));
    }
    let fields = target.in_order(width).map_err(at_row)?;
    Ok(Layout { first: row + usize::from(is_header), width, columns: (0..width).collect(), fields })
}

impl Record {
    fn texts(&self) -> Vec<&str> {
        self.cells.iter().map(String::as_str).collect()
    }

    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Layout<'_> {
    fn sort(&self, argument: usize) -> &Sort {
        self.fields.map_or(&Sort::Loose(Kinds::ALL), |fields| &fields[argument].sort)
    }

    /// The decimal mark, if some number shows it and no other contradicts that.
    fn mark(&self, data: &[Record], target: &Target<'_>) -> Option<Mark> {
        let may_be_number = |(argument, _): &(usize, &usize)| {
            self.sort(*argument)
                .parts()
                .iter()
                .any(|part| target.types.kinds(part).meets(Kinds::NUMBER))
        };
        let columns: Vec<usize> = self
            .columns
            .iter()
            .enumerate()
            .filter(may_be_number)
            .map(|(_, column)| *column)
            .collect();
        let cells =
            data.iter().flat_map(|record| columns.iter().map(|&column| record.cell(column)));
        let mut marks = cells
            .filter(|cell| cell.contains(['.', ',']) && !is_code(cell))
            .filter_map(|cell| Readings::of(cell).evident_mark());
        marks.next().filter(|first| marks.all(|other| other == *first))
    }

    fn arguments(
        &self,
        record: &Record,
        cells: &Cells<'_>,
    ) -> Result<Vec<crate::term::Term>, String> {
        if record.cells.len() > self.width
            || self.columns.iter().any(|&column| column >= record.written)
        {
            return Err(format!(
                "this row has {} cells, and the table has {} columns",
                record.cells.len(),
                self.width
            ));
        }
        let argument = |(argument, &column): (usize, &usize)| {
            cells.convert(record.cell(column), self.sort(argument)).map_err(|cause| {
                match self.fields.and_then(|fields| fields[argument].name.as_ref()) {
                    Some(name) => format!("column `{name}`: {cause}"),
                    None => format!("column {}: {cause}", column + 1),
                }
            })
        };
        self.columns.iter().enumerate().map(argument).collect()
    }
}
