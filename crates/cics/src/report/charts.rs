//! Charts as SVG. They hold numbers, our own words and the names of parameters, which have no marks.
//! Other names go in the page's legends.

use std::ops::Range;

use cics_core::{Distribution, Objective, Surrogate};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::Sweep;
use crate::limits::report::{BARS, MOST_POINTS};
use crate::text::{short, significant};

/// Okabe and Ito's colours, which stay distinct for colour-blind readers.
pub(super) const COLOURS: [(u8, u8, u8); 6] = [
    (0, 114, 178),
    (213, 94, 0),
    (0, 158, 115),
    (204, 121, 167),
    (230, 159, 0),
    (86, 180, 233),
];
const GROUND: RGBColor = RGBColor(120, 113, 108);
/// The rarest values at either end are left off the axes.
const TAIL: f64 = 0.005;
/// A range that is a smaller share of its numbers is drawn as one point.
const NARROWEST: f64 = 1e-13;
/// In lengths of the axis, roughly.
const FAR_FROM_ZERO: f64 = 1e4;

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

fn colour(series: usize) -> RGBColor {
    let (red, green, blue) = COLOURS[series % COLOURS.len()];
    RGBColor(red, green, blue)
}

/// The range of `numbers` with a margin, which is never too narrow to divide into ticks.
pub(super) fn extent(numbers: impl IntoIterator<Item = f64>) -> Range<f64> {
    let (low, high) = numbers
        .into_iter()
        .fold((f64::MAX, f64::MIN), |(low, high), number| {
            (low.min(number), high.max(number))
        });
    let size = low.abs().max(high.abs());
    let margin = match high - low {
        width if width > NARROWEST * size => 0.08 * width,
        _ if size > 0.0 => 0.08 * size,
        _ => 1.0,
    };
    let margin = margin.max(f64::MIN_POSITIVE / NARROWEST);
    low - margin..high + margin
}

/// An axis is drawn in a unit near its length, since plotters takes a tiny range for none. Far from
/// 0 it is counted from a round number, so that its labels stay short and differ.
struct Axis {
    title: String,
    range: Range<f64>,
    origin: f64,
    unit: f64,
}

impl Axis {
    fn new(title: &str, range: Range<f64>) -> Self {
        let unit = 10_f64.powi((range.end - range.start).log10().floor() as i32);
        if range.start.abs() < FAR_FROM_ZERO * unit {
            return Self {
                title: title.into(),
                range,
                origin: 0.0,
                unit,
            };
        }
        let origin = (range.start / (100.0 * unit)).round() * 100.0 * unit;
        Self {
            title: format!("{title}, counted from {}", significant(origin, 14)),
            range,
            origin,
            unit,
        }
    }

    fn place(&self, number: f64) -> f64 {
        (number - self.origin) / self.unit
    }

    fn span(&self) -> Range<f64> {
        self.place(self.range.start)..self.place(self.range.end)
    }

    fn label(&self, place: f64) -> String {
        significant((place * 1e3).round() / 1e3 * self.unit, 8)
    }
}

type Point = (f64, f64);

/// `draw` is given a function that places a point on the chart.
fn chart(
    x: (&str, Range<f64>),
    y: (&str, Range<f64>),
    draw: impl FnOnce(&mut Chart<'_, '_>, &dyn Fn(Point) -> Point) -> Option<()>,
) -> Option<String> {
    let (x, y) = (Axis::new(x.0, x.1), Axis::new(y.0, y.1));
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (760, 300)).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(12)
            .x_label_area_size(52)
            .y_label_area_size(72)
            .build_cartesian_2d(x.span(), y.span())
            .ok()?;
        (chart
            .configure_mesh()
            .x_desc(&x.title)
            .y_desc(&y.title)
            .x_labels(8)
            .y_labels(6)
            .x_label_formatter(&|place| x.label(*place))
            .y_label_formatter(&|place| y.label(*place)))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(("sans-serif", 15))
        .draw()
        .ok()?;
        draw(&mut chart, &|point| (x.place(point.0), y.place(point.1)))?;
        area.present().ok()?;
    }
    Some(svg)
}

