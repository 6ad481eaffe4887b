//! The way over the ground: straight lines, joined by turns of constant radius.
//!
//! It is drawn backwards from the fix, where the heading and the speed are known. At each waypoint
//! it turns until it points at the one before, and so on to the source.

use std::f64::consts::TAU;

use atm_types::geometry::Vec3;

/// A smaller turn is a plain corner, since it takes about a second.
const SMALLEST_TURN: f64 = 1_f64.to_radians();
/// Time to roll out of one turn and into the next.
const SHORTEST_STRAIGHT_NM: f64 = 0.5;
/// A turn of this much is flown the wrong way round, or is an orbit.
const LONGEST_TURN: f64 = 300_f64.to_radians();

/// A straight line, or a chord of a turn.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// The end that is further from the fix.
    pub start: Vec3,
    pub length_nm: f64,
    /// `None` on a straight line.
    pub radius_nm: Option<f64>,
}

pub(super) struct GroundTrack {
    /// From the fix back to the source.
    pub pieces: Vec<Piece>,
    pub length_nm: f64,
    /// The sum of all turns, left and right alike, in radians.
    pub turned: f64,
    /// Where the drawing stands.
    place: Vec3,
    /// In which it goes on, in radians anticlockwise from east; `None` while it is free.
    direction: Option<f64>,
}

/// A turn, and the straight line from its end to a target.
struct Turn {
    /// 1 to the left, and −1 to the right.
    side: f64,
    radius_nm: f64,
    angle: f64,
}

/// The vector of length one in a direction.
pub(super) fn unit(direction: f64) -> Vec3 {
    let (sin, cos) = direction.sin_cos();
    Vec3([cos, sin, 0.0])
}

pub(super) fn direction_of(Vec3([east, north, _]): Vec3) -> f64 {
    north.atan2(east)
}

impl GroundTrack {
    pub fn ending_at(fix: Vec3) -> Self {
        Self { pieces: Vec::new(), length_nm: 0.0, turned: 0.0, place: fix, direction: None }
    }

    /// Goes straight to `target`; `None` if that is too near.
    pub fn straight_to(&mut self, target: Vec3) -> Option<()> {
        let way = target - self.place;
        let is_long_enough = self.pieces.is_empty() || way.norm() >= SHORTEST_STRAIGHT_NM;
        (is_long_enough && way.norm() > 0.0).then(|| {
            self.direction = Some(direction_of(way));
            self.add(target, None);
        })
    }

    /// Turns towards `target` in chords of up to `chord_angle`, and goes there. `radius_nm` gives
    /// the radius that the speed needs at a distance from the fix.
    pub fn turn_to(
        &mut self,
        target: Vec3,
        chord_angle: f64,
        radius_nm: impl Fn(f64) -> f64,
    ) -> Option<()> {
        let Some(direction) = self.direction else { return self.straight_to(target) };
        // The aircraft is fastest where it enters the turn, which a first try finds.
        let trial = self.turn(direction, target, radius_nm(self.length_nm))?;
        let entry_nm = self.length_nm + 1.3 * trial.radius_nm * trial.angle;
        let Turn { side, radius_nm, angle } = self.turn(direction, target, radius_nm(entry_nm))?;
        if angle >= SMALLEST_TURN.min(chord_angle) {
            let outwards = direction - side * TAU / 4.0;
            let centre = self.place - unit(outwards) * radius_nm;
            let chords = (angle / chord_angle).ceil();
            for chord in 1..=chords as u32 {
                let turned = side * angle * f64::from(chord) / chords;
                self.add(centre + unit(outwards + turned) * radius_nm, Some(radius_nm));
            }
        }
        self.turned += angle;
        self.straight_to(target)
    }

    /// To the side on which the target lies, or else to the other if it is inside that circle.
    fn turn(&self, direction: f64, target: Vec3, radius_nm: f64) -> Option<Turn> {
        let left = unit(direction + TAU / 4.0);
        let near_side = 1_f64.copysign(left.dot(target - self.place));
        [near_side, -near_side].into_iter().find_map(|side| {
            let from_centre = target - (self.place + left * (side * radius_nm));
            // The tangent to the target is at a right angle to the radius. Inside, it is NaN.
            let tangent_nm = (from_centre.dot(from_centre) - radius_nm.powi(2)).sqrt();
            let exit = direction_of(from_centre) + side * radius_nm.atan2(tangent_nm);
            // Straight ahead must not be rounded to a whole circle.
            let angle = (side * (exit - direction) + 1e-9).rem_euclid(TAU);
            (angle <= LONGEST_TURN).then_some(Turn { side, radius_nm, angle })
        })
    }

    fn add(&mut self, start: Vec3, radius_nm: Option<f64>) {
        let length_nm = (start - self.place).norm();
        self.pieces.push(Piece { start, length_nm, radius_nm });
        self.length_nm += length_nm;
        self.place = start;
    }
}
