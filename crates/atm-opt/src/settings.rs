//! The names of settings in messages.

/// Those that the libraries' messages name.
const SETTINGS: &[&str] = &[
    "agents",
    "altitude_unit",
    "closed_class",
    "column",
    "date_order",
    "distance_nm",
    "entries",
    "entry_error",
    "flight_settings",
    "floor_ft",
    "horizontal_nm",
    "json",
    "keep_outliers",
    "level_unit",
    "position_unit",
    "property",
    "runs",
    "size_limit",
    "spacing_nm",
    "swap_lat_lon",
    "time_unit",
    "trust_header",
    "vertical_ft",
];

/// A message with each setting that it names spelt as a front end wants it. `spell` gets the name,
/// and the value if one is advised.
///
/// ```
/// let as_flag = |name: &str, value: Option<&str>| {
///     format!("--{} {}", name.replace('_', "-"), value.unwrap_or("VALUE"))
/// };
/// let spelt = atm_opt::spell_settings("column `alt`: give `altitude_unit: metres`", as_flag);
/// assert_eq!(spelt, "column `alt`: give --altitude-unit metres");
/// ```
pub fn spell_settings(message: &str, spell: impl Fn(&str, Option<&str>) -> String) -> String {
    let mut spelt = String::new();
    let mut rest = message;
    while let Some((before, quoted)) = rest.split_once('`') {
        spelt += before;
        let (setting, after) = quoted.split_once('`').unwrap_or(("", quoted));
        let name = setting.split(": ").next().unwrap_or_default();
        if SETTINGS.contains(&name) {
            spelt += &spell(name, setting[name.len()..].strip_prefix(": "));
            rest = after;
        } else {
            spelt.push('`');
            rest = quoted;
        }
    }
    spelt + rest
}
