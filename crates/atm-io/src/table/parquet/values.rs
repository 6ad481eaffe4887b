//! Parquet's numbers and times, as the text that CSV would hold.

use crate::time_text::duration;

/// Arrow's widest decimal has 32 bytes. The work grows with the square of the width.
const WIDEST_DECIMAL: usize = 64;

/// Parquet's interval: months, days and milliseconds, each of four bytes with the lowest first.
pub(super) fn interval(bytes: &[u8]) -> String {
    let parts = Vec::from_iter(
        bytes.as_chunks().0.iter().map(|&part| i128::from(u32::from_le_bytes(part))),
    );
    match parts[..] {
        [0, days, milliseconds] => duration((days * 86_400_000 + milliseconds) * 1_000_000),
        _ => "an interval of months".to_owned(),
    }
}

/// A whole number of any width, in two's complement with the highest byte first, divided by ten to
/// the power of `scale`.
pub(super) fn decimal(bytes: &[u8], scale: i32) -> String {
    if bytes.len() > WIDEST_DECIMAL {
        return format!("a decimal of {} bytes", bytes.len());
    }
    let is_negative = bytes.first().is_some_and(|&highest| highest >= 128);
    // The decimal digits of the magnitude, lowest first. That of a negative number is its inverted
    // bits plus one.
    let mut digits = vec![0];
    for &byte in bytes {
        multiply_and_add(&mut digits, 256, if is_negative { !byte } else { byte });
    }
    multiply_and_add(&mut digits, 1, u8::from(is_negative));

    let sign = if is_negative { "-" } else { "" };
    let magnitude = String::from_iter(digits.iter().rev().map(|&digit| char::from(b'0' + digit)));
    match usize::try_from(scale) {
        Ok(0) => format!("{sign}{magnitude}"),
        Ok(decimals) if decimals < magnitude.len() => {
            let (whole, fraction) = magnitude.split_at(magnitude.len() - decimals);
            format!("{sign}{whole}.{fraction}")
        }
        _ => format!("{sign}{magnitude}e{}", scale.saturating_neg()),
    }
}

fn multiply_and_add(digits: &mut Vec<u8>, factor: u32, added: u8) {
    let mut carry = u32::from(added);
    for digit in digits.iter_mut() {
        carry += u32::from(*digit) * factor;
        *digit = (carry % 10) as u8;
        carry /= 10;
    }
    while carry > 0 {
        digits.push((carry % 10) as u8);
        carry /= 10;
    }
}

pub(super) fn hexadecimal(bytes: &[u8]) -> String {
    String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_of_any_width_keeps_its_sign_and_its_digits() {
        for number in [0, 7, -7, 256, -256, 35_000, i128::MAX, i128::MIN] {
            let sign_bytes = [if number < 0 { 0xff } else { 0 }; 16];
            assert_eq!(
                decimal(&[sign_bytes, number.to_be_bytes()].concat(), 0),
                number.to_string()
            );
        }
        let two_to_the_128 = [&[1][..], &[0; 16]].concat();
        assert_eq!(decimal(&two_to_the_128, 38), "3.40282366920938463463374607431768211456");
        assert_eq!(decimal(&(-5_i16).to_be_bytes(), 3).parse(), Ok(-0.005));
    }
}