fn ends(values: &Distribution) -> [f64; 2] {
    [values.quantile(TAIL), values.quantile(1.0 - TAIL)]
}

pub(super) fn curves(surrogates: &[&Surrogate]) -> Option<String> {
    let offers = extent(
        surrogates
            .iter()
            .flat_map(|own| ends(&own.values()))
            .chain(surrogates.first().map(|own| own.index())),
    );
    // A curve is straight between its surrogate's values.
    let line = |own: &&Surrogate| {
        let values = own.values();
        let bends = values
            .pairs()
            .map(|pair| pair.0)
            .step_by(values.atoms().len().div_ceil(MOST_POINTS));
        let corners = [offers.start]
            .into_iter()
            .chain(bends.filter(|bend| offers.contains(bend)))
            .chain([offers.end]);
        corners.map(|offer| (offer, own.curve(offer))).collect()
    };
    let lines: Vec<Vec<_>> = surrogates.iter().map(line).collect();
    let results = extent(lines.iter().flatten().map(|point| point.1));
    chart(
        ("Sure offer in hand", offers.clone()),
        ("Best expected result", results),
        |chart, at| {
            let mut series = lines.into_iter().enumerate().rev();
            series.try_for_each(|(i, line)| {
                chart
                    .draw_series(LineSeries::new(
                        line.into_iter().map(at),
                        colour(i).stroke_width(2),
                    ))
                    .ok()
                    .map(drop)
            })
        },
    )
}

/// The quantile function as a staircase, kept within `range`.
fn staircase(values: &Distribution, range: &Range<f64>) -> Vec<(f64, f64)> {
    let atoms = values.atoms();
    let kept = atoms
        .iter()
        .enumerate()
        .filter(|(i, atom)| i % atoms.len().div_ceil(MOST_POINTS) == 0 || atom.chance > TAIL);
    let corners = kept.flat_map(|(_, atom)| {
        [atom.cumulative - atom.chance, atom.cumulative].map(|chance| (chance, atom.value))
    });
    corners
        .chain([(1.0, values.max())])
        .map(|(chance, value)| (chance, value.clamp(range.start, range.end)))
        .collect()
}

pub(super) fn water(accepted: &Distribution, surrogate: &Surrogate) -> Option<String> {
    let range = extent(ends(accepted).into_iter().chain(ends(&surrogate.values())));
    let (ground, surface) = (
        staircase(accepted, &range),
        staircase(&surrogate.values(), &range),
    );
    chart(
        ("Share of outcomes, lowest first", 0.0..1.0),
        ("Value", range),
        |chart, at| {
            let between: Vec<_> = ground
                .iter()
                .chain(surface.iter().rev())
                .copied()
                .map(at)
                .collect();
            chart
                .draw_series([Polygon::new(between, colour(5).mix(0.45))])
                .ok()?;
            chart
                .draw_series(LineSeries::new(
                    ground.into_iter().map(at),
                    GROUND.stroke_width(4),
                ))
                .ok()?;
            chart
                .draw_series(LineSeries::new(
                    surface.into_iter().map(at),
                    colour(0).stroke_width(2),
                ))
                .ok()
                .map(drop)
        },
    )
}

