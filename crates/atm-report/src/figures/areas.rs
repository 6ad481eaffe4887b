//! The sectors and closed areas of a map to explore. `explorer/data.js` reads them.

use std::collections::{BTreeMap, HashMap};

use atm_airspace::{Capacities, Loads, Resource, Volume, WindowLoad};
use serde_json::{Value, json};

use super::loads::{BANDS, band_of, drawn, peak_share};
use super::some;
use crate::chart::{GREY, colour};
use crate::explorer::{MapData, fitted};
use crate::packed::pack;
use crate::simplify::simplify_line;

/// These keep a page under 10 MB.
const MOST_BYTES: usize = 800_000;
const MOST_CORNERS_OF_RING: usize = 512;
const MOST_WINDOWS_OF_SECTOR: usize = 1024;
const TOLERANCE_DEG: f64 = 0.002;
/// Up to this coarseness, every volume is kept.
const COARSEST_WHOLE: u32 = 5;

/// Sectors with their loads.
#[derive(Clone, Copy)]
pub(super) struct Sectors<'a> {
    pub capacities: &'a Capacities,
    pub filed: &'a Loads,
    pub planned: Option<&'a Loads>,
}

/// The airspace on a map.
#[derive(Clone, Copy, Default)]
pub(super) struct Areas<'a> {
    pub sectors: Option<Sectors<'a>>,
    pub closed: &'a [Volume],
}

impl<'a> Sectors<'a> {
    /// The volumes of the sectors that a flight enters. The others would only make the map wider.
    pub fn entered(&self) -> Vec<&'a Volume> {
        let filed = by_sector(self.filed);
        let planned = self.planned.map(by_sector).unwrap_or_default();
        let is_entered = |name: &str| filed.contains_key(name) || planned.contains_key(name);
        let volumes = self.capacities.sectors().volumes().iter();
        volumes.filter(|volume| is_entered(volume.name())).collect()
    }

    fn json(&self, data: &mut MapData, longitude: f64, coarseness: u32) -> Vec<Value> {
        let filed = by_sector(self.filed);
        let planned = self.planned.map(by_sector);
        let mut sectors = Vec::new();
        for (name, volumes) in shapes(&self.entered(), data, longitude, coarseness) {
            let load = |loads: &HashMap<&str, &[WindowLoad]>| {
                load(loads.get(name).copied().unwrap_or_default(), coarseness)
            };
            sectors.push(json!({
                "name": MapData::name(name),
                "volumes": volumes,
                "filed": load(&filed),
                "planned": planned.as_ref().map(load),
            }));
        }
        sectors
    }
}

impl Areas<'_> {
    /// Adds them on the turn of the Earth nearest to `longitude`.
    pub fn add_to(&self, data: &mut MapData, longitude: f64) {
        let bands = BANDS.iter().map(|band| (band.name, colour(band.colour)));
        let bands = bands.chain([("no capacity", GREY)]);
        let bands = Vec::from_iter(bands.map(|(name, hue)| json!({"name": name, "colour": hue})));
        let closed = Vec::from_iter(self.closed);
        let airspace = fitted(MOST_BYTES, |coarseness| {
            let sectors = self.sectors.map(|sectors| sectors.json(data, longitude, coarseness));
            let closed = shapes(&closed, data, longitude, coarseness).into_iter();
            let area = |(name, volumes)| json!({"name": MapData::name(name), "volumes": volumes});
            json!({
                "bands": bands,
                "isSample": coarseness > COARSEST_WHOLE,
                "sectors": sectors.unwrap_or_default(),
                "closed": Vec::from_iter(closed.map(area)),
            })
        });
        data.set("airspace", airspace);
    }
}

/// The windows of each sector that has any.
pub(super) fn by_sector(loads: &Loads) -> HashMap<&str, &[WindowLoad]> {
    let named = loads.by_resource().filter_map(|windows| match &windows[0].resource {
        Resource::Sector(name) => Some((&**name, windows)),
        _ => None,
    });
    named.collect()
}

/// The volumes of each name. Each step of coarseness doubles the tolerance of their outlines.
fn shapes<'a>(
    volumes: &[&'a Volume],
    data: &mut MapData,
    longitude: f64,
    coarseness: u32,
) -> BTreeMap<&'a str, Vec<Value>> {
    let tolerance = TOLERANCE_DEG * f64::from(1 << coarseness.min(COARSEST_WHOLE));
    let most_corners = (MOST_CORNERS_OF_RING >> coarseness).max(8);
    let most_volumes = (volumes.len() >> coarseness.saturating_sub(COARSEST_WHOLE)).max(1);
    let mut shapes = BTreeMap::<_, Vec<_>>::new();
    for volume in some(volumes, most_volumes) {
        let rings = drawn(volume, longitude, 1).into_iter();
        let rings = rings.map(|ring| data.line(&simplify_line(&ring, tolerance, most_corners)));
        shapes.entry(volume.name()).or_default().push(json!({
            "lower": (volume.lower().as_feet() / 100.0).round() as i64,
            "upper": (volume.upper().as_feet() / 100.0).round() as i64,
            "isTimed": !volume.periods().is_empty(),
            "rings": Vec::from_iter(rings),
        }));
    }
    shapes
}

/// A sector's windows. Where they are too many, the worst of each few stands for the others.
fn load(windows: &[WindowLoad], coarseness: u32) -> Value {
    let most = (MOST_WINDOWS_OF_SECTOR >> coarseness).max(8);
    let merged = windows.len().div_ceil(most).max(1);
    let weight = |window: &&WindowLoad| (window.overload(), window.entries);
    let kept = windows.chunks(merged).filter_map(|few| few.iter().max_by_key(weight));
    let rows = kept.map(|window| {
        [
            window.start.as_seconds(),
            window.entries.into(),
            window.capacity.map_or(-1.0, f64::from),
            window.peak_occupancy.into(),
        ]
    });
    // A sector that no flight enters is as empty as the emptiest.
    let band = if windows.is_empty() { Some(0) } else { peak_share(windows).and_then(band_of) };
    json!({
        "band": band.unwrap_or(BANDS.len()),
        "overload": windows.iter().map(|window| u64::from(window.overload())).sum::<u64>(),
        "length": windows.first().map(|window| (window.end - window.start).as_seconds()),
        "merged": merged,
        "windows": pack(rows),
    })
}
