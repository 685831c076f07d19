use serde_json::{Value, json};

use super::format::{Field, INSTANCE, Shape, TAGGED};

/// The JSON Schema of the instance file, as indented text.
///
/// It describes shapes. Sums of probabilities, names and cycles are checked when a file is read.
pub fn schema() -> String {
    let mut root = json!({"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "cics instance, version 1"});
    for (key, value) in object(None, INSTANCE).as_object().into_iter().flatten() {
        root[key] = value.clone();
    }
    let written = json!({"type": "string", "pattern": "^[-+.0-9eE/% ]+$", "description": "Such as \"2/3\" or \"25%\""});
    root["$defs"] = json!({
        "number": {"anyOf": [{"type": "number"}, written]},
        "amount": {"$ref": "#/$defs/number", "minimum": 0},
        "whole": {"$ref": "#/$defs/amount", "multipleOf": 1},
    });
    for (name, variants) in TAGGED {
        root["$defs"][name] = json!({"oneOf": Value::from_iter(variants.iter().map(|(tag, fields)| object(Some(tag), fields)))});
    }
    format!("{root:#}\n")
}

fn object(tag: Option<&str>, fields: &[Field]) -> Value {
    let described = fields.iter().map(|field| {
        let mut property = shape(field.shape);
        property["description"] = json!(field.about);
        (field.name, property)
    });
    let properties = Value::from_iter(
        tag.map(|tag| ("type", json!({"const": tag})))
            .into_iter()
            .chain(described),
    );
    let required = tag.map(|_| "type").into_iter().chain(
        fields
            .iter()
            .filter(|field| field.required)
            .map(|field| field.name),
    );
    json!({"type": "object", "properties": properties, "required": Value::from_iter(required), "additionalProperties": false})
}

fn shape(of: Shape) -> Value {
    let defined = |name: &str| json!({"$ref": format!("#/$defs/{name}")});
    match of {
        Shape::Number => defined("number"),
        Shape::Amount => defined("amount"),
        Shape::Whole => defined("whole"),
        Shape::Text => json!({"type": "string"}),
        Shape::Name => json!({"type": ["string", "number"]}),
        Shape::Flag => json!({"type": "boolean"}),
        Shape::OneOf(words) => json!({"enum": words}),
        Shape::List(item) => json!({"type": "array", "items": shape(*item)}),
        Shape::Map(entry) => json!({"type": "object", "additionalProperties": shape(*entry)}),
        Shape::Either(a, b) => json!({"anyOf": [shape(*a), shape(*b)]}),
        Shape::Object(fields) => object(None, fields),
        Shape::Tagged(name) => defined(name),
    }
}
