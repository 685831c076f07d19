//! Whether an answer keeps what a recorded one promised.

use serde_json::{Map, Value};

// These are part of the promise, so they do not follow the product's own tolerances.
const AGREEMENT: f64 = 1e-9;
const STANDARD_ERRORS: f64 = 6.0;
/// A growing standard error widens the comparison only this far, or a huge one would excuse anything.
const MOST_STDERR_GROWTH: f64 = 4.0;

/// Each place where `found` breaks the promise of `recorded` under `rules`.
pub(crate) fn differences(recorded: &Value, found: &Value, rules: &Value) -> Vec<String> {
    let mut comparison = Comparison {
        rules,
        differences: Vec::new(),
    };
    comparison.compare("", recorded, found);
    comparison.differences
}

/// Whether `text` holds `fact`, whatever its case and spacing.
pub(crate) fn mentions(text: &str, fact: &str) -> bool {
    let plain = |text: &str| {
        text.split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .to_lowercase()
    };
    plain(text).contains(&plain(fact))
}

struct Comparison<'a> {
    rules: &'a Value,
    differences: Vec<String>,
}

impl<'a> Comparison<'a> {
    fn rule(&self, place: &str) -> Option<&'a Value> {
        let fits = |pattern: &str| {
            pattern.split('/').count() == place.split('/').count()
                && pattern
                    .split('/')
                    .zip(place.split('/'))
                    .all(|(a, b)| a == "*" || a == b)
        };
        self.rules
            .as_object()?
            .iter()
            .find(|(pattern, _)| fits(pattern))
            .map(|(_, rule)| rule)
    }

    fn compare(&mut self, place: &str, recorded: &Value, found: &Value) {
        let rule = self.rule(place);
        let kept = match (rule, recorded, found) {
            (Some(rule), _, _) if rule == "any" => true,
            (Some(rule), _, _) if rule == "type" => {
                std::mem::discriminant(recorded) == std::mem::discriminant(found)
            }
            (Some(rule), Value::Array(old), Value::Array(new)) if rule == "by_name" => {
                return self.compare_by_name(place, old, new);
            }
            (Some(range), _, _) => between(range[0].as_f64(), found.as_f64(), range[1].as_f64()),
            (None, Value::Object(old), Value::Object(new)) => {
                return self.compare_objects(place, old, new);
            }
            (None, Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
                for (position, (old, new)) in old.iter().zip(new).enumerate() {
                    self.compare(&format!("{place}/{position}"), old, new);
                }
                true
            }
            (None, Value::Number(old), _) => between(old.as_f64(), found.as_f64(), old.as_f64()),
            (None, _, _) => recorded == found,
        };
        if !kept {
            let rule = rule
                .map(|rule| format!(" (rule {rule})"))
                .unwrap_or_default();
            self.differences
                .push(format!("{place}: was {recorded}{rule}, is {found}"));
        }
    }

    fn compare_by_name(&mut self, place: &str, recorded: &[Value], found: &[Value]) {
        for (position, old) in recorded.iter().enumerate() {
            match found.iter().find(|new| new["name"] == old["name"]) {
                Some(new) => self.compare(&format!("{place}/{position}"), old, new),
                None => self
                    .differences
                    .push(format!("{place}: {} is gone", old["name"])),
            }
        }
    }

    fn compare_objects(
        &mut self,
        place: &str,
        recorded: &Map<String, Value>,
        found: &Map<String, Value>,
    ) {
        let stderr = |object: &Map<String, Value>| object.get("stderr").and_then(Value::as_f64);
        let slack = stderr(recorded).filter(|&old| old > 0.0).map(|old| {
            let new = stderr(found).unwrap_or(0.0).min(MOST_STDERR_GROWTH * old);
            STANDARD_ERRORS * old.hypot(new)
        });
        for (key, old) in recorded {
            let place = format!("{place}/{key}");
            let Some(new) = found.get(key) else {
                self.differences.push(format!("{place}: the key is gone"));
                continue;
            };
            let range = match (key.as_str(), old.as_f64().zip(slack)) {
                ("value" | "mean", Some((old, slack))) => Some((old - slack, old + slack)),
                ("stderr", Some(_)) => Some((0.0, f64::MAX)),
                _ => None,
            };
            match range.filter(|_| self.rule(&place).is_none()) {
                Some((low, high)) if between(Some(low), new.as_f64(), Some(high)) => {}
                Some((low, high)) => self
                    .differences
                    .push(format!("{place}: was sampled in {low} to {high}, is {new}")),
                None => self.compare(&place, old, new),
            }
        }
    }
}

