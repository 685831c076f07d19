//! The JSON Schema of some fields.

use cics_core::tolerance;
use serde_json::{Map, Value, json};

use super::{Field, Shape};
use crate::limits::LARGEST_NUMBER;

/// What `str::trim` takes off.
const SPACE: &str = r"\t-\r \u0085\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000";

/// The schema of an object with `fields`, with the definitions that it refers to.
pub(crate) fn schema_of(title: &str, fields: &[Field]) -> Value {
    let plain = format!(r"[{SPACE}]*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?[{SPACE}]*");
    let written = json!({
        "type": "string",
        "pattern": format!("^{plain}(%[{SPACE}]*|/{plain})?$|^[{SPACE}]*="),
        "description": "Such as \"2/3\", \"25%\" or the formula \"=2 * price\"",
    });
    let number = json!({"type": "number", "minimum": -LARGEST_NUMBER, "maximum": LARGEST_NUMBER});
    let mut definitions = Definitions(Map::new());
    definitions
        .0
        .insert("number".into(), json!({"anyOf": [number, written]}));

    let mut root =
        json!({"$schema": "https://json-schema.org/draft/2020-12/schema", "title": title});
    for (key, value) in definitions
        .object(None, fields.iter())
        .as_object()
        .into_iter()
        .flatten()
    {
        root[key] = value.clone();
    }
    root["$defs"] = definitions.0.into();
    root
}

struct Definitions(Map<String, Value>);

impl Definitions {
    fn object<'a>(
        &mut self,
        tag: Option<&str>,
        fields: impl Iterator<Item = &'a Field> + Clone,
    ) -> Value {
        let required = fields
            .clone()
            .filter(|field| field.required)
            .map(|field| field.name);
        let required = Value::from_iter(tag.map(|_| "type").into_iter().chain(required));
        let described = fields.map(|field| {
            let mut property = self.shape(field.shape);
            property["description"] = json!(field.about.trim().replace('`', ""));
            (field.name, property)
        });
        let tagged = tag.map(|tag| ("type", json!({"const": tag})));
        let properties = Value::from_iter(tagged.into_iter().chain(described));
        json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
    }

    fn shape(&mut self, of: Shape) -> Value {
        const NUMBER: &str = "#/$defs/number";
        match of {
            Shape::Number => json!({"$ref": NUMBER}),
            Shape::Amount => json!({"$ref": NUMBER, "minimum": 0}),
            Shape::Positive => json!({"$ref": NUMBER, "exclusiveMinimum": 0}),
            Shape::Between(least, most) => {
                json!({"$ref": NUMBER, "minimum": least, "maximum": most})
            }
            Shape::Whole(least, most) => {
                json!({"$ref": NUMBER, "multipleOf": 1, "minimum": least, "maximum": most})
            }
            Shape::Chance => {
                let most = 1.0 + tolerance::PROBABILITY_RESCALE + tolerance::PROBABILITY_SUM;
                let stated = self.shape(Shape::Between(-tolerance::PROBABILITY_SUM, most));
                json!({"anyOf": [stated, {"const": "rest"}]})
            }
            Shape::Text => json!({"type": "string"}),
            Shape::Name => json!({"type": "string", "pattern": format!("[^{SPACE}]")}),
            Shape::ActionName => json!({"type": "string", "not": {"const": "accept"}}),
            Shape::Label => json!({"type": ["string", "number"]}),
            Shape::Flag => json!({"type": "boolean"}),
            Shape::OneOf(words) => json!({"enum": words}),
            Shape::List(item) => json!({"type": "array", "items": self.shape(*item)}),
            Shape::Pair(item) => {
                json!({"type": "array", "items": self.shape(*item), "minItems": 2, "maxItems": 2})
            }
            Shape::Map(entry) => {
                json!({"type": "object", "additionalProperties": self.shape(*entry)})
            }
            Shape::ActionMap(entry) => {
                let mut map = self.shape(Shape::Map(entry));
                map["propertyNames"] = self.shape(Shape::ActionName);
                map
            }
            Shape::Filled(inner) => {
                let mut filled = self.shape(*inner);
                let count = if filled["type"] == "array" {
                    "minItems"
                } else {
                    "minProperties"
                };
                filled[count] = json!(1);
                filled
            }
            Shape::Either(a, b) => json!({"anyOf": [self.shape(*a), self.shape(*b)]}),
            Shape::Object(fields) => self.object(None, fields.iter()),
            Shape::Tagged(name, common, variants) => {
                if !self.0.contains_key(name) {
                    let each = variants
                        .iter()
                        .map(|(tag, own)| self.object(Some(tag), common.iter().chain(*own)));
                    let definition = json!({"oneOf": Value::from_iter(each)});
                    self.0.insert(name.into(), definition);
                }
                json!({"$ref": format!("#/$defs/{name}")})
            }
        }
    }
}
