//! A tree in words, in Mermaid and in DOT.

use cics_core::Estimate;

use super::{Branch, Node, Seen, Tree};
use crate::answer::result_noun;
use crate::limits::tree::MOST_NAMED;
use crate::text::{estimate, figure, percent, plain, short};

impl Seen {
    fn ends(&self) -> Option<(f64, f64)> {
        match *self {
            Self::Value(value) => Some((value, value)),
            Self::Range { low, high } => Some((low, high)),
            Self::Nothing | Self::Name(_) | Self::Names(_) => None,
        }
    }
}

impl Node {
    pub(super) fn has_overlap(&self) -> bool {
        let seen = || self.branches().iter().map(|own| &own.outcome);
        seen().enumerate().any(|(position, own)| {
            seen()
                .take(position)
                .any(|earlier| match (earlier.ends(), own.ends()) {
                    // The cells of a continuous value share their edges.
                    (Some(earlier), Some(own)) => {
                        earlier.1 > own.0 || earlier.0 == own.0 || earlier.1 == own.1
                    }
                    _ => earlier == own,
                })
        })
    }

    /// The branches that are worth drawing, each with its outcome in words if it has one. An end
    /// that only follows an accept is not.
    pub(crate) fn drawn(&self) -> Vec<(Option<String>, &Branch)> {
        let branches = self.branches();
        if let [
            Branch {
                outcome: Seen::Nothing,
                node: Self { step: None, .. },
                ..
            },
        ] = branches
        {
            return Vec::new();
        }
        let ends = branches.iter().filter_map(|own| own.outcome.ends());
        let (least, most) = ends.fold((f64::MAX, f64::MIN), |all, own| {
            (all.0.min(own.0), all.1.max(own.1))
        });
        let words = |seen: &Seen| match seen {
            Seen::Nothing => None,
            Seen::Name(name) => Some(short(name)),
            Seen::Names(names) => {
                let listed: Vec<_> = names
                    .iter()
                    .take(MOST_NAMED)
                    .map(|name| short(name))
                    .collect();
                Some(match names.len() - listed.len() {
                    0 => listed.join(", "),
                    more => format!("{} and {more} more", listed.join(", ")),
                })
            }
            Seen::Value(value) => Some(figure(*value)),
            Seen::Range { low, high } => Some(match (*low == least, *high == most) {
                (true, true) => "any value".into(),
                (true, false) => format!("up to {}", figure(*high)),
                (false, true) => format!("{} or more", figure(*low)),
                (false, false) => format!("{} to {}", figure(*low), figure(*high)),
            }),
        };
        branches
            .iter()
            .map(|own| (words(&own.outcome), own))
            .collect()
    }

    pub(crate) fn instruction(&self) -> String {
        self.step
            .as_ref()
            .map_or("stop".into(), ToString::to_string)
    }
}

/// A node or an edge, whose texts are safe for a terminal but not yet for a format.
enum Part {
    Node {
        number: usize,
        lines: [String; 2],
        goes_on: bool,
    },
    Edge {
        from: usize,
        to: usize,
        label: Option<String>,
    },
}

impl Tree {
    fn parts(&self) -> Vec<Part> {
        let (mut parts, mut open, mut count) = (Vec::new(), vec![(&self.root, None)], 0);
        while let Some((node, way)) = open.pop() {
            let (number, drawn) = (count, node.drawn());
            let result = format!(
                "{} from here: {}",
                result_noun(self.objective),
                estimate(Estimate::new(node.value, node.stderr))
            );
            let goes_on = node.outcomes.is_none() || !drawn.is_empty();
            parts.push(Part::Node {
                number,
                lines: [node.instruction(), result],
                goes_on,
            });
            parts.extend(way.map(|(from, label)| Part::Edge {
                from,
                to: number,
                label,
            }));
            let is_sure = drawn.len() == 1;
            open.extend(drawn.into_iter().rev().map(|(words, branch)| {
                let label = match (words, percent(branch.chance)) {
                    (words, _) if is_sure => words,
                    (Some(words), chance) => Some(format!("{words} ({chance})")),
                    (None, chance) => Some(chance),
                };
                (&branch.node, Some((number, label)))
            }));
            count += 1;
        }
        parts
    }

    fn comments(&self, mark: &'static str) -> impl Iterator<Item = String> {
        self.remarks
            .assumptions
            .iter()
            .map(move |own| format!("  {mark} {}", plain(own)))
    }

    /// A Mermaid flowchart, for Markdown pages and slides. Its ends are rounded.
    pub fn mermaid(&self) -> String {
        let lines = self.parts().into_iter().map(|part| match part {
            Part::Node {
                number,
                lines,
                goes_on,
            } => {
                let (text, [open, close]) = (
                    lines.map(|line| in_mermaid(&line)).join("<br>"),
                    if goes_on { ["[", "]"] } else { ["([", "])"] },
                );
                format!("  n{number}{open}\"{text}\"{close}")
            }
            Part::Edge {
                from,
                to,
                label: Some(label),
            } => format!("  n{from} -->|\"{}\"| n{to}", in_mermaid(&label)),
            Part::Edge {
                from,
                to,
                label: None,
            } => format!("  n{from} --> n{to}"),
        });
        let lines = ["flowchart LR".into()]
            .into_iter()
            .chain(self.comments("%%"))
            .chain(lines);
        lines.collect::<Vec<_>>().join("\n")
    }

    /// A graph for Graphviz. Its ends are rounded.
    pub fn dot(&self) -> String {
        let lines = self.parts().into_iter().map(|part| match part {
            Part::Node {
                number,
                lines,
                goes_on,
            } => {
                let (text, style) = (
                    lines.map(|line| in_dot(&line)).join("\\n"),
                    if goes_on { "" } else { ", style=rounded" },
                );
                format!("  n{number} [label=\"{text}\"{style}];")
            }
            Part::Edge { from, to, label } => format!(
                "  n{from} -> n{to} [label=\"{}\"];",
                in_dot(&label.unwrap_or_default())
            ),
        });
        let head = "digraph policy {\n  rankdir=LR;\n  node [shape=box, fontname=Helvetica];\n  edge [fontname=Helvetica];";
        let lines = [head.into()]
            .into_iter()
            .chain(self.comments("//"))
            .chain(lines)
            .chain(["}".into()]);
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// Mermaid reads HTML, Markdown, icons and formulas in a label, so all but a few marks become its
/// entity codes.
fn in_mermaid(text: &str) -> String {
    let mut escaped = String::new();
    for (at, mark) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + mark.len_utf8()..]);
        let is_safe = match mark {
            '.' | ')' | '-' => {
                !(after.starts_with(' ')
                    && before.trim_start().bytes().all(|own| own.is_ascii_digit()))
            }
            ':' => after.starts_with(' '),
            // Wherever it stands, "direction LR" is taken for a statement.
            _ if mark.is_whitespace() && before.ends_with("direction") => false,
            // Mermaid marks its own codes with these.
            '\u{fb02}' | '\u{b6}' | '\u{b0}' | '\u{df}' => false,
            _ => !mark.is_ascii() || mark.is_ascii_alphanumeric() || " ,(%".contains(mark),
        };
        match is_safe {
            true => escaped.push(mark),
            false => escaped += &format!("#{};", u32::from(mark)),
        }
    }
    if escaped.trim().is_empty() {
        "#32;".into()
    } else {
        escaped
    }
}

fn in_dot(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
