//! Places in a table.

use atm_types::{ErrorKind, Frame, InvalidInput, Length, Position};

use crate::cell::Cell;
use crate::error::Fault;
use crate::layout::{Layout, PositionUnit};

pub(crate) const LATITUDE: &[&str] =
    &["latitude", "lat", "latitude_deg", "lat_deg", "latitude_rad", "lat_rad", "c40_lat"];
pub(crate) const LONGITUDE: &[&str] = &[
    "longitude",
    "lon",
    "lng",
    "long",
    "longitude_deg",
    "lon_deg",
    "longitude_rad",
    "lon_rad",
    "c40_lon",
];

/// Turns a row's two numbers into a position.
#[derive(Clone, Copy)]
pub(crate) struct Places {
    pub frame: Frame,
    /// So many of the file's unit are a degree or a mile.
    per_unit: f64,
    swapped: bool,
}

impl Places {
    /// `name` is that of the first number's column.
    pub fn new(frame: Frame, name: &str, layout: &Layout) -> Result<Self, Fault> {
        let metres = Length::nautical_miles(1.0).as_metres();
        let stated = match name.rsplit_once('_').map(|(_, unit)| unit) {
            Some("rad" | "radians") => Some(PositionUnit::Radians),
            Some("km") => Some(PositionUnit::Kilometres),
            Some("m") => Some(PositionUnit::Metres),
            _ => None,
        };
        let per_unit = match (frame, layout.position_unit.or(stated)) {
            (_, None)
            | (Frame::Earth, Some(PositionUnit::Degrees))
            | (Frame::Plane, Some(PositionUnit::NauticalMiles)) => 1.0,
            (Frame::Earth, Some(PositionUnit::Radians)) => 1_f64.to_radians(),
            (Frame::Plane, Some(PositionUnit::Kilometres)) => metres / 1000.0,
            (Frame::Plane, Some(PositionUnit::Metres)) => metres,
            (Frame::Earth, _) => {
                return Err(Fault::of_kind(
                    ErrorKind::Invalid,
                    "latitude and longitude are angles; for lengths, give `column: \
                     x_nm=NAME,y_nm=NAME`",
                ));
            }
            (Frame::Plane, _) => {
                return Err(Fault::of_kind(
                    ErrorKind::Invalid,
                    "x and y are lengths, but `position_unit` gives an angle",
                ));
            }
        };
        if layout.swapped && frame == Frame::Plane {
            return Err(Fault::of_kind(
                ErrorKind::Invalid,
                "it has no latitude and longitude for `swap_lat_lon`",
            ));
        }
        Ok(Self { frame, per_unit, swapped: layout.swapped })
    }

    /// One of the two numbers.
    #[inline]
    pub fn number(self, cell: Cell) -> Result<Option<f64>, InvalidInput> {
        if self.frame == Frame::Earth { cell.never_thousands() } else { cell }.number()
    }

    /// The two numbers that give this position.
    pub fn numbers(self, position: Position) -> [f64; 2] {
        let [first, second] = position.coordinates().map(|value| value * self.per_unit);
        if self.swapped { [second, first] } else { [first, second] }
    }

    #[inline]
    pub fn position(self, [first, second]: [f64; 2]) -> Result<Position, InvalidInput> {
        let [first, second] = if self.swapped { [second, first] } else { [first, second] }
            .map(|value| value / self.per_unit);
        Position::from_coordinates(self.frame, [first, second]).map_err(|error| {
            let fits_swapped = self.frame == Frame::Earth && Position::earth(second, first).is_ok();
            match (fits_swapped, self.swapped) {
                (false, _) => error,
                (true, false) => {
                    error.advising("if latitude and longitude are swapped, give `swap_lat_lon`")
                }
                (true, true) => error.advising("it would fit without `swap_lat_lon`"),
            }
        })
    }
}
