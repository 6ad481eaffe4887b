//! A table as Parquet. Its cells become the text that CSV would hold, so that both give the same result.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use atm_types::parallel::*;
use atm_types::{Size, SizeLimits};
use bytes::Bytes;
use jiff::Timestamp;
use parquet::basic::{Compression, ConvertedType, LogicalType, TimeUnit, Type};
use parquet::column::reader::get_typed_column_reader;
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type, Int96Type,
};
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::Wanted;
use super::columns::{Column, Columns};
use crate::error::Fault;
use crate::layout::plain_name;

const BATCH_ROWS: usize = 4096;

pub(super) fn parse(bytes: &Bytes, wanted: &Wanted) -> Result<(Vec<String>, Columns), Fault> {
    guarded(|| read(bytes, wanted))
}

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// The library trusts some of a file's numbers.
fn guarded<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    let outer = GUARDED.replace(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    result.unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

/// Whether a panic on this thread will become an error, so that a panic hook can keep quiet.
pub fn is_reading_parquet() -> bool {
    GUARDED.get()
}

fn unreadable(cause: impl Display) -> Fault {
    Fault::new(format_args!("its Parquet data cannot be read: {cause}"))
}

fn read(bytes: &Bytes, wanted: &Wanted) -> Result<(Vec<String>, Columns), Fault> {
    let file = SerializedFileReader::new(bytes.clone()).map_err(unreadable)?;
    let (groups, schema) = (file.metadata().row_groups(), file.metadata().file_metadata().schema_descr());
    let names = Vec::from_iter(schema.columns().iter().map(|column| plain_name(&column.path().string())));
    let places = Vec::from_iter((0..names.len()).filter(|&place| wanted.has(&names[place])));
    let rows: f64 = groups.iter().map(|group| group.num_rows().unsigned_abs() as f64).sum();
    Size::Rows.check(rows, "")?;
    let chunks = groups.iter().flat_map(|group| places.iter().filter_map(|&place| group.columns().get(place)));
    Size::UnpackedBytes.check(chunks.clone().map(|chunk| chunk.uncompressed_size().unsigned_abs() as f64).sum(), "")?;
    if chunks.clone().any(|chunk| matches!(chunk.compression(), Compression::BROTLI(_) | Compression::LZO)) {
        return Err(unreadable("it is packed with Brotli or LZO; save it with Snappy, Zstandard, LZ4 or gzip"));
    }
    let inside = |offset: i64| (0..=bytes.len() as i64).contains(&offset);
    if !chunks.into_iter().all(|chunk| {
        inside(chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset())) && inside(chunk.compressed_size())
    }) {
        return Err(unreadable("a column lies outside the file"));
    }
    let (sizes, used) = (SizeLimits::current(), AtomicUsize::new(0));
    let kept: Vec<_> = places
        .par_iter()
        .map(|&place| {
            let column = sizes.apply(|| guarded(|| Reader { file: &file, place, used: &used }.column()));
            column
                .map(|column| (place, column))
                .map_err(|fault| Fault::new(format_args!("column {}: {}", names[place], fault.cause)))
        })
        .collect();
    Ok((names, Columns { rows: rows as usize, kept: kept.into_iter().collect::<Result<_, _>>()? }))
}

struct Reader<'a> {
    file: &'a SerializedFileReader<Bytes>,
    place: usize,
    /// The bytes of all columns' text. A dictionary can make them far more than the file says.
    used: &'a AtomicUsize,
}

