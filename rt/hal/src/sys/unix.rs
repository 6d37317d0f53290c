//! The system calls of a Unix host.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::mem::{ManuallyDrop, zeroed};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use libc::c_int;

use super::{BREAK, GRACE_SECONDS, PENDING, RESET_CODES, SCREEN_SPOILED, SCREEN_TAKEN, TERMINATED};
use crate::{LineSettings, Parity};

static COOKED: OnceLock<libc::termios> = OnceLock::new();
static IS_RAW: AtomicBool = AtomicBool::new(false);

pub fn os_string(bytes: &[u8]) -> OsString {
    OsString::from_vec(bytes.to_vec())
}

/// The host's shell, ready to run `command`, or without one to talk to the user.
pub fn shell(command: Option<&str>) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(command.iter().flat_map(|command| ["-c", command]));
    shell
}

/// A terminal outlives the run, so its last output can be read.
pub fn hold_console() {}

/// Leaves Ctrl-C to a child that has been started.
pub fn ignore_interrupts() {
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGINT, libc::SIG_IGN) };
}

/// Standard output, without a buffer.
pub struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match standard(1).write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    is_ready(1, libc::POLLOUT, 100)
                }
                result => return result,
            };
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Reads standard input, waiting at most `millis`. `None` is nothing yet, and 0 is its end.
pub fn read_stdin(buffer: &mut [u8], millis: u32) -> Option<usize> {
    if !is_ready(0, libc::POLLIN, millis) {
        return None;
    }
    match io::Read::read(&mut *standard(0), buffer).map_err(|error| error.kind()) {
        Err(io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock) => None,
        result => Some(result.unwrap_or(0)),
    }
}

/// Whether standard input is a pipe or a file, rather than a terminal or the null device.
pub fn stdin_is_piped() -> bool {
    use std::os::unix::fs::FileTypeExt;
    standard(0).metadata().is_ok_and(|metadata| !metadata.file_type().is_char_device())
}

pub fn host_name() -> Vec<u8> {
    let mut name = [0u8; 256];
    // SAFETY: the call writes at most the length that it is given.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    name.into_iter().take_while(|&byte| byte != 0).collect()
}

fn standard(descriptor: c_int) -> ManuallyDrop<File> {
    // SAFETY: the standard descriptors stay open for the whole run, and this one is never dropped.
    ManuallyDrop::new(unsafe { File::from_raw_fd(descriptor) })
}

pub fn has_input(source: &impl AsRawFd) -> bool {
    is_ready(source.as_raw_fd(), libc::POLLIN, 0)
}

fn is_ready(fd: c_int, events: i16, millis: u32) -> bool {
    let mut request = libc::pollfd { fd, events, revents: 0 };
    // SAFETY: the pointer is to one live request.
    unsafe { libc::poll(&mut request, 1, millis as c_int) > 0 }
}

/// The columns and rows of the terminal on standard output.
pub fn terminal_size() -> Option<(usize, usize)> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: this request fills one `winsize`.
    unsafe { libc::ioctl(1, libc::TIOCGWINSZ, &mut size) };
    (size.ws_col > 0 && size.ws_row > 0).then_some((size.ws_col.into(), size.ws_row.into()))
}

/// Makes the terminal on standard input hand over each key at once, unechoed, or undoes that.
pub fn set_raw(raw: bool) {
    if IS_RAW.load(Relaxed) == raw {
        return;
    }
    if COOKED.get().is_none() {
        let Some(cooked) = line_state(0) else { return };
        let _ = COOKED.set(cooked);
        restore_on_death();
    }
    IS_RAW.store(raw, Relaxed);
    apply_mode(raw);
}

fn apply_mode(raw: bool) {
    let Some(mut state) = COOKED.get().copied() else { return };
    if raw {
        state.c_lflag &= !(libc::ICANON | libc::ECHO | libc::IEXTEN);
        state.c_iflag &= !(libc::ICRNL | libc::IXON);
        state.c_cc[libc::VMIN] = 1;
        state.c_cc[libc::VTIME] = 0;
        // Ctrl-Z is a key that programs read.
        state.c_cc[libc::VSUSP] = libc::_POSIX_VDISABLE;
    }
    set_line_state(0, &state);
}

fn line_state(descriptor: c_int) -> Option<libc::termios> {
    // SAFETY: zeros are a valid `termios`, which the call fills.
    unsafe {
        let mut state = zeroed();
        (libc::tcgetattr(descriptor, &mut state) == 0).then_some(state)
    }
}

fn set_line_state(descriptor: c_int, state: &libc::termios) {
    // SAFETY: the call only reads `state`.
    unsafe { libc::tcsetattr(descriptor, libc::TCSANOW, state) };
}

