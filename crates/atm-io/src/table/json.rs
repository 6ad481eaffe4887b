//! A table as JSON, in the layouts that pandas writes: records, lines, columns, split and table.

use std::borrow::Cow;
use std::fmt;

use atm_types::Size;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::Wanted;
use super::columns::{Column, Columns};
use crate::error::Fault;
use crate::layout::plain_name;

const MOST_NAMES: usize = 2000;

pub(super) fn looks_like(text: &str) -> bool {
    let mut signs = text.bytes().filter(|byte| !byte.is_ascii_whitespace());
    matches!([signs.next(), signs.next()], [Some(b'['), Some(b'{' | b'[' | b']')] | [Some(b'{'), Some(b'"' | b'}')])
}

pub(super) fn parse(text: &str, wanted: &Wanted) -> Result<(Vec<String>, Columns), Fault> {
    // Python writes these, though JSON has no such words.
    let mended =
        || crate::json::reworded(text, |word| matches!(word, "NaN" | "Infinity" | "-Infinity").then_some("null"));
    parse_strictly(text, wanted).or_else(|fault| mended().map_or(Err(fault), |text| parse_strictly(&text, wanted)))
}

fn parse_strictly(text: &str, wanted: &Wanted) -> Result<(Vec<String>, Columns), Fault> {
    let mut table = Builder { wanted, names: Vec::new(), places: FxHashMap::default(), columns: Columns::default() };
    let placed = |error| crate::json::fault(&error, ".");
    let mut reader = serde_json::Deserializer::from_str(text);
    if text.trim_start().starts_with('[') {
        reader.deserialize_seq(&mut table).and_then(|()| reader.end()).map_err(placed)?;
        return Ok((table.names, table.columns));
    }
    let first = Fields::deserialize(&mut reader).map_err(placed)?;
    let is = |name: &str, start: &str| first.get(name).is_some_and(|value| value.get().starts_with(start));
    if is("type", "\"Feature") || is("format", "\"atm-") {
        let what = if is("format", "\"atm-") { "a stored problem or plan" } else { "GeoJSON" };
        return Err(Fault::new(format_args!("it is {what}, not a table")));
    } else if reader.end().is_ok() && first.0.iter().any(|(_, value)| value.get().starts_with(['[', '{'])) {
        // Its parts are parsed again, apart from the file, so their lines would mislead.
        table.add_object(&first).map_err(|error| Fault { line: None, ..placed(error) })?;
    } else {
        let mut reader = serde_json::Deserializer::from_str(text);
        while reader.end().is_err() {
            DeserializeSeed::deserialize(&mut table, &mut reader).map_err(placed)?;
        }
    }
    Ok((table.names, table.columns))
}

/// A string that is borrowed unless it has escapes.
#[derive(Deserialize, PartialEq)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// An object's fields, in their order.
struct Fields<'a>(Vec<(Text<'a>, &'a RawValue)>);

impl<'a> Fields<'a> {
    fn get(&self, name: &str) -> Option<&'a RawValue> {
        self.0.iter().find(|(key, _)| key.0 == name).map(|field| field.1)
    }
}

impl<'de> Deserialize<'de> for Fields<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Fields<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object with a field for each column")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}

struct Builder<'a> {
    wanted: &'a Wanted<'a>,
    names: Vec<String>,
    /// For each key, its place among the columns that are kept.
    places: FxHashMap<String, Option<usize>>,
    columns: Columns,
}

impl Builder<'_> {
    fn place<E: de::Error>(&mut self, key: &str) -> Result<Option<usize>, E> {
        if let Some(&place) = self.places.get(key) {
            return Ok(place);
        } else if self.names.len() == MOST_NAMES {
            return Err(E::custom(format_args!("it has over {MOST_NAMES} columns")));
        }
        let (name, kept) = (plain_name(key), &mut self.columns.kept);
        let place = self.wanted.has(&name).then_some(kept.len());
        if place.is_some() && self.names.contains(&name) {
            return Err(E::custom(format_args!("two columns are named {name}")));
        }
        kept.extend(place.map(|_| (self.names.len(), Column::default())));
        self.names.push(name);
        self.places.insert(key.to_owned(), place);
        Ok(place)
    }

    fn put<E: de::Error>(&mut self, key: &str, row: usize, value: &RawValue) -> Result<(), E> {
        let Some(place) = self.place(key)? else { return Ok(()) };
        let column = &mut self.columns.kept[place].1;
        match value.get() {
            _ if column.len() > row => return Err(E::custom(format_args!("the field {key} comes twice"))),
            "null" => column.put(row, ""),
            text if text.starts_with(['[', '{']) => {
                return Err(E::custom(format_args!("the field {key} is not one value")));
            }
            text if text.starts_with('"') => column.put(row, serde_json::from_str::<Text>(text).map_err(E::custom)?.0),
            text => column.put(row, text),
        }
        Ok(())
    }

    fn set_rows<E: de::Error>(&mut self, rows: usize) -> Result<(), E> {
        self.columns.rows = rows;
        if rows > Size::Rows.limit() { Err(E::custom(Size::Rows.exceeded(""))) } else { Ok(()) }
    }

    /// One object that holds the whole table.
    fn add_object(&mut self, object: &Fields) -> serde_json::Result<()> {
        match (object.get("data"), object.get("columns")) {
            (Some(data), Some(names)) => {
                let (names, rows) = (Vec::<Text>::deserialize(names)?, Vec::<&RawValue>::deserialize(data)?);
                self.set_rows(rows.len())?;
                rows.into_iter().enumerate().try_for_each(|(row, values)| {
                    let values = Vec::<&RawValue>::deserialize(values)?;
                    if values.len() != names.len() {
                        return Err(de::Error::custom(format_args!(
                            "record {} has {} values for {} columns",
                            row + 1,
                            values.len(),
                            names.len()
                        )));
                    }
                    names.iter().zip(values).try_for_each(|(name, value)| self.put(&name.0, row, value))
                })
            }
            (Some(data), None) => data.deserialize_seq(self),
            _ => self.add_columns(object),
        }
    }

    /// Each is a list, or an object by the row's index.
    fn add_columns(&mut self, object: &Fields) -> serde_json::Result<()> {
        let mut first = None;
        for (name, column) in &object.0 {
            if self.place::<serde_json::Error>(&name.0)?.is_none() {
                continue;
            }
            let (index, values): (Vec<Text>, Vec<&RawValue>) = match column.get().starts_with('{') {
                true => Fields::deserialize(*column)?.0.into_iter().unzip(),
                false => (Vec::new(), Vec::deserialize(*column)?),
            };
            match &first {
                None => {
                    self.set_rows(values.len())?;
                    first = Some(index);
                }
                Some(first) if *first == index && values.len() == self.columns.rows => {}
                Some(_) => {
                    return Err(de::Error::custom(format_args!(
                        "the column {} has other rows than those before it",
                        name.0
                    )));
                }
            }
            values.into_iter().enumerate().try_for_each(|(row, value)| self.put(&name.0, row, value))?;
        }
        Ok(())
    }
}

/// Reads one record.
impl<'de> DeserializeSeed<'de> for &mut Builder<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_map(self)
    }
}

/// Reads a list of records, or one.
impl<'de> Visitor<'de> for &mut Builder<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("records with a field for each column")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut records: A) -> Result<(), A::Error> {
        while records.next_element_seed(&mut *self)?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut record: A) -> Result<(), A::Error> {
        let row = self.columns.rows;
        while let Some((key, value)) = record.next_entry::<Text, &RawValue>()? {
            self.put(&key.0, row, value)?;
        }
        self.set_rows(row + 1)
    }
}
