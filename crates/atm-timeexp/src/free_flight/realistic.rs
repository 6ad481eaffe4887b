//! A family of problems with mixed types and all the limits that a crew flies by.

use atm_grid::{Airspace, Place, Zone};
use atm_separation::SeparationRule;
use atm_types::{
    Acceleration, Altitude, FlatPoint, InvalidInput, Length, Size, Speed, Time, TimeSpan, WakeClass,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Aircraft, Approach, Grid, RunwaySeparation, Scenario};

/// Each is as likely as another, so three in ten are heavy.
const TYPES: [&str; 10] =
    ["A320", "A320", "A321", "B738", "B738", "E190", "CRJ9", "A333", "B789", "B77W"];
/// The bearings of the entries from the airport, before each is moved by up to 15°.
const ENTRIES_DEG: [f64; 4] = [45.0, 135.0, 225.0, 315.0];
const ENTRY_NM: f64 = 45.0;
/// An aircraft comes so many seconds after the one before, which makes 30 in an hour,
const HEADWAY_S: std::ops::RangeInclusive<u32> = 20..=220;
/// and at least so many after the last at its own entry.
const IN_TRAIL_S: u32 = 90;
/// It is due after the straight way to the fix and the turn onto the approach, at this speed.
const SCHEDULE_KT: f64 = 270.0;
const TURN_NM: f64 = 5.0;
const FLIGHT_S: f64 = 1800.0;

fn place(east_nm: f64, north_nm: f64, feet: f64) -> Result<Place, InvalidInput> {
    Place::new(east_nm, north_nm, Altitude::feet(feet))
}

/// Miles east and north, to a tenth.
fn on_bearing(degrees: f64, miles: f64) -> [f64; 2] {
    let (east, north) = degrees.to_radians().sin_cos();
    [east, north].map(|share| (10.0 * miles * share).round() / 10.0 + 0.0)
}

impl Scenario {
    /// Medium and heavy jets that come through four entries, 30 in an hour, at FL120 to FL160. They
    /// meet the approach to runway 27 at 10 NM and 3,000 ft, within 30° and at up to 220 kt. The
    /// speed limit holds, with 25° of bank, 1 kt/s, 3 NM in the air and times for wake turbulence.
    /// Two seeded zones are forbidden. Fails unless there are from 1 to 5,000.
    pub fn realistic(count: usize, seed: u64) -> Result<Self, InvalidInput> {
        Size::Aircraft.check(count as f64, "")?;
        InvalidInput::check("the number of aircraft", count as f64, 1.0..=1e6, "")?;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let fix = place(10.0, 0.0, 3000.0)?;
        let approach =
            Approach::new("27", fix).with_heading_deg(270.0).with_max_cas(Speed::knots(220.0));
        let airspace = airspace(&mut rng)?;
        let aircraft = traffic(count, fix, &mut rng)?;
        let nm = Length::nautical_miles;
        let grid = Grid::new(nm(10.0), Length::feet(2000.0), TimeSpan::seconds(30.0), nm(23.0));
        // ICAO's 3, 4 and 5 NM, at the 150 kt of a short final.
        let after = |seconds: f64| RunwaySeparation::new(TimeSpan::seconds(seconds));
        let separations = [
            after(72.0),
            after(96.0).for_classes(WakeClass::HEAVY, WakeClass::HEAVY),
            after(120.0).for_classes(WakeClass::HEAVY, WakeClass::MEDIUM),
        ];
        Ok(Self::new(airspace, [approach], aircraft, grid)
            .with_minima(SeparationRule::new(nm(3.0), Length::feet(1000.0))?.minima())
            .with_runway_separations(separations)
            .with_speed_limit(true)
            .with_max_bank_deg(25.0)
            .with_max_acceleration(Acceleration::knots_per_second(1.0)))
    }
}

/// A square of 100 NM with its floor at 2,000 ft, and a hexagon to the north and to the south.
fn airspace(rng: &mut ChaCha8Rng) -> Result<Airspace, InvalidInput> {
    let mut airspace = Airspace::new(
        place(-50.0, -50.0, 2000.0)?,
        place(50.0, 50.0, 17_000.0)?,
        Length::nautical_miles(0.5),
        Length::feet(500.0),
    )?;
    for side_deg in [0.0, 180.0] {
        let bearing_deg = side_deg + rng.random_range(-40.0..40.0);
        let [east, north] = on_bearing(bearing_deg, rng.random_range(20.0..28.0));
        let radius_nm = rng.random_range(4.0..7.0);
        let corners = (0..6).map(|corner| {
            let [x, y] = on_bearing(60.0 * f64::from(corner), radius_nm);
            let [x, y] = [east + x, north + y].map(|miles| (10.0 * miles).round() / 10.0);
            FlatPoint::nautical_miles(x, y)
        });
        let top = Altitude::feet(1000.0 * f64::from(rng.random_range(8..=15)));
        let zone = Zone::new(corners.collect::<Result<Vec<_>, _>>()?);
        airspace = airspace.with_zone(zone.with_band(Altitude::feet(0.0), top))?;
    }
    Ok(airspace)
}

fn traffic(count: usize, fix: Place, rng: &mut ChaCha8Rng) -> Result<Vec<Aircraft>, InvalidInput> {
    let entries =
        ENTRIES_DEG.map(|degrees| on_bearing(degrees + rng.random_range(-15.0..15.0), ENTRY_NM));
    let mut free_from_s = [0; ENTRIES_DEG.len()];
    let mut next_s = 0;
    let mut aircraft = Vec::new();
    for number in 1..=count {
        let entry = rng.random_range(0..entries.len());
        let release_s = next_s.max(free_from_s[entry]);
        free_from_s[entry] = release_s + IN_TRAIL_S;
        next_s += rng.random_range(HEADWAY_S);
        // Those from the west have the longer way, and so come higher.
        let [east, north] = entries[entry];
        let lowest_level = if east < 0.0 { 14 } else { 12 };
        let source = place(east, north, 1000.0 * f64::from(lowest_level + rng.random_range(0..3)))?;
        let release = Time::seconds(release_s.into());
        let way = source.distance_to(fix) + Length::nautical_miles(TURN_NM);
        let due_in = TimeSpan::seconds((way / Speed::knots(SCHEDULE_KT)).as_seconds().round());
        let type_code = TYPES[rng.random_range(0..TYPES.len())];
        let latest = release + TimeSpan::seconds(FLIGHT_S);
        let one = Aircraft::new(format!("AC{number:02}"), type_code, source, release, latest);
        aircraft.push(one.with_scheduled(release + due_in));
    }
    Ok(aircraft)
}
