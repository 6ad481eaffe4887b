//! Where the traffic comes into a terminal area: the streams among its crossing points.
//!
//! Arrivals follow a few standard routes, so their bearings from the airport have a few peaks. The
//! busiest sector of bearings makes the first stream. Its flights and their neighbours are set
//! aside, and the busiest sector of the rest makes the next. Each flight then joins the stream that
//! is nearest in bearing.

/// A stream is found in a sector that reaches this far to either side.
const SECTOR_DEG: f64 = 12.0;
/// No other stream is sought this near to one.
const SET_ASIDE_DEG: f64 = 25.0;
/// A sector with a smaller share of all flights makes no stream.
const LEAST_SHARE: f64 = 0.03;
const COMPASS: [&str; 16] = [
    "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW",
    "NNW",
];

/// A place as seen from the runway.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    pub bearing_deg: f64,
    pub distance_nm: f64,
}

impl Crossing {
    pub fn at([east_nm, north_nm]: [f64; 2]) -> Self {
        let bearing_deg = east_nm.atan2(north_nm).to_degrees().rem_euclid(360.0);
        Self { bearing_deg, distance_nm: east_nm.hypot(north_nm) }
    }

    /// The miles east and north of the runway.
    pub fn offset_nm(self) -> [f64; 2] {
        let (sin, cos) = self.bearing_deg.to_radians().sin_cos();
        [self.distance_nm * sin, self.distance_nm * cos]
    }

    /// The nearest of the sixteen points of the compass.
    pub fn compass_point(self) -> &'static str {
        COMPASS[(self.bearing_deg / 22.5).round() as usize % COMPASS.len()]
    }

    /// Of the grid's eight headings, the one that points most nearly at the runway.
    pub fn inbound_deg(self) -> u16 {
        (45 * (self.bearing_deg / 45.0).round() as u16 + 180) % 360
    }

    /// How far it lies clockwise from a bearing, from −180° to 180°.
    fn beside(&self, bearing_deg: f64) -> f64 {
        (self.bearing_deg - bearing_deg + 180.0).rem_euclid(360.0) - 180.0
    }
}

/// The middle of each stream, clockwise from north. There is one at least, if there is a crossing.
pub(super) fn streams(crossings: &[Crossing], most: usize) -> Vec<Crossing> {
    let mut peaks_deg = Vec::new();
    let mut rest = crossings.to_vec();
    while peaks_deg.len() < most && !rest.is_empty() {
        let in_sector = |&middle_deg: &f64| {
            rest.iter().filter(|one| one.beside(middle_deg).abs() <= SECTOR_DEG).count()
        };
        let Some(peak_deg) = (0..360).map(f64::from).max_by_key(in_sector) else { break };
        let share = in_sector(&peak_deg) as f64 / crossings.len() as f64;
        if share < LEAST_SHARE && !peaks_deg.is_empty() {
            break;
        }
        // A narrow stream lies in many sectors, so the peak is where its flights are.
        let besides = rest.iter().map(|one| one.beside(peak_deg));
        let peak_deg = peak_deg + median(besides.filter(|beside| beside.abs() <= SECTOR_DEG));
        rest.retain(|one| one.beside(peak_deg).abs() > SET_ASIDE_DEG);
        peaks_deg.push(peak_deg);
    }

    let mut members = vec![Vec::new(); peaks_deg.len()];
    for one in crossings {
        let off = |&peak: &usize| one.beside(peaks_deg[peak]).abs();
        if let Some(nearest) = (0..peaks_deg.len()).min_by(|a, b| off(a).total_cmp(&off(b))) {
            members[nearest].push(one);
        }
    }
    let middle = |(peak_deg, members): (&f64, &Vec<&Crossing>)| Crossing {
        bearing_deg: (peak_deg + median(members.iter().map(|one| one.beside(*peak_deg))))
            .rem_euclid(360.0),
        distance_nm: median(members.iter().map(|one| one.distance_nm)),
    };
    let mut streams = Vec::from_iter(peaks_deg.iter().zip(&members).map(middle));
    streams.sort_by(|a, b| a.bearing_deg.total_cmp(&b.bearing_deg));
    streams
}

/// Zero if there is no value.
pub(super) fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}