fn between(low: Option<f64>, number: Option<f64>, high: Option<f64>) -> bool {
    let rounding = |end: f64| AGREEMENT * end.abs().max(1.0);
    matches!((low, number, high), (Some(low), Some(number), Some(high))
        if low - rounding(low) <= number && number <= high + rounding(high))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[track_caller]
    fn judge(recorded: Value, rules: Value, kept: &[Value], broken: &[Value]) {
        for found in kept.iter().chain([&recorded]) {
            assert_eq!(differences(&recorded, found, &rules), [""; 0]);
        }
        for found in broken {
            assert!(
                !differences(&recorded, found, &rules).is_empty(),
                "{found} passed"
            );
        }
    }

    #[test]
    fn keys_may_be_added_but_not_lost_or_changed() {
        let kept = [json!({"a": [2.000_000_000_01, "x"], "b": null, "c": 1})];
        let broken = [
            json!({"a": [2, "x"]}),
            json!({"a": [2.000_001, "x"], "b": null}),
            json!({"a": ["2", "x"], "b": null}),
            json!({"a": [2, "y"], "b": null}),
            json!({"a": [2, "x", 3], "b": null}),
            json!({"a": [2, "x"], "b": 0}),
            json!(null),
        ];
        judge(json!({"a": [2, "x"], "b": null}), json!({}), &kept, &broken);
    }

    #[test]
    fn estimates_agree_statistically_and_exact_ones_stay_exact() {
        let estimate = |value: f64, stderr: f64| json!({"value": value, "stderr": stderr});
        let broken = [
            estimate(11.0, 0.1),
            estimate(20.0, 1e6),
            estimate(10.0, -1.0),
            json!({"value": 10}),
        ];
        judge(
            estimate(10.0, 0.1),
            json!({}),
            &[estimate(10.5, 0.1), estimate(9.6, 0.0)],
            &broken,
        );
        judge(
            estimate(10.0, 0.0),
            json!({}),
            &[],
            &[estimate(10.0, 0.1), estimate(10.001, 0.0)],
        );
    }

    #[test]
    fn rules_loosen_only_their_own_place() {
        let pair = |a: Value, b: Value| json!([{"a": a, "b": b}]);
        let recorded = pair(json!(1), json!(1));
        let with = |a: Value| pair(a, json!(1));
        let other = pair(json!(1), json!(2));
        judge(
            recorded.clone(),
            json!({"/*/a": [0, 2]}),
            &[with(json!(2))],
            &[with(json!(3)), with(json!(null)), other],
        );
        judge(
            recorded.clone(),
            json!({"/0/a": "type"}),
            &[with(json!(9))],
            &[with(json!("9"))],
        );
        judge(
            recorded.clone(),
            json!({"/0/a": "any"}),
            &[with(json!(null))],
            &[json!([{"b": 1}])],
        );
        assert!(!differences(&recorded, &recorded, &json!({"/0/a": "misspelt"})).is_empty());
    }

    #[test]
    fn a_list_by_name_may_grow_but_not_shrink() {
        let item = |name: &str, share: f64| json!({"name": name, "share": share});
        let kept = [json!([item("b", 2.0), item("c", 0.0), item("a", 1.0)])];
        let broken = [
            json!([item("a", 1.0)]),
            json!([item("b", 1.0), item("a", 2.0)]),
        ];
        judge(
            json!([item("a", 1.0), item("b", 2.0)]),
            json!({"": "by_name"}),
            &kept,
            &broken,
        );
    }

    #[test]
    fn facts_are_found_in_any_layout() {
        assert!(mentions("Bound\n   81.73", "bound 81.73"));
        assert!(!mentions("Bound 81.74", "81.73"));
    }
}
