use std::mem::ManuallyDrop;
use std::path::Path;

use cics::Problem;

use crate::files::TextFile;
use crate::output::Failure;

/// A problem, and the name of the file that it came from.
pub(crate) struct Source {
    pub(crate) name: String,
    /// Never freed: the process is about to end, and freeing a million boxes takes a while.
    pub(crate) problem: ManuallyDrop<Problem>,
}

impl Source {
    pub(crate) fn open(path: &Path) -> Result<Self, Failure> {
        Self::parse(&TextFile::read(path)?)
    }

    pub(crate) fn parse(file: &TextFile) -> Result<Self, Failure> {
        let problem = Problem::from_json(&file.with_line_feeds())
            .map_err(|error| Failure::at(&file.name, error))?;
        Ok(Self {
            name: file.name.clone(),
            problem: ManuallyDrop::new(problem),
        })
    }

    /// Names the file in any error.
    pub(crate) fn check<T>(&self, result: Result<T, cics::Error>) -> Result<T, Failure> {
        result.map_err(|error| Failure::at(&self.name, error))
    }
}