impl Reader<'_> {
    fn column(&self) -> Result<Column, Fault> {
        use ConvertedType::{DECIMAL, TIMESTAMP_MICROS, TIMESTAMP_MILLIS, UINT_32, UINT_64};

        let column = self.file.metadata().file_metadata().schema_descr().column(self.place);
        let (kind, scale) = (column.converted_type(), column.type_scale());
        let nanoseconds = match column.logical_type_ref() {
            _ if column.max_rep_level() > 0 => return Err(Fault::new("it holds lists")),
            Some(LogicalType::Timestamp(stamp)) if stamp.unit == TimeUnit::NANOS => Some(1),
            _ if kind == TIMESTAMP_MICROS => Some(1_000),
            _ if kind == TIMESTAMP_MILLIS => Some(1_000_000),
            Some(LogicalType::Timestamp(stamp)) => Some(if stamp.unit == TimeUnit::MICROS { 1_000 } else { 1_000_000 }),
            Some(LogicalType::Date | LogicalType::Time(_) | LogicalType::Float16) => {
                return Err(Fault::new("it holds dates alone, times of day or half floats"));
            }
            _ => None,
        };
        let decimal = |digits: i128| format!("{digits}e{}", scale.saturating_neg());
        let big_endian = |bytes: &[u8]| {
            let sign = -i128::from(bytes.first().is_some_and(|&first| first >= 128));
            decimal(bytes.iter().fold(sign, |value, &byte| value << 8 | i128::from(byte)))
        };
        let hex = |bytes: &[u8]| String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")));
        match (column.physical_type(), kind, nanoseconds) {
            (Type::INT64, _, Some(unit)) => self.cells::<Int64Type, _>(|&count| instant(i128::from(count) * unit)),
            (Type::INT96, ..) => self.cells::<Int96Type, _>(|stamp| instant(stamp.to_nanos().into())),
            (Type::INT32, DECIMAL, _) => self.cells::<Int32Type, _>(|&digits| decimal(digits.into())),
            (Type::INT64, DECIMAL, _) => self.cells::<Int64Type, _>(|&digits| decimal(digits.into())),
            (Type::BYTE_ARRAY, DECIMAL, _) => self.cells::<ByteArrayType, _>(|bytes| big_endian(bytes.data())),
            (Type::FIXED_LEN_BYTE_ARRAY, DECIMAL, _) => {
                self.cells::<FixedLenByteArrayType, _>(|bytes| big_endian(bytes.data()))
            }
            (Type::INT32, UINT_32, _) => self.cells::<Int32Type, _>(|&value| value as u32),
            (Type::INT64, UINT_64, _) => self.cells::<Int64Type, _>(|&value| value as u64),
            (Type::BOOLEAN, ..) => self.cells::<BoolType, _>(|&value| value),
            (Type::INT32, ..) => self.cells::<Int32Type, _>(|&value| value),
            (Type::INT64, ..) => self.cells::<Int64Type, _>(|&value| value),
            (Type::FLOAT, ..) => self.cells::<FloatType, _>(|&value| value),
            (Type::DOUBLE, ..) => self.cells::<DoubleType, _>(|&value| value),
            (Type::BYTE_ARRAY, ..) => {
                self.cells::<ByteArrayType, _>(|bytes| String::from_utf8_lossy(bytes.data()).into_owned())
            }
            (Type::FIXED_LEN_BYTE_ARRAY, ..) => self.cells::<FixedLenByteArrayType, _>(|bytes| hex(bytes.data())),
        }
    }

    fn cells<T: DataType, D: Display>(&self, show: impl Fn(&T::T) -> D) -> Result<Column, Fault> {
        let present = self.file.metadata().file_metadata().schema_descr().column(self.place).max_def_level();
        let (mut column, mut levels, mut values, most) =
            (Column::default(), Vec::new(), Vec::new(), Size::UnpackedBytes.limit());
        for number in 0..self.file.num_row_groups() {
            let group = self.file.get_row_group(number).map_err(unreadable)?;
            let mut reader = get_typed_column_reader::<T>(group.get_column_reader(self.place).map_err(unreadable)?);
            let end = column.len() + group.metadata().num_rows().unsigned_abs() as usize;
            while column.len() < end {
                levels.clear();
                values.clear();
                let batch = BATCH_ROWS.min(end - column.len());
                let (rows, ..) =
                    reader.read_records(batch, Some(&mut levels), None, &mut values).map_err(unreadable)?;
                if rows == 0 {
                    return Err(unreadable("it has fewer values than rows"));
                }
                let (mut values, before) = (values.iter(), column.bytes());
                let room = most.saturating_sub(self.used.load(Ordering::Relaxed));
                for row in 0..rows {
                    match levels.get(row).is_none_or(|&level| level == present).then(|| values.next()).flatten() {
                        _ if column.bytes() - before > room => break,
                        Some(value) => column.put(column.len(), show(value)),
                        None => column.put(column.len(), ""),
                    }
                }
                let added = column.bytes() - before;
                if self.used.fetch_add(added, Ordering::Relaxed).saturating_add(added) > most {
                    return Err(Size::UnpackedBytes.exceeded("").into());
                }
            }
        }
        Ok(column)
    }
}

/// ISO 8601, from nanoseconds since 1970.
fn instant(nanoseconds: i128) -> String {
    let (seconds, rest) = (nanoseconds.div_euclid(1_000_000_000), nanoseconds.rem_euclid(1_000_000_000));
    let instant = i64::try_from(seconds).ok().and_then(|seconds| Timestamp::new(seconds, rest as i32).ok());
    instant.map_or_else(|| format!("{seconds} s from 1970"), |instant| instant.to_string())
}
