//! The system calls of a Windows host, whose console is driven by escape codes too.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::mem::{ManuallyDrop, zeroed};
use std::os::windows::io::{AsRawHandle, FromRawHandle, RawHandle};
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::sleep;
use std::time::{Duration, Instant};

use windows_sys::Win32::Devices::Communication as comm;
use windows_sys::Win32::Storage::FileSystem as files;
use windows_sys::Win32::System::Console as console;
use windows_sys::Win32::System::Pipes::PeekNamedPipe;
use windows_sys::Win32::System::SystemInformation::GetLocalTime;
use windows_sys::Win32::System::Threading::WaitForSingleObject;

use super::{BREAK, GRACE_SECONDS, PENDING, TERMINATED, take_signal};
use crate::{DateTime, LineSettings, Parity};

const NAP: Duration = Duration::from_millis(2);

static COOKED: OnceLock<u32> = OnceLock::new();
static IS_CLOSING: AtomicBool = AtomicBool::new(false);

pub fn os_string(bytes: &[u8]) -> OsString {
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// The host's shell, ready to run `command`, or without one to talk to the user.
pub fn shell(command: Option<&str>) -> Command {
    let mut shell = Command::new("cmd");
    if let Some(command) = command {
        // It has its own rules for quotes. With /S it takes off the outer pair and leaves the rest.
        shell.raw_arg(format!("/S /C \"{command}\""));
    }
    shell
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
    let handle = io::stdin().as_raw_handle();
    if console_mode(handle).is_some() {
        return read_console(handle, buffer, millis);
    }
    // Nothing can wait for a pipe with a time limit.
    let end = Instant::now() + Duration::from_millis(millis.into());
    while is_empty_pipe(handle) {
        if Instant::now() >= end {
            return None;
        }
        sleep(NAP);
    }
    Some(stdin_file().read(buffer).unwrap_or(0))
}

/// Without the standard library's buffer, in which bytes would hide from `is_empty_pipe`.
fn stdin_file() -> ManuallyDrop<File> {
    // SAFETY: the handle stays open for the whole run, and this file is never dropped.
    ManuallyDrop::new(unsafe { File::from_raw_handle(io::stdin().as_raw_handle()) })
}

/// False for a file, and for a pipe whose writer has gone.
fn is_empty_pipe(handle: RawHandle) -> bool {
    let mut waiting = 0;
    // SAFETY: the call sets one word.
    let is_open =
        unsafe { PeekNamedPipe(handle, null_mut(), 0, null_mut(), &mut waiting, null_mut()) != 0 };
    is_open && waiting == 0
}

fn read_console(handle: RawHandle, buffer: &mut [u8], millis: u32) -> Option<usize> {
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

/// Whether standard input is a pipe or a file, rather than a console or the null device.
pub fn stdin_is_piped() -> bool {
    // SAFETY: the call takes no pointers.
    let kind = unsafe { files::GetFileType(io::stdin().as_raw_handle()) };
    matches!(kind, files::FILE_TYPE_DISK | files::FILE_TYPE_PIPE)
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
    if let Some(mode) = console_mode(handle) {
        let cooked = *COOKED.get_or_init(|| mode);
        let keys = console::ENABLE_PROCESSED_INPUT | console::ENABLE_VIRTUAL_TERMINAL_INPUT;
        set_console_mode(handle, if raw { keys } else { cooked });
    }
}

fn console_mode(handle: RawHandle) -> Option<u32> {
    let mut mode = 0;
    // SAFETY: the call sets one word.
    (unsafe { console::GetConsoleMode(handle, &mut mode) } != 0).then_some(mode)
}

fn set_console_mode(handle: RawHandle, mode: u32) {
    // SAFETY: the call takes no pointers.
    unsafe { console::SetConsoleMode(handle, mode) };
}

/// Waits for a key if the console would vanish with the run, as after a double click.
pub fn hold_console() {
    let (input, output) = (io::stdin().as_raw_handle(), io::stdout().as_raw_handle());
    // SAFETY: the list has room for the one entry that the call may write.
    let is_alone = unsafe { console::GetConsoleProcessList(&mut 0, 1) } == 1;
    let is_seen = console_mode(input).and(console_mode(output)).is_some();
    if !is_alone || !is_seen || IS_CLOSING.load(Relaxed) {
        return;
    }
    let _ = Stdout.write(b"\nPress any key to close this window.");
    set_raw(true);
    // SAFETY: the call takes no pointers.
    unsafe { console::FlushConsoleInputBuffer(input) };
    while read_console(input, &mut [0; 8], 50).is_none() && take_signal().is_none() {}
    set_raw(false);
    let _ = Stdout.write(b"\n");
}

/// Leaves Ctrl-C to a child that has been started.
pub fn ignore_interrupts() {
    // SAFETY: no handler is a valid one, which means to ignore.
    unsafe { console::SetConsoleCtrlHandler(None, 1) };
}

/// Turns Ctrl-C and a closed console into notes for `take_signal`, and turns escape codes on.
pub fn catch_signals() {
    // SAFETY: the handler touches only atomics and the console.
    unsafe { console::SetConsoleCtrlHandler(Some(note), 1) };
    let handle = io::stdout().as_raw_handle();
    if let Some(mode) = console_mode(handle) {
        set_console_mode(handle, mode | console::ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    }
}

/// Runs on a thread of its own. The process ends when it gives 0, and for a closed console as soon
/// as it returns, so then it waits for the run to flush its files and end first.
extern "system" fn note(event: u32) -> i32 {
    let is_break = event <= console::CTRL_BREAK_EVENT;
    IS_CLOSING.fetch_or(!is_break, Relaxed);
    PENDING.fetch_max(if is_break { BREAK } else { TERMINATED }, Relaxed);
    let end = Instant::now() + Duration::from_secs(GRACE_SECONDS.into());
    while Instant::now() < end {
        if is_break && PENDING.load(Relaxed) == 0 {
            return 1;
        }
        sleep(NAP);
    }
    set_raw(false);
    0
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
