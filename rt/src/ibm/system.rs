//! What a program gets from DOS: the date and time, the environment, and a shell.

use basc_disk::host_name;
use basc_hal::{DateTime, codepage};

use super::checks::positive_byte;
use super::errors::{ILLEGAL_FUNCTION_CALL, PERMISSION_DENIED};
use super::files;
use crate::prelude::*;

/// The run's own copy of the environment, made on first use.
#[derive(Default)]
pub struct Environment(Option<Vec<(Vec<u8>, Vec<u8>)>>);

impl Environment {
    fn entries(&mut self) -> &mut Vec<(Vec<u8>, Vec<u8>)> {
        let narrow = |text: std::ffi::OsString| {
            text.to_str()?.chars().map(codepage::from_char).collect::<Option<Vec<u8>>>()
        };
        let entry = |(name, value)| narrow(name).zip(narrow(value));
        self.0.get_or_insert_with(|| std::env::vars_os().filter_map(entry).collect())
    }
}

/// TIMER.
#[builtin]
pub fn timer(m: &mut Machine) -> Result<Single> {
    let hundredths = m.hardware.read_clock()?.micros_since_midnight() / 10_000;
    Ok(Single(Num::from_f64(Format::Single, hundredths as f64 / 100.0)))
}

/// DATE$.
#[builtin]
pub fn date(m: &mut Machine) -> Result<Vec<u8>> {
    let DateTime { year, month, day, .. } = m.hardware.read_clock()?;
    Ok(format!("{month:02}-{day:02}-{year}").into_bytes())
}

/// TIME$.
#[builtin]
pub fn time(m: &mut Machine) -> Result<Vec<u8>> {
    let DateTime { hour, minute, second, .. } = m.hardware.read_clock()?;
    Ok(format!("{hour:02}:{minute:02}:{second:02}").into_bytes())
}

/// `DATE$ =`, for this run alone.
#[builtin]
pub fn set_date(m: &mut Machine, text: &[u8]) -> Result {
    let &[month @ ..=12, day @ ..=31, year] = numbers(text, b"-/")?.as_slice() else {
        return Err(ILLEGAL_FUNCTION_CALL.into());
    };
    let year = match year {
        0..=77 => 2000 + year,
        80..=99 => 1900 + year,
        1980..=2099 => year,
        _ => return Err(ILLEGAL_FUNCTION_CALL.into()),
    };
    set_clock(m, |now| DateTime { year, month: month as u8, day: day as u8, ..now })
}

/// `TIME$ =`, for this run alone.
#[builtin]
pub fn set_time(m: &mut Machine, text: &[u8]) -> Result {
    let mut parts = numbers(text, b":.")?;
    parts.resize(parts.len().max(3), 0);
    let &[hour @ ..24, minute @ ..60, second @ ..60] = parts.as_slice() else {
        return Err(ILLEGAL_FUNCTION_CALL.into());
    };
    let [hour, minute, second] = [hour, minute, second].map(|part| part as u8);
    set_clock(m, |now| DateTime { hour, minute, second, micros: 0, ..now })
}

fn set_clock(m: &mut Machine, change: impl FnOnce(DateTime) -> DateTime) -> Result {
    let moment = Some(change(m.hardware.clock.now())).filter(|moment| moment.is_valid());
    m.hardware.clock.set(moment.ok_or(ILLEGAL_FUNCTION_CALL)?);
    Ok(())
}

fn numbers(text: &[u8], separators: &[u8]) -> Result<Vec<u16>> {
    let number = |part: &[u8]| str::from_utf8(part).ok()?.trim().parse().ok();
    let parts = text.split(|byte| separators.contains(byte));
    Ok(parts.map(number).collect::<Option<_>>().ok_or(ILLEGAL_FUNCTION_CALL)?)
}

/// ENVIRON$: the value of a name, or the entry at a position.
#[builtin]
pub fn environment(m: &mut Machine, which: Operand) -> Result<Vec<u8>> {
    let mut text = match which {
        Operand::Text([]) => return Err(ILLEGAL_FUNCTION_CALL.into()),
        Operand::Text(wanted) => {
            let mut entries = m.ibm.environment.entries().iter();
            entries.find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|it| it.1.clone())
        }
        Operand::Number(position) => {
            let index = usize::from(positive_byte(m.index(position)?)?) - 1;
            let entry = m.ibm.environment.entries().get(index);
            entry.map(|(name, value)| [name, &b"="[..], value].concat())
        }
    }
    .unwrap_or_default();
    text.truncate(m.language.longest_text);
    Ok(text)
}

/// ENVIRON, with `name=value`. An empty value removes the name.
#[builtin]
pub fn set_environment(m: &mut Machine, entry: &[u8]) -> Result {
    let equals = entry.iter().position(|&byte| byte == b'=').filter(|&at| at > 0);
    let (name, value) = entry.split_at(equals.ok_or(ILLEGAL_FUNCTION_CALL)?);
    let entries = m.ibm.environment.entries();
    entries.retain(|(known, _)| !known.eq_ignore_ascii_case(name));
    if !matches!(value, b"=" | b"=;") {
        entries.push((name.to_ascii_uppercase(), value[1..].to_vec()));
    }
    Ok(())
}

/// SHELL, if `--allow-shell` was given.
#[builtin(waits, writes_files)]
pub fn shell(m: &mut Machine, command: Option<&[u8]>) -> Result {
    let command = command.filter(|command| !command.is_empty());
    let mut shell = m.host_shell(command).ok_or(PERMISSION_DENIED)?;
    files::flush_all(m)?;
    if let Some(entries) = &m.ibm.environment.0 {
        shell
            .env_clear()
            .envs(entries.iter().map(|(name, value)| (host_name(name), host_name(value))));
    }
    shell.status().map(drop).map_err(|_| ILLEGAL_FUNCTION_CALL.into())
}
