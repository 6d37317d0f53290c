//! The system calls of a Windows host, whose console is driven by escape codes too.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::mem::zeroed;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

use windows_sys::Win32::Devices::Communication as comm;
use windows_sys::Win32::System::Console as console;
use windows_sys::Win32::System::SystemInformation::GetLocalTime;
use windows_sys::Win32::System::Threading::WaitForSingleObject;

use super::{BREAK, PENDING, TERMINATED};
use crate::{DateTime, LineSettings, Parity};

static COOKED: OnceLock<u32> = OnceLock::new();

pub fn os_string(bytes: &[u8]) -> OsString {
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// Standard output, without a buffer.
pub struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write_all(bytes)?;
        self.flush().map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// Reads standard input, waiting at most `millis`. `None` is nothing yet, and 0 is its end.
pub fn read_stdin(buffer: &mut [u8], millis: u32) -> Option<usize> {
    if stdin_is_piped() {
        return Some(io::stdin().read(buffer).unwrap_or(0));
    }
    let handle = io::stdin().as_raw_handle();
    let mut length = 0;
    // SAFETY: zeros are a valid record, which the call fills; its type says which field is set.
    unsafe {
        while length + 4 <= buffer.len()
            && WaitForSingleObject(handle, if length == 0 { millis } else { 0 }) == 0
        {
            let mut record: console::INPUT_RECORD = zeroed();
            if console::ReadConsoleInputW(handle, &mut record, 1, &mut 0) == 0 {
                return Some(length);
            }
            let key = record.Event.KeyEvent;
            if u32::from(record.EventType) == console::KEY_EVENT && key.bKeyDown != 0 {
                let typed = char::from_u32(key.uChar.UnicodeChar.into()).filter(|&c| c != '\0');
                length += typed.map_or(0, |typed| typed.encode_utf8(&mut buffer[length..]).len());
            }
        }
    }
    (length > 0).then_some(length)
}

pub fn stdin_is_piped() -> bool {
    !io::stdin().is_terminal()
}

pub fn has_input(port: &File) -> bool {
    // SAFETY: zeros are a valid status, which the call fills.
    unsafe {
        let mut status: comm::COMSTAT = zeroed();
        comm::ClearCommError(port.as_raw_handle(), &mut 0, &mut status) != 0 && status.cbInQue > 0
    }
}

/// The columns and rows of the console on standard output.
pub fn terminal_size() -> Option<(usize, usize)> {
    // SAFETY: zeros are a valid description, which the call fills.
    let window = unsafe {
        let mut info: console::CONSOLE_SCREEN_BUFFER_INFO = zeroed();
        let found = console::GetConsoleScreenBufferInfo(io::stdout().as_raw_handle(), &mut info);
        (found != 0).then_some(info.srWindow)?
    };
    Some(((window.Right - window.Left + 1) as usize, (window.Bottom - window.Top + 1) as usize))
}

/// Makes the console hand over each key at once, unechoed, or undoes that.
pub fn set_raw(raw: bool) {
    let handle = io::stdin().as_raw_handle();
    let mut mode = 0;
    // SAFETY: the calls read and set one word.
    unsafe {
        if console::GetConsoleMode(handle, &mut mode) != 0 {
            let cooked = *COOKED.get_or_init(|| mode);
            let keys = console::ENABLE_PROCESSED_INPUT | console::ENABLE_VIRTUAL_TERMINAL_INPUT;
            console::SetConsoleMode(handle, if raw { keys } else { cooked });
        }
    }
}

/// Turns Ctrl-C and a closed console into notes for `take_signal`, and turns escape codes on.
pub fn catch_signals() {
    unsafe extern "system" fn note(event: u32) -> i32 {
        let is_break = event <= console::CTRL_BREAK_EVENT;
        PENDING.fetch_max(if is_break { BREAK } else { TERMINATED }, Relaxed);
        1
    }
    let handle = io::stdout().as_raw_handle();
    let mut mode = 0;
    // SAFETY: the handler touches only an atomic; the other calls read and set one word.
    unsafe {
        console::SetConsoleCtrlHandler(Some(note), 1);
        if console::GetConsoleMode(handle, &mut mode) != 0 {
            console::SetConsoleMode(handle, mode | console::ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        }
    }
}

/// Windows has no fatal signals to catch.
pub fn restore_on_death() {}

pub(super) fn signal_taken() {}

pub fn beep(hertz: u32, millis: u64) {
    // SAFETY: the call takes no pointers.
    unsafe { windows_sys::Win32::System::Diagnostics::Debug::Beep(hertz, millis as u32) };
}

/// Local time, in microseconds from 1970.
pub fn local_micros() -> i64 {
    // SAFETY: zeros are a valid time, which the call fills.
    let now = unsafe {
        let mut now = zeroed();
        GetLocalTime(&mut now);
        now
    };
    let [month, day, hour, minute, second] =
        [now.wMonth, now.wDay, now.wHour, now.wMinute, now.wSecond].map(|field| field as u8);
    let micros = u32::from(now.wMilliseconds) * 1000;
    DateTime { year: now.wYear, month, day, hour, minute, second, micros }.to_micros()
}

/// Opens a serial device so that a read returns what has arrived.
pub fn open_serial(path: &Path) -> io::Result<File> {
    let file = File::options().read(true).write(true).open(path)?;
    // SAFETY: zeros are valid timeouts, which the call only reads.
    unsafe {
        let timeouts = comm::COMMTIMEOUTS { ReadIntervalTimeout: u32::MAX, ..zeroed() };
        comm::SetCommTimeouts(file.as_raw_handle(), &timeouts);
    }
    Ok(file)
}

pub fn configure_serial(file: &File, settings: LineSettings) {
    // SAFETY: zeros are a valid state, which the first call fills and the second reads.
    unsafe {
        let mut state = comm::DCB { DCBlength: size_of::<comm::DCB>() as u32, ..zeroed() };
        if comm::GetCommState(file.as_raw_handle(), &mut state) == 0 {
            return;
        }
        state.BaudRate = settings.baud;
        state.ByteSize = settings.data_bits;
        state.StopBits = if settings.stop_bits == 2 { comm::TWOSTOPBITS } else { comm::ONESTOPBIT };
        state.Parity = match settings.parity {
            Parity::None => comm::NOPARITY,
            Parity::Odd => comm::ODDPARITY,
            Parity::Even => comm::EVENPARITY,
            Parity::Mark => comm::MARKPARITY,
            Parity::Space => comm::SPACEPARITY,
        };
        comm::SetCommState(file.as_raw_handle(), &state);
    }
}
