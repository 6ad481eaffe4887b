//! A table as Parquet. Its cells become the text that CSV would hold, so that both give the same
//! result.

mod durations;
mod values;

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};

use atm_types::parallel::*;
use atm_types::{ErrorKind, Size, SizeLimits};
use bytes::Bytes;
use parquet::basic::{Compression, ConvertedType, LogicalType, TimeUnit, Type};
use parquet::column::reader::get_typed_column_reader;
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type,
    Int64Type, Int96Type,
};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;

use self::durations::Durations;
use self::values::{decimal, hexadecimal, interval};
use super::columns::{Cells, Column, Columns};
use super::wanted::Wanted;
use crate::error::Fault;
use crate::guard;
use crate::layout::plain_name;
use crate::time_text::{duration, instant};

const BATCH_ROWS: usize = 4096;

pub(super) fn parse(bytes: &Bytes, wanted: Wanted) -> Result<Columns, Fault> {
    guarded(|| read(bytes, wanted))
}

fn guarded<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    guard::guarded(work).unwrap_or_else(|| Err(unreadable("it is damaged")))
}

fn unreadable(cause: impl Display) -> Fault {
    Fault::new(format_args!("its Parquet data cannot be read: {cause}"))
}

fn read(bytes: &Bytes, wanted: Wanted) -> Result<Columns, Fault> {
    let file = SerializedFileReader::new(bytes.clone()).map_err(unreadable)?;
    let metadata = file.metadata().file_metadata();
    let titles = Vec::from_iter(
        metadata.schema_descr().columns().iter().map(|column| column.path().string()),
    );
    let rows: f64 = file
        .metadata()
        .row_groups()
        .iter()
        .map(|group| group.num_rows().unsigned_abs() as f64)
        .sum();
    Size::Rows.check(rows, "")?;

    let reader = Reader {
        file: &file,
        file_size: bytes.len(),
        durations: Durations::new(metadata),
        used: 0.into(),
    };
    let sizes = SizeLimits::current();
    let column = |(place, title): (usize, &String)| {
        let name = plain_name(title);
        if !wanted.keeps(&name) {
            return Column::Skipped;
        }
        match sizes.apply(|| guarded(|| reader.column(place))) {
            Ok(cells) => Column::Kept(cells),
            Err(fault) => Column::Faulty(fault.cause.at(format_args!("column {name}")).into()),
        }
    };
    let columns = titles.par_iter().enumerate().map(column).collect();
    Ok(Columns { rows: rows as usize, titles, columns })
}

struct Reader<'a> {
    file: &'a SerializedFileReader<Bytes>,
    file_size: usize,
    durations: Durations,
    /// The bytes of all columns' text. A dictionary can make them far more than the file says.
    used: AtomicUsize,
}

/// What a column's integers count, with the nanoseconds in their unit.
enum Clock {
    Instant(i128),
    Duration(i128),
}

