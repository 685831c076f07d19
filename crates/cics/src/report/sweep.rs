//! The page of a sweep.

use serde_json::{Value, json};

use super::{charts, render};
use crate::answer::result_noun;
use crate::limits::report::FIRST_ROWS;
use crate::step::instruction;
use crate::text::{figure, plain, precise, short};
use crate::{Error, Point, Sweep, Sweeps};

impl Sweeps {
    /// One HTML page that needs no network: a line for each parameter with its switches marked,
    /// and a tornado chart if there are several.
    ///
    /// ```
    /// let problem = cics::Problem::from_json(cics::example("wildcatter")?.json)?;
    /// let swept = cics::sweep(&problem, &Default::default(), &["fee=0:20".parse()?])?;
    /// assert!(swept.page(Some("Oil"))?.contains("At fee = 12.5 the next step changes"));
    /// # Ok::<(), cics::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if the page's own template is broken.
    pub fn page(&self, title: Option<&str>) -> Result<String, Error> {
        let noun = result_noun(self.objective);
        let lines = self.sweeps.iter().map(|sweep| {
            json!({
                "name": short(&sweep.parameter),
                "sentences": sweep.sentences(),
                "chart": charts::sweep(sweep, self.base.value, noun),
                "has_switches": !sweep.switches.is_empty(),
                "is_stated_within": sweep.holds_stated(),
                "rows": Vec::from_iter(sweep.rows()),
            })
        });
        let context = json!({
            "title": title.map(plain),
            "next": instruction(self.next.as_ref()),
            "baseline": self.baseline(),
            "base": figure(self.base.value),
            "noun": noun,
            "assumptions": self.remarks.assumptions,
            "warnings": Vec::from_iter(self.remarks.warnings.iter().take(FIRST_ROWS).map(|own| plain(own))),
            "tornado": (self.sweeps.len() > 1).then(|| self.tornado()),
            "lines": Value::from_iter(lines),
        });
        render(include_str!("sweep.html"), &context)
    }

    /// For each parameter, a bar from its least result to its greatest; the widest first.
    fn tornado(&self) -> Value {
        let mut bars: Vec<_> = self
            .sweeps
            .iter()
            .filter_map(|own| Some((own, own.extremes()?)))
            .collect();
        let width = |ends: &[&Point; 2]| ends[1].value - ends[0].value;
        bars.sort_by(|a, b| width(&b.1).total_cmp(&width(&a.1)));
        let results = bars.iter().flat_map(|bar| bar.1.map(|end| end.value));
        let range = charts::extent(results.chain([self.base.value]));
        let place =
            |value: f64| (1e4 * (value - range.start) / (range.end - range.start)).round() / 100.0;
        let bars = bars.into_iter().map(|(sweep, ends)| {
            json!({
                "name": short(&sweep.parameter),
                "left": place(ends[0].value),
                "right": 100.0 - place(ends[1].value),
                "ends": ends.map(|end| [figure(end.value), precise(end.at)]),
                "switches": !sweep.switches.is_empty(),
            })
        });
        json!({"base": place(self.base.value), "bars": Value::from_iter(bars)})
    }
}

impl Sweep {
    /// The points with the least and the greatest result; on a plateau, an end of the range.
    fn extremes(&self) -> Option<[&Point; 2]> {
        let points = [self.points.first()?, self.points.last()?]
            .into_iter()
            .chain(&self.points);
        let [least, greatest] = [1.0, -1.0].map(|sign| {
            points
                .clone()
                .min_by(|a, b| (sign * a.value).total_cmp(&(sign * b.value)))
        });
        Some([least?, greatest?])
    }

    /// Whether the problem's own value of the parameter is within the range.
    pub(super) fn holds_stated(&self) -> bool {
        let mut points = self.points.iter();
        points.clone().any(|own| own.at <= self.stated) && points.any(|own| own.at >= self.stated)
    }
}
