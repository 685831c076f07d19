use std::path::Path;

use cics_plan::{Method, Plan};
use serde_json::{Value, json};

use crate::args::Planning;
use crate::output::{Failure, Output};
use crate::source::Source;
use crate::text::{figure, short, table};

const MOST_LISTED: usize = 1000;

/// The alternatives that are still open, best index first.
pub(crate) fn by_index(source: &Source, plan: &Plan<'_>) -> Vec<usize> {
    let accepted: std::collections::HashSet<_> = source.instance.accepted().iter().collect();
    let mut order: Vec<_> = (0..plan.surrogates().len())
        .filter(|alternative| !accepted.contains(alternative))
        .collect();
    order.sort_by(|&a, &b| {
        plan.surrogates()[a]
            .losses()
            .min()
            .total_cmp(&plan.surrogates()[b].losses().min())
    });
    order
}

pub(crate) fn run(file: &Path, planning: Planning, out: &mut Output) -> Result<(), Failure> {
    let source = Source::open(file)?;
    let (instance, objective) = (&source.instance, source.instance.objective());
    // Lookahead commits to nothing, so there is no need to find it.
    let commits = planning.method() != Method::Lookahead;
    let plan = source.solve(
        if commits {
            planning.method()
        } else {
            Method::Paper
        },
        planning.seed,
    )?;
    let factor = |alternative: usize| plan.local_factor(alternative).filter(|_| commits);

    if out.json {
        let accepted: std::collections::HashSet<_> = instance.accepted().iter().collect();
        out.line("{\"alternatives\": [")?;
        for (i, (model, surrogate)) in instance.models().iter().zip(plan.surrogates()).enumerate() {
            let (values, probabilities): (Vec<_>, Vec<_>) = surrogate.values().pairs().unzip();
            let row = json!({
                "name": instance.names()[i], "type": model.kind(), "accepted": accepted.contains(&i), "index": surrogate.index(),
                "surrogate": {"values": values, "probabilities": probabilities},
                "local_factor": factor(i), "quantities": Value::from_iter(model.quantities(objective)),
            });
            out.line(format_args!(
                "  {row}{}",
                if i + 1 < instance.models().len() {
                    ","
                } else {
                    ""
                }
            ))?;
        }
        return out.line("]}");
    }
    let order = by_index(&source, &plan);
    let rows = order.iter().take(MOST_LISTED).map(|&i| {
        let (model, surrogate) = (&instance.models()[i], &plan.surrogates()[i]);
        let quantities = model
            .quantities(objective)
            .into_iter()
            .map(|(name, value)| format!("{} {}", name.replace('_', " "), figure(value)));
        let (mean, factor) = (
            figure(surrogate.values().mean()),
            factor(i).map_or("-".into(), figure),
        );
        [
            short(&instance.names()[i]),
            model.kind().into(),
            figure(surrogate.index()),
            mean,
            factor,
            quantities.collect::<Vec<_>>().join(", "),
        ]
    });
    out.line(table(
        [
            "Alternative",
            "Type",
            "Index>",
            "Alone>",
            "Local factor>",
            "Own quantities",
        ],
        rows,
    ))?;
    if order.len() > MOST_LISTED {
        out.line(format_args!(
            "... and {} more; --json lists them all",
            order.len() - MOST_LISTED
        ))?;
    }
    out.line("\nIndex: a sure offer better than this makes the alternative not worth a step.")?;
    out.line("Alone: its expected result, costs included, if it had to be selected.")
}