impl Reader<'_> {
    fn column(&self, place: usize) -> Result<Cells, Fault> {
        use ConvertedType::{DECIMAL, INTERVAL, UINT_32, UINT_64};

        self.check_chunks(place)?;
        let column = self.file.metadata().file_metadata().schema_descr().column(place);
        if column.max_rep_level() > 0 {
            return Err(Fault::of_kind(ErrorKind::Unsupported, "it holds lists"));
        } else if matches!(column.logical_type_ref(), Some(LogicalType::Float16)) {
            return Err(Fault::of_kind(
                ErrorKind::Unsupported,
                "it holds half floats, which have only three digits",
            ));
        }
        let scale = column.type_scale();
        match (column.physical_type(), column.converted_type(), self.clock(&column)?) {
            (Type::INT64, _, Some(Clock::Instant(unit))) => {
                self.cells::<Int64Type>(place, &|&count| instant(i128::from(count) * unit))
            }
            // pandas marks a missing duration with the least integer.
            (Type::INT64, _, Some(Clock::Duration(unit))) => {
                self.cells::<Int64Type>(place, &|&count| match count {
                    i64::MIN => String::new(),
                    _ => duration(i128::from(count) * unit),
                })
            }
            (Type::INT96, ..) => {
                self.cells::<Int96Type>(place, &|stamp| instant(stamp.to_nanos().into()))
            }
            (Type::INT32, DECIMAL, _) => {
                self.cells::<Int32Type>(place, &|value| decimal(&value.to_be_bytes(), scale))
            }
            (Type::INT64, DECIMAL, _) => {
                self.cells::<Int64Type>(place, &|value| decimal(&value.to_be_bytes(), scale))
            }
            (Type::BYTE_ARRAY, DECIMAL, _) => {
                self.cells::<ByteArrayType>(place, &|bytes| decimal(bytes.data(), scale))
            }
            (Type::FIXED_LEN_BYTE_ARRAY, kind, _) => {
                self.cells::<FixedLenByteArrayType>(place, &|bytes| match kind {
                    DECIMAL => decimal(bytes.data(), scale),
                    INTERVAL => interval(bytes.data()),
                    _ => hexadecimal(bytes.data()),
                })
            }
            (Type::INT32, UINT_32, _) => {
                self.cells::<Int32Type>(place, &|&value| (value as u32).to_string())
            }
            (Type::INT64, UINT_64, _) => {
                self.cells::<Int64Type>(place, &|&value| (value as u64).to_string())
            }
            (Type::BOOLEAN, ..) => self.cells::<BoolType>(place, &bool::to_string),
            (Type::INT32, ..) => self.cells::<Int32Type>(place, &i32::to_string),
            (Type::INT64, ..) => self.cells::<Int64Type>(place, &i64::to_string),
            (Type::FLOAT, ..) => self.cells::<FloatType>(place, &f32::to_string),
            (Type::DOUBLE, ..) => self.cells::<DoubleType>(place, &f64::to_string),
            (Type::BYTE_ARRAY, ..) => self.cells::<ByteArrayType>(place, &|bytes| {
                String::from_utf8_lossy(bytes.data()).into_owned()
            }),
        }
    }

    /// What the file says of a column must be possible before the library acts on it.
    fn check_chunks(&self, place: usize) -> Result<(), Fault> {
        let is_inside = |offset: i64| (0..=self.file_size as i64).contains(&offset);
        let mut unpacked = 0.0;
        for chunk in
            self.file.metadata().row_groups().iter().filter_map(|group| group.columns().get(place))
        {
            if matches!(chunk.compression(), Compression::BROTLI(_) | Compression::LZO) {
                return Err(unreadable(
                    "it is packed with Brotli or LZO; save it with Snappy, Zstandard, LZ4 or gzip",
                ));
            }
            let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            if !is_inside(start) || !is_inside(chunk.compressed_size()) {
                return Err(unreadable("it lies outside the file"));
            }
            unpacked += chunk.uncompressed_size().unsigned_abs() as f64;
        }
        Ok(Size::UnpackedBytes.check(unpacked, "")?)
    }

    /// `None` for a column that holds no times.
    fn clock(&self, column: &ColumnDescriptor) -> Result<Option<Clock>, Fault> {
        use ConvertedType::{DATE, TIME_MICROS, TIME_MILLIS, TIMESTAMP_MICROS, TIMESTAMP_MILLIS};

        let nanoseconds = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000_000,
            TimeUnit::MICROS => 1_000,
            TimeUnit::NANOS => 1,
        };
        Ok(Some(match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(stamp)), _) => Clock::Instant(nanoseconds(&stamp.unit)),
            (_, TIMESTAMP_MILLIS) => Clock::Instant(nanoseconds(&TimeUnit::MILLIS)),
            (_, TIMESTAMP_MICROS) => Clock::Instant(nanoseconds(&TimeUnit::MICROS)),
            (_, TIME_MICROS) if self.durations.was_timedelta(column.name()) => {
                Clock::Duration(nanoseconds(&TimeUnit::MICROS))
            }
            (Some(LogicalType::Date | LogicalType::Time(_)), _)
            | (_, DATE | TIME_MILLIS | TIME_MICROS) => {
                return Err(Fault::of_kind(
                    ErrorKind::Unsupported,
                    "it holds dates alone or times of day alone; save timestamps",
                ));
            }
            _ => return Ok(self.durations.unit(column.name()).map(Clock::Duration)),
        }))
    }

    fn cells<T: DataType>(
        &self,
        place: usize,
        show: &dyn Fn(&T::T) -> String,
    ) -> Result<Cells, Fault> {
        // A row has a value if its level of definition is the highest.
        let present =
            self.file.metadata().file_metadata().schema_descr().column(place).max_def_level();
        let most = Size::UnpackedBytes.limit();
        let mut cells = Cells::default();
        let mut levels = Vec::new();
        let mut values = Vec::new();
        for number in 0..self.file.num_row_groups() {
            let group = self.file.get_row_group(number).map_err(unreadable)?;
            let mut reader =
                get_typed_column_reader::<T>(group.get_column_reader(place).map_err(unreadable)?);
            let end = cells.len() + group.metadata().num_rows().unsigned_abs() as usize;
            while cells.len() < end {
                levels.clear();
                values.clear();
                let batch = BATCH_ROWS.min(end - cells.len());
                let (rows, ..) = reader
                    .read_records(batch, Some(&mut levels), None, &mut values)
                    .map_err(unreadable)?;
                if rows == 0 {
                    return Err(unreadable("it has fewer values than rows"));
                }
                let mut values = values.iter();
                let before = cells.bytes();
                let room = most.saturating_sub(self.used.load(Ordering::Relaxed));
                for row in 0..rows {
                    if cells.bytes() - before > room {
                        break;
                    }
                    let has_value = levels.get(row).is_none_or(|&level| level == present);
                    let value = if has_value { values.next() } else { None };
                    cells.put(cells.len(), &value.map(show).unwrap_or_default());
                }
                let added = cells.bytes() - before;
                if self.used.fetch_add(added, Ordering::Relaxed).saturating_add(added) > most {
                    return Err(Size::UnpackedBytes.exceeded("").into());
                }
            }
        }
        Ok(cells)
    }
}
