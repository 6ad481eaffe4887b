//! `--size-limit`.

use atm_opt::{InvalidInput, Size, SizeLimits};

/// `flights=20000000`, or `flights=2e7`.
pub fn parse(text: &str) -> Result<(Size, u64), InvalidInput> {
    let (name, most) = text.split_once('=').unwrap_or((text, ""));
    let (size, most) = (name.trim().parse()?, most.trim().parse::<f64>().ok().filter(|&most| most >= 0.0));
    most.map(|most| (size, most as u64)).ok_or_else(|| InvalidInput::new(format!("write it as {size}=1000000")))
}

pub fn help() -> String {
    let sizes = Size::ALL.iter().map(|&size| format!("{size}={}", SizeLimits::default().get(size)));
    format!("Raise or lower a limit on size [defaults: {}]", Vec::from_iter(sizes).join(", "))
}
