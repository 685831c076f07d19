use std::mem::ManuallyDrop;
use std::path::Path;
use std::str::FromStr;

use cics::Problem;
use cics::problem::Number;

use crate::files::TextFile;
use crate::output::Failure;

/// One `--set`.
#[derive(Clone)]
pub(crate) struct Setting {
    name: String,
    value: Number,
}

impl FromStr for Setting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, value) = text
            .split_once('=')
            .ok_or("expected NAME=VALUE, such as fee=4")?;
        Ok(Self {
            name: name.trim().into(),
            value: value
                .parse::<f64>()
                .map_or_else(|_| value.into(), Number::from),
        })
    }
}

/// `problem` with the settings made. It comes from `file`.
pub(crate) fn with_settings(
    mut problem: Problem,
    settings: &[Setting],
    file: &str,
) -> Result<Problem, Failure> {
    for Setting { name, value } in settings {
        let set = problem.set(name, value.clone());
        set.map_err(|error| Failure::at(file, format_args!("--set: {error}")))?;
    }
    // A command that only prints the problem would not notice a value that is no number.
    let checked = settings.first().map(|own| problem.parameter(&own.name));
    checked
        .transpose()
        .map_err(|error| Failure::at(file, error))?;
    Ok(problem)
}

pub(crate) fn read(file: &TextFile, settings: &[Setting]) -> Result<Problem, Failure> {
    let problem = Problem::from_json(&file.with_line_feeds())
        .map_err(|error| Failure::at(&file.name, error))?;
    with_settings(problem, settings, &file.name)
}

/// A problem, and the name of the file that it came from.
pub(crate) struct Source {
    pub(crate) name: String,
    /// Never freed: the process is about to end, and freeing a million boxes takes a while.
    pub(crate) problem: ManuallyDrop<Problem>,
}

impl Source {
    pub(crate) fn open(path: &Path, settings: &[Setting]) -> Result<Self, Failure> {
        Self::parse(&TextFile::read(path)?, settings)
    }

    pub(crate) fn parse(file: &TextFile, settings: &[Setting]) -> Result<Self, Failure> {
        Ok(Self {
            name: file.name.clone(),
            problem: ManuallyDrop::new(read(file, settings)?),
        })
    }

    /// Names the file in any error.
    pub(crate) fn check<T>(&self, result: Result<T, cics::Error>) -> Result<T, Failure> {
        result.map_err(|error| Failure::at(&self.name, error))
    }
}
