//! The same instance file in other units.

use serde_json::{Value, json};

/// `file` with every cost and value times `factor`, and then `offset` added to every value.
pub fn rescaled(file: &Value, factor: f64, offset: f64) -> Value {
    let number = |value: &Value, offset: f64| match value.as_f64() {
        Some(own) => json!(own * factor + offset),
        None => rescaled(value, factor, offset),
    };
    let numbers = |list: &Value, offset| -> Value {
        let items = list.as_array().unwrap().iter();
        items.map(|own| number(own, offset)).collect()
    };
    match file {
        Value::Array(items) => items
            .iter()
            .map(|item| rescaled(item, factor, offset))
            .collect(),
        Value::Object(fields) => Value::from_iter(fields.iter().map(|(key, value)| {
            let changed = match key.as_str() {
                "values" => numbers(value, offset),
                "accept" | "value" => number(value, offset),
                "cost" | "open_cost" | "peek_cost" => number(value, 0.0),
                "distances" => {
                    let rows = value.as_object().unwrap().iter();
                    Value::from_iter(rows.map(|(name, row)| (name, numbers(row, 0.0))))
                }
                _ => rescaled(value, factor, offset),
            };
            (key, changed)
        })),
        other => other.clone(),
    }
}
