//! The map of a page, which the reader can move, filter, search and click.
//!
//! The page holds the map's data as JSON, and the scripts of this folder draw it on a canvas.
//! `data.js` describes that JSON, and `main.js` puts the other scripts together.

#[cfg(any(feature = "airspace", feature = "separation"))]
mod data;

use std::fmt::{self, Formatter};

#[cfg(feature = "separation")]
pub use self::data::bytes_in_page;
#[cfg(any(feature = "airspace", feature = "separation"))]
pub use self::data::{MapData, fitted};

pub const STYLE: &str = include_str!("style.css");
const CONTROLS: &str = include_str!("controls.html");
const SCRIPT: &str = concat!(
    include_str!("data.js"),
    include_str!("choices.js"),
    include_str!("tracks.js"),
    include_str!("view.js"),
    include_str!("gestures.js"),
    include_str!("pen.js"),
    include_str!("layers.js"),
    include_str!("backdrop.js"),
    include_str!("overlay.js"),
    include_str!("picking.js"),
    include_str!("elements.js"),
    include_str!("plot.js"),
    include_str!("flight_details.js"),
    include_str!("area_details.js"),
    include_str!("legend.js"),
    include_str!("explorer.js"),
    include_str!("controls.js"),
    include_str!("main.js"),
);

/// Writes the controls, the data and the script of one map into its `<figure>`.
pub fn write(f: &mut Formatter, json: &str) -> fmt::Result {
    // JSON has these signs only in strings. Without them, no name can end the element.
    let json = json.replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026");
    writeln!(f, r#"{CONTROLS}<script type="application/json">{json}</script>"#)?;
    // The block keeps the script's names apart from those of another map, and of a notebook.
    writeln!(f, "<script>\"use strict\";{{\n{SCRIPT}}}</script>")
}
