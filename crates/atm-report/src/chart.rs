//! A figure with two axes: what it shows, and where.

/// Okabe and Ito's colours, which readers with any common colour blindness tell apart.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
pub const GREY: &str = "#888888";
/// The left, top, width and height of the plot, in pixels.
pub const PLOT: [f64; 4] = [76.0, 40.0, 660.0, 420.0];

pub type Point = [f64; 2];
/// The least and the most of each axis.
pub type Ranges = [[f64; 2]; 2];

pub fn colour(number: usize) -> &'static str {
    COLOURS[number % COLOURS.len()]
}

/// Dashes tell apart lines that share a colour.
pub fn line(number: usize) -> Style {
    if (number / COLOURS.len()).is_multiple_of(2) { Style::Line } else { Style::Dashed }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Line,
    Dashed,
    /// Wide and pale, to lie under a line.
    Band,
    /// Thin and pale, for thousands of lines.
    Faint,
    /// Of this diameter.
    Dots(f64),
    Squares,
    /// Each path is a polygon.
    Area,
}

#[derive(Clone)]
pub struct Series {
    /// Series of one name share an entry in the legend, and one without has none.
    pub name: String,
    pub colour: &'static str,
    pub style: Style,
    pub paths: Vec<Vec<Point>>,
}

#[derive(Clone, Default)]
pub struct Chart {
    pub title: String,
    /// Each with its unit.
    pub axes: [String; 2],
    /// For a map: how long one unit of x is against one of y.
    pub aspect: Option<f64>,
    /// Whether x falls to the right.
    pub reversed: bool,
    /// Whether the axes are longitude and latitude.
    pub geographic: bool,
    /// Whether y starts at zero.
    pub from_zero: bool,
    /// Whether each y is the logarithm of what the axis shows.
    pub logarithmic: bool,
    pub series: Vec<Series>,
    pub labels: Vec<(Point, String)>,
    /// Whether it is a map in degrees or NM, and not of cells.
    pub has_scale_bar: bool,
    /// What it shows, if that is not all of its series.
    pub view: Option<Ranges>,
    /// The JSON of a map that a page lets the reader explore.
    pub explorer: Option<String>,
}

impl Chart {
    pub fn new(title: impl ToString, x: &str, y: &str) -> Self {
        Self { title: title.to_string(), axes: [x, y].map(str::to_owned), ..Self::default() }
    }

    /// A plane in nautical miles.
    pub fn map(title: impl ToString) -> Self {
        Self { aspect: Some(1.0), has_scale_bar: true, ..Self::new(title, "east, NM", "north, NM") }
    }

    /// Longitude and latitude, in their true proportion at this latitude.
    pub fn earth(title: impl ToString, latitude: f64) -> Self {
        Self {
            // A degree of longitude shrinks with the cosine of the latitude.
            aspect: Some(latitude.to_radians().cos().max(0.2)),
            geographic: true,
            has_scale_bar: true,
            ..Self::new(title, "longitude", "latitude")
        }
    }

    /// It leaves out what is not finite.
    pub fn add<P: IntoIterator<Item = Point>>(
        &mut self,
        name: impl ToString,
        colour: &'static str,
        style: Style,
        paths: impl IntoIterator<Item = P>,
    ) {
        let finite = |path: P| {
            Vec::from_iter(
                path.into_iter().filter(|point| point.iter().all(|value| value.is_finite())),
            )
        };
        let paths = Vec::from_iter(paths.into_iter().map(finite).filter(|path| !path.is_empty()));
        self.series.extend((!paths.is_empty()).then(|| Series {
            name: name.to_string(),
            colour,
            style,
            paths,
        }));
    }

    pub fn label(&mut self, at: Point, text: impl ToString) {
        self.labels.push((at, text.to_string()));
    }

    /// With a logarithmic y, if its values are positive and span more than two powers of ten.
    pub fn with_fitting_scale(mut self) -> Self {
        let values = self
            .series
            .iter()
            .flat_map(|series| series.paths.iter().flatten())
            .map(|point| point[1]);
        let [low, high] =
            values.fold([f64::MAX, 0.0], |[low, high], value| [low.min(value), high.max(value)]);
        self.logarithmic = low > 0.0 && high > 100.0 * low;
        let points = self.series.iter_mut().flat_map(|series| series.paths.iter_mut().flatten());
        points.filter(|_| self.logarithmic).for_each(|point| point[1] = point[1].log10());
        self
    }

    /// The least and the most of each axis.
    pub fn ranges(&self) -> Ranges {
        if let Some(view) = self.view {
            return view;
        }
        let mut ranges = [0, 1].map(|axis| {
            let values = self
                .series
                .iter()
                .flat_map(|series| series.paths.iter().flatten())
                .map(|point| point[axis]);
            let [low, high] = values
                .map(|value| [value; 2])
                .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
                .unwrap_or([0.0, 1.0]);
            let room = if high - low > 1e-9 * high.abs().max(1.0) {
                0.05 * (high - low)
            } else {
                (0.01 * high.abs()).max(0.5)
            };
            [if axis == 1 && self.from_zero { low.min(0.0) } else { low - room }, high + room]
        });
        if let Some(aspect) = self.aspect {
            let pixels = [PLOT[2] / aspect, PLOT[3]];
            let scale = (0..2)
                .map(|axis| (ranges[axis][1] - ranges[axis][0]) / pixels[axis])
                .fold(0.0, f64::max);
            ranges = [0, 1].map(|axis| {
                [-0.5, 0.5].map(|side| {
                    0.5 * (ranges[axis][0] + ranges[axis][1]) + side * scale * pixels[axis]
                })
            });
        }
        ranges
    }

    /// From a point to pixels within the plot.
    pub fn projection(&self) -> impl Fn(Point) -> Point + use<> {
        let ranges = self.ranges();
        // Pixels count downwards.
        let flipped = [self.reversed, true];
        move |point| {
            [0, 1].map(|axis| {
                let share = (point[axis] - ranges[axis][0]) / (ranges[axis][1] - ranges[axis][0]);
                PLOT[2 + axis] * if flipped[axis] { 1.0 - share } else { share }
            })
        }
    }
}

/// One, two or five times a power of ten, which cuts a span into at most so many parts.
pub fn round_step(span: f64, parts: f64) -> f64 {
    let power = 10_f64.powf((span / parts).log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|times| times * power * parts >= span).unwrap_or(10.0)
}

pub fn rectangle([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> [Point; 4] {
    [[left, bottom], [right, bottom], [right, top], [left, top]]
}
