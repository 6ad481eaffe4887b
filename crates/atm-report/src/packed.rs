//! Tables of whole numbers as short text. `explorer/data.js` reads them in a page.
//!
//! The rows follow each other. Each number is written as its step from the row above, which is
//! folded to 0, -1, 1, -2, ... and cut into groups of five bits, the lowest first. A group is one
//! digit, whose sixth bit says that another follows. No digit means anything in HTML or JSON.

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const BASE: u64 = 32;
/// JavaScript still counts exactly with four times this.
const LARGEST: f64 = 1e15;

/// Rounds each number.
pub fn pack<const COLUMNS: usize>(rows: impl IntoIterator<Item = [f64; COLUMNS]>) -> String {
    let mut text = String::new();
    let mut above = [0; COLUMNS];
    for row in rows {
        for column in 0..COLUMNS {
            let value = row[column].clamp(-LARGEST, LARGEST).round() as i64;
            let step = value - above[column];
            above[column] = value;
            let mut rest = 2 * step.unsigned_abs() - u64::from(step < 0);
            while rest >= BASE {
                text.push(DIGITS[(BASE + rest % BASE) as usize].into());
                rest /= BASE;
            }
            text.push(DIGITS[rest as usize].into());
        }
    }
    text
}

/// The rows of a table that [`pack`] wrote.
pub fn unpack<const COLUMNS: usize>(text: &str) -> Vec<[f64; COLUMNS]> {
    let mut rows = Vec::new();
    let mut row = [0.0; COLUMNS];
    let mut column = 0;
    let mut folded = 0;
    let mut weight = 1;
    for digit in text.bytes().map(value_of) {
        folded += weight * (digit % BASE);
        weight *= BASE;
        if digit < BASE {
            let size = folded.div_ceil(2) as f64;
            row[column] += if folded.is_multiple_of(2) { size } else { -size };
            folded = 0;
            weight = 1;
            column = (column + 1) % COLUMNS;
            if column == 0 {
                rows.push(row);
            }
        }
    }
    rows
}

fn value_of(digit: u8) -> u64 {
    u64::from(match digit {
        b'A'..=b'Z' => digit - b'A',
        b'a'..=b'z' => digit - b'a' + 26,
        b'0'..=b'9' => digit - b'0' + 52,
        b'-' => 62,
        _ => 63,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_reads_back() {
        let mut rows = Vec::from_iter((-600..600).map(f64::from).map(|at| [at * at, -at]));
        rows.extend([[LARGEST, -LARGEST], [-LARGEST, LARGEST]]);
        assert_eq!(unpack::<2>(&pack(rows.clone())), rows);
        assert_eq!(unpack::<2>(&pack([[f64::INFINITY, 1.6]])), [[LARGEST, 2.0]]);
    }
}