/// Turns Ctrl-C, SIGTERM and SIGHUP into notes for `take_signal`, and SIGPIPE and SIGXFSZ into
/// errors of the write that caused them.
pub fn catch_signals() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        handle(signal, note);
    }
    handle(libc::SIGALRM, die);
    for signal in [libc::SIGPIPE, libc::SIGXFSZ] {
        // SAFETY: ignoring a signal runs no code.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

/// Has the signals that cannot wait put the terminal back first.
pub fn restore_on_death() {
    use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGQUIT, SIGSEGV, SIGUSR1, SIGUSR2, SIGXCPU};
    for signal in [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGQUIT, SIGSEGV, SIGUSR1, SIGUSR2, SIGXCPU] {
        handle(signal, die);
    }
    handle(libc::SIGTSTP, suspend);
    handle(libc::SIGCONT, resume);
}

fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: the handlers touch only atomics and make only async-signal-safe calls.
    unsafe {
        // A signal that the parent ignores, as nohup does, stays ignored.
        if libc::signal(signal, handler as libc::sighandler_t) == libc::SIG_IGN {
            libc::signal(signal, libc::SIG_IGN);
        }
    }
}

pub(super) fn signal_taken() {
    // SAFETY: cancels the alarm that `note` set.
    unsafe { libc::alarm(0) };
}

extern "C" fn note(signal: c_int) {
    if PENDING.fetch_max(if signal == libc::SIGINT { BREAK } else { TERMINATED }, Relaxed) == 0 {
        // SAFETY: async-signal-safe, and takes no pointers.
        unsafe { libc::alarm(GRACE_SECONDS) };
    }
}

extern "C" fn die(signal: c_int) {
    restore();
    // SAFETY: both calls are async-signal-safe.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

extern "C" fn suspend(_: c_int) {
    restore();
    // SAFETY: async-signal-safe, and takes no pointers.
    unsafe { libc::raise(libc::SIGSTOP) };
}

extern "C" fn resume(_: c_int) {
    if IS_RAW.load(Relaxed) {
        apply_mode(true);
    }
    SCREEN_SPOILED.store(true, Relaxed);
}

fn restore() {
    if IS_RAW.load(Relaxed) {
        apply_mode(false);
    }
    if SCREEN_TAKEN.load(Relaxed) && is_ready(1, libc::POLLOUT, 100) {
        let _ = standard(1).write(RESET_CODES);
    }
}

/// Local time, in microseconds from 1970.
pub fn local_micros() -> i64 {
    let utc = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
    let seconds = utc.as_secs() as libc::time_t;
    // SAFETY: zeros are a valid `tm`, which the call fills.
    let local = unsafe {
        let mut local: libc::tm = zeroed();
        libc::localtime_r(&seconds, &mut local);
        local
    };
    utc.as_micros() as i64 + local.tm_gmtoff * 1_000_000
}

/// Opens a serial device or pty so that it passes bytes unchanged.
pub fn open_serial(path: &Path) -> io::Result<File> {
    // Without O_NONBLOCK, opening waits for a modem's carrier.
    let flags = libc::O_NOCTTY | libc::O_NONBLOCK;
    let file = File::options().read(true).write(true).custom_flags(flags).open(path)?;
    if let Some(mut state) = line_state(file.as_raw_fd()) {
        // SAFETY: the call only changes `state`.
        unsafe { libc::cfmakeraw(&mut state) };
        state.c_cflag |= libc::CLOCAL | libc::CREAD;
        set_line_state(file.as_raw_fd(), &state);
    }
    // SAFETY: clears the flags of a descriptor that `file` owns.
    unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETFL, 0) };
    Ok(file)
}

pub fn configure_serial(file: &File, settings: LineSettings) {
    let Some(mut state) = line_state(file.as_raw_fd()) else { return };
    let speed = match settings.baud {
        ..=75 => libc::B75,
        76..=110 => libc::B110,
        111..=150 => libc::B150,
        151..=300 => libc::B300,
        301..=600 => libc::B600,
        601..=1200 => libc::B1200,
        1201..=1800 => libc::B1800,
        1801..=2400 => libc::B2400,
        2401..=4800 => libc::B4800,
        4801..=9600 => libc::B9600,
        _ => libc::B19200,
    };
    // SAFETY: the call only changes `state`.
    unsafe { libc::cfsetspeed(&mut state, speed) };
    #[cfg(target_os = "linux")]
    let sticky = libc::CMSPAR;
    #[cfg(not(target_os = "linux"))]
    let sticky = 0;
    state.c_cflag &= !(libc::CSIZE | libc::PARENB | libc::PARODD | sticky | libc::CSTOPB);
    state.c_cflag |= match settings.data_bits {
        ..=5 => libc::CS5,
        6 => libc::CS6,
        7 => libc::CS7,
        _ => libc::CS8,
    };
    state.c_cflag |= match settings.parity {
        Parity::None => 0,
        Parity::Even => libc::PARENB,
        Parity::Odd => libc::PARENB | libc::PARODD,
        Parity::Space => libc::PARENB | sticky,
        Parity::Mark => libc::PARENB | libc::PARODD | sticky,
    };
    if settings.stop_bits == 2 {
        state.c_cflag |= libc::CSTOPB;
    }
    set_line_state(file.as_raw_fd(), &state);
}
