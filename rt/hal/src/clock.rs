//! The time of day: the host's, or a virtual one that repeats exactly.

use std::time::{Duration, Instant};

use crate::sys;

pub(crate) const SECOND: u64 = 1_000_000;
const DAY: i64 = 86_400 * SECOND as i64;

/// Measures a run in microseconds, and keeps a calendar that a program may set.
pub struct Clock {
    source: Source,
    /// Local time when the run started, in microseconds from 1970. The host is asked on first use.
    origin: Option<i64>,
}

enum Source {
    Host(Instant),
    Virtual(u64),
}

impl Clock {
    pub(crate) fn new(start: Option<DateTime>) -> Clock {
        let source = start.map_or_else(|| Source::Host(Instant::now()), |_| Source::Virtual(0));
        Clock { source, origin: start.map(DateTime::to_micros) }
    }

    pub fn is_virtual(&self) -> bool {
        matches!(self.source, Source::Virtual(_))
    }

    /// Microseconds since the run started.
    pub fn elapsed(&self) -> u64 {
        match self.source {
            Source::Host(start) => start.elapsed().as_micros() as u64,
            Source::Virtual(micros) => micros,
        }
    }

    /// The date and time. A program's own reads go through `Hardware::read_clock`.
    pub fn now(&mut self) -> DateTime {
        let elapsed = self.elapsed() as i64;
        let origin = *self.origin.get_or_insert_with(|| sys::local_micros() - elapsed);
        DateTime::from_micros(origin + elapsed)
    }

    /// Sets the date and time for this run alone.
    pub fn set(&mut self, now: DateTime) {
        self.origin = Some(now.to_micros() - self.elapsed() as i64);
    }

    /// Moves a virtual clock on. The host's moves by itself.
    pub(crate) fn advance(&mut self, micros: u64) {
        if let Source::Virtual(elapsed) = &mut self.source {
            *elapsed += micros;
        }
    }

    pub(crate) fn sleep(&mut self, micros: u64) {
        match &mut self.source {
            Source::Host(_) => std::thread::sleep(Duration::from_micros(micros)),
            Source::Virtual(elapsed) => *elapsed += micros,
        }
    }
}

/// A local date and time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateTime {
    pub year: u16,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub micros: u32,
}

impl DateTime {
    /// Reads `1982-05-07T09:00:00`.
    pub fn parse(text: &str) -> Option<DateTime> {
        let mut fields = [0u16; 6];
        let mut rest = text.as_bytes();
        for (field, separator) in fields.iter_mut().zip(["-", "-", "T", ":", ":", ""]) {
            let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
            if !(1..=4).contains(&digits) {
                return None;
            }
            *field = rest[..digits].iter().fold(0, |sum, digit| sum * 10 + u16::from(digit - b'0'));
            rest = rest[digits..].strip_prefix(separator.as_bytes())?;
        }
        let [_, month, day, hour, minute, second] = fields.map(|field| field.min(255) as u8);
        let time = DateTime { year: fields[0], month, day, hour, minute, second, micros: 0 };
        (rest.is_empty() && time.is_valid()).then_some(time)
    }

    /// Whether the calendar has this day, and the day this time.
    pub fn is_valid(self) -> bool {
        (1..=12).contains(&self.month) && DateTime::from_micros(self.to_micros()) == self
    }

    pub fn micros_since_midnight(self) -> u64 {
        let minutes = u64::from(self.hour) * 60 + u64::from(self.minute);
        (minutes * 60 + u64::from(self.second)) * SECOND + u64::from(self.micros)
    }

    pub(crate) fn to_micros(self) -> i64 {
        // Years start in March here, which puts the leap day last.
        let year = i64::from(self.year) - i64::from(self.month <= 2);
        let month = (i64::from(self.month) + 9) % 12;
        let days = days_before(year) + (153 * month + 2) / 5 + i64::from(self.day) - 1;
        (days - DAYS_TO_1970) * DAY + self.micros_since_midnight() as i64
    }

    fn from_micros(micros: i64) -> DateTime {
        let days = micros.div_euclid(DAY) + DAYS_TO_1970;
        let mut year = days / 365;
        while days_before(year) > days {
            year -= 1;
        }
        let day_of_year = days - days_before(year);
        let month = (5 * day_of_year + 2) / 153;
        let seconds = micros.rem_euclid(DAY) / SECOND as i64;
        DateTime {
            year: (year + i64::from(month >= 10)) as u16,
            month: ((month + 2) % 12 + 1) as u8,
            day: (day_of_year - (153 * month + 2) / 5 + 1) as u8,
            hour: (seconds / 3600) as u8,
            minute: (seconds / 60 % 60) as u8,
            second: (seconds % 60) as u8,
            micros: micros.rem_euclid(SECOND as i64) as u32,
        }
    }
}

const DAYS_TO_1970: i64 = 719_468;

/// Days from March of year 0 to March of `year`.
fn days_before(year: i64) -> i64 {
    year * 365 + year / 4 - year / 100 + year / 400
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_calendar_knows_leap_years() {
        assert_eq!(DateTime::parse("1970-01-02T00:00:01").unwrap().to_micros(), 86_401_000_000);
        assert_eq!(DateTime::parse("1900-02-29T00:00:00"), None);
        let mut clock = Clock::new(DateTime::parse("2000-02-28T23:59:59"));
        clock.sleep(SECOND);
        assert_eq!(Some(clock.now()), DateTime::parse("2000-02-29T00:00:00"));
    }
}
