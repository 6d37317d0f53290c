//! Finds programs on the drives, and parses them when they are started.

use std::cell::RefCell;
use std::rc::Rc;

use basc_frontend::diagnostic::Severity;
use basc_frontend::parse::{Settings, family, parse};
use basc_rt::chain::{Library, Program};
use basc_rt::driver::Engine;
use basc_rt::image::Image;
use basc_rt::{DefaultTypes, Machine, Result};

use crate::{Interpreter, Observer};

/// The compile flags that bear on reading a program's text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    pub crunched: bool,
    pub pace: bool,
}

/// Programs as text.
#[derive(Default)]
pub struct SourceLibrary {
    pub reading: Reading,
    /// Programs and included files that were read beforehand, named by their paths. They are
    /// preferred to the drives, as an executable's own are, unless the run has rewritten them.
    pub known: Vec<Program>,
    pub observer: Option<Rc<dyn Observer>>,
}

impl SourceLibrary {
    fn read(&self, m: &mut Machine, path: &[u8]) -> Result<Option<Program>> {
        let known = Program::best(&self.known, path);
        let drives = m.drives()?;
        if known.is_some() && !drives.was_written(path) {
            return Ok(known.cloned());
        }
        let Ok(bytes) = drives.read(path) else { return Ok(None) };
        match basc_stored::decode(&bytes, Some(family(m.language.id))) {
            Ok(decoded) => {
                let (name, text) = (path.to_vec().into(), decoded.source().to_vec().into());
                Ok(Some(Program { name, text, linked: None }))
            }
            Err(error) => Err(m.abort(&format!("{}: {}", path.escape_ascii(), error.message))),
        }
    }
}

impl Library for SourceLibrary {
    fn find(&self, m: &mut Machine, paths: &[Vec<u8>]) -> Result<Option<Program>> {
        paths.iter().find_map(|path| self.read(m, path).transpose()).transpose()
    }

    fn load(
        &self,
        m: &mut Machine,
        program: &Program,
        _: Option<u32>,
        _: DefaultTypes,
    ) -> Result<(Rc<Image>, Box<dyn Engine>)> {
        let (language, Reading { crunched, pace }) = (m.language, self.reading);
        let traceable = basc_rt::cbasic::system::asks_for_trace(&m.options.arguments);
        let machine = RefCell::new(&mut *m);
        let include = |name: &[u8]| {
            let paths = (language.hooks.program_paths)(name);
            Some(self.find(&mut machine.borrow_mut(), &paths).ok()??.text.into_owned())
        };
        let settings =
            Settings { crunched, pace, traceable, include: &include, ..Settings::new(language) };
        let mut parsed = parse(&program.text, settings);
        if let Some(error) = parsed.diagnostics.iter().find(|it| it.severity == Severity::Error) {
            let line = error.line.map(|line| format!(", line {line}")).unwrap_or_default();
            return Err(m.abort(&format!(
                "{}{line}: {}",
                program.name.escape_ascii(),
                error.message
            )));
        }
        let image = Rc::new(parsed.image.clone());
        parsed.diagnostics.clear();
        let parsed = Rc::new(parsed);
        if let Some(observer) = &self.observer {
            observer.start(m, &program.name, &parsed);
        }
        Ok((image, Box::new(Interpreter::new(parsed, self.observer.clone()))))
    }
}
