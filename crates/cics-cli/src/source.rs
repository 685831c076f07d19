use std::mem::ManuallyDrop;
use std::path::Path;

use cics_plan::{Method, Plan};
use cics_problems::Instance;

use crate::files::TextFile;
use crate::output::{Failure, warn};

/// An instance, and the name of the file that it came from.
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) instance: Instance,
}

impl Source {
    /// The result is never freed: the process is about to end, and freeing a million boxes takes a
    /// while.
    pub(crate) fn open(path: &Path) -> Result<ManuallyDrop<Self>, Failure> {
        let file = TextFile::read(path)?;
        Self::parse(&file.name, &file.with_line_feeds()).map(ManuallyDrop::new)
    }

    pub(crate) fn parse(name: &str, text: &str) -> Result<Self, Failure> {
        let instance = Instance::from_json(text).map_err(|error| Failure::at(name, error))?;
        warn(name, instance.warnings());
        Ok(Self {
            name: name.into(),
            instance,
        })
    }

    /// Names the file in any error.
    pub(crate) fn check<T>(&self, result: Result<T, impl std::fmt::Display>) -> Result<T, Failure> {
        result.map_err(|error| Failure::at(&self.name, error))
    }

    pub(crate) fn solve(&self, method: Method, seed: u64) -> Result<Plan<'_>, Failure> {
        self.check(cics_plan::solve(&self.instance, method, seed))
    }
}
