//! An aircraft's limits, and its usual flight within them.

use std::ops::RangeInclusive;

use atm_types::{Altitude, InvalidInput, Mass};

use crate::air::checked_altitude;
use crate::{Air, Cas, Mach, Tas};

/// The limits of clean flight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Envelope {
    masses: [Mass; 2],
    /// At the greatest mass.
    min_cas: Cas,
    max_cas: Cas,
    max_mach: Mach,
    ceiling: Altitude,
}

impl Envelope {
    /// `speeds` run from the least at the greatest mass to VMO. Fails on a range that is empty, and on
    /// values that no subsonic aircraft has.
    pub fn new(
        masses: RangeInclusive<Mass>,
        speeds: RangeInclusive<Cas>,
        max_mach: Mach,
        ceiling: Altitude,
    ) -> Result<Self, InvalidInput> {
        let ((empty, full), (min_cas, max_cas)) = (masses.into_inner(), speeds.into_inner());
        InvalidInput::check("the greatest mass", full.as_kilograms(), 50.0..=1e6, "kg")?;
        InvalidInput::check(
            "the least mass",
            empty.as_kilograms(),
            full.as_kilograms() / 5.0..=full.as_kilograms(),
            "kg",
        )?;
        InvalidInput::check("the greatest CAS", max_cas.as_knots(), 40.0..=650.0, "kt")?;
        InvalidInput::check("the least CAS at the greatest mass", min_cas.as_knots(), 25.0..=max_cas.as_knots(), "kt")?;
        InvalidInput::check("the greatest Mach number", max_mach.number(), 0.1..=0.99, "")?;
        Ok(Self {
            masses: [empty, full],
            min_cas,
            max_cas,
            max_mach,
            ceiling: checked_altitude("the ceiling", ceiling)?,
        })
    }

    /// From empty to the greatest take-off mass.
    pub fn masses(&self) -> RangeInclusive<Mass> {
        self.masses[0]..=self.masses[1]
    }

    /// The least airspeed, which grows with the root of the mass.
    pub fn min_cas(&self, mass: Mass) -> Cas {
        Cas::knots(self.min_cas.as_knots() * (mass / self.masses[1]).sqrt())
    }

    /// VMO.
    pub fn max_cas(&self) -> Cas {
        self.max_cas
    }

    /// MMO.
    pub fn max_mach(&self) -> Mach {
        self.max_mach
    }

    /// The highest altitude.
    pub fn ceiling(&self) -> Altitude {
        self.ceiling
    }

    /// The true airspeeds that keep all limits in this air.
    pub fn speeds(&self, air: &Air, mass: Mass) -> RangeInclusive<Tas> {
        air.tas(self.min_cas(mass))..=air.slower(self.max_cas, self.max_mach)
    }

    pub(crate) fn checked_mass(&self, mass: Mass) -> Result<Mass, InvalidInput> {
        let [least, most] = self.masses.map(Mass::as_kilograms);
        InvalidInput::check("the mass", mass.as_kilograms(), least..=most, "kg").map(Mass::kilograms)
    }
}

/// How a type flies towards its destination unless told otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct UsualFlight {
    /// Its mass before the descent.
    pub mass: Mass,
    /// Its cruise level.
    pub altitude: Altitude,
    /// Its cruise speed, where that is slower than `mach`.
    pub cas: Cas,
    /// Its cruise speed higher up.
    pub mach: Mach,
}

impl UsualFlight {
    /// From its four parts.
    pub const fn new(mass: Mass, altitude: Altitude, cas: Cas, mach: Mach) -> Self {
        Self { mass, altitude, cas, mach }
    }
}