/// The outermost bars also hold the rarest results beyond them.
pub(super) fn histogram(report: &cics_sim::Report) -> Option<String> {
    let range = extent([
        report.quantile(TAIL),
        report.quantile(1.0 - TAIL),
        report.mean.value,
    ]);
    let (width, mut shares) = ((range.end - range.start) / BARS as f64, [0.0; BARS]);
    for result in &report.results {
        shares[(((result - range.start) / width) as usize).min(BARS - 1)] +=
            100.0 / report.results.len() as f64;
    }
    let top = 1.08 * shares.into_iter().fold(0.0, f64::max);
    let edge = |bar: f64| range.start + bar * width;
    chart(
        ("Result of one play", range.clone()),
        ("Plays, %", 0.0..top),
        |chart, at| {
            let bars = (0..).map(f64::from).zip(shares).filter(|bar| bar.1 > 0.0);
            chart
                .draw_series(bars.map(|(bar, share)| {
                    Rectangle::new(
                        [(edge(bar + 0.05), 0.0), (edge(bar + 0.95), share)].map(at),
                        colour(0).filled(),
                    )
                }))
                .ok()?;
            let mean = [(report.mean.value, 0.0), (report.mean.value, top)];
            chart
                .draw_series(LineSeries::new(mean.map(at), colour(1).stroke_width(2)))
                .ok()
                .map(drop)
        },
    )
}

/// Three regions over the count of trials: give up, sample and accept.
pub(super) fn bands(bands: &[(f64, [f64; 2])], offer: f64, objective: Objective) -> Option<String> {
    let reach = extent(bands.iter().flat_map(|band| band.1).chain([offer]));
    let worths = extent([reach.start, reach.end]);
    let (last, stride) = (bands.last()?, bands.len().div_ceil(MOST_POINTS));
    let edge = |end: usize| -> Vec<Point> {
        let outer = |worth: f64| {
            if end == 0 {
                worth.min(offer)
            } else {
                worth.max(offer)
            }
        };
        bands
            .iter()
            .step_by(stride)
            .chain([last])
            .map(|band| (band.0, outer(band.1[end])))
            .collect()
    };
    let rim = |worth: f64| vec![(0.0, worth), (last.0, worth)];
    let lines = [rim(worths.start), edge(0), edge(1), rim(worths.end)];
    let (giving_up, sampling, accepting) = (colour(1), colour(0), colour(2));
    let colours = if objective == Objective::Maximize {
        [giving_up, sampling, accepting]
    } else {
        [accepting, sampling, giving_up]
    };
    chart(
        ("Further trials", 0.0..last.0.max(1.0)),
        ("Its worth if accepted", worths),
        |chart, at| {
            let regions = lines.windows(2).zip(colours).map(|(sides, colour)| {
                Polygon::new(
                    sides[0]
                        .iter()
                        .chain(sides[1].iter().rev())
                        .copied()
                        .map(at)
                        .collect::<Vec<_>>(),
                    colour.mix(0.35),
                )
            });
            chart.draw_series(regions).ok()?;
            chart
                .draw_series(LineSeries::new(
                    rim(offer).into_iter().map(at),
                    GROUND.stroke_width(2),
                ))
                .ok()
                .map(drop)
        },
    )
}

/// The result over a parameter's range, with a line at each switch and a dot at the `base` result.
pub(super) fn sweep(sweep: &Sweep, base: f64, noun: &str) -> Option<String> {
    let points = sweep.points.iter().map(|own| (own.at, own.value));
    let mut line: Vec<_> = points
        .chain(sweep.switches.iter().map(|own| (own.at, own.value)))
        .collect();
    let stated = sweep.holds_stated().then_some((sweep.stated, base));
    line.extend(stated);
    line.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (values, results) = (
        extent(line.iter().map(|own| own.0)),
        extent(line.iter().map(|own| own.1)),
    );
    let (bottom, top) = (results.start, results.end);
    chart(
        (&short(&sweep.parameter), values),
        (&format!("Expected {noun}"), results),
        |chart, at| {
            for switch in &sweep.switches {
                let mark = [(switch.at, bottom), (switch.at, top)].map(at);
                chart
                    .draw_series(LineSeries::new(mark, colour(1).stroke_width(2)))
                    .ok()?;
            }
            chart
                .draw_series(LineSeries::new(
                    line.into_iter().map(at),
                    colour(0).stroke_width(3),
                ))
                .ok()?;
            chart
                .draw_series(stated.map(|own| Circle::new(at(own), 6, BLACK.filled())))
                .ok()
                .map(drop)
        },
    )
}
