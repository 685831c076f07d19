/// An instance file that comes with the crate.
///
/// ```
/// let example = cics_problems::Example::find("wildcatter").ok_or("no such example")?;
/// assert_eq!(cics_problems::Instance::from_json(example.json)?.names(), ["site"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Example {
    /// What `cics example` calls it.
    pub name: &'static str,
    /// One line about it.
    pub summary: &'static str,
    /// The file.
    pub json: &'static str,
}

macro_rules! example {
    ($name:literal, $summary:literal) => {
        Example {
            name: $name,
            summary: $summary,
            json: include_str!(concat!("../instances/", $name, ".json")),
        }
    };
}

/// The built-in instances. Each file's `description` gives its sources, or says that it is made up.
pub const EXAMPLES: &[Example] = &[
    example!(
        "drugs",
        "Which of eleven drug programs to fund, with at most two launches"
    ),
    example!(
        "wildcatter",
        "Raiffa's oil wildcatter: whether to test before drilling"
    ),
    example!(
        "suppliers",
        "Which supplier to ask for a quote, or for a cheaper estimate first"
    ),
    example!(
        "mixed",
        "Two of six offers, each learned about in a different way"
    ),
    example!("network", "The cheapest cable network between five towns"),
    example!("matching", "Which candidates to interview for which posts"),
    example!(
        "set_cover",
        "Which contractors to ask, so that every district is served"
    ),
    example!("facility_location", "Which depot sites to survey and open"),
    example!(
        "ab_test",
        "Which of two new pages to show next, and when to stop the test"
    ),
    example!(
        "knapsack",
        "Which projects to study, and which to fund within a budget"
    ),
];

impl Example {
    /// The example called `name`.
    pub fn find(name: &str) -> Option<&'static Self> {
        EXAMPLES.iter().find(|example| example.name == name)
    }
}
