//! The runtime as a static library. It is built twice: with the interpreter, and without.

use std::ffi::{c_char, c_int};

use basc_rt::abi::native::{self, Executable, Launch};
use basc_rt::chain::{Library, Program};

/// What the generated `main` calls.
///
/// # Safety
/// The arguments must be those of `main`, and the tables that the compiler wrote.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn basc_main(
    argc: c_int,
    argv: *const *const c_char,
    executable: &Executable,
) -> c_int {
    // SAFETY: as the caller promises.
    unsafe { native::main(argc, argv, executable, interpreter) }
}

#[cfg(feature = "interpreter")]
fn interpreter(launch: &Launch, known: Vec<Program>) -> Option<Box<dyn Library>> {
    let reading = basc_interp::Reading { crunched: launch.crunched, pace: launch.pace };
    Some(Box::new(basc_interp::SourceLibrary { reading, known, ..Default::default() }))
}

#[cfg(not(feature = "interpreter"))]
fn interpreter(_: &Launch, _: Vec<Program>) -> Option<Box<dyn Library>> {
    None
}

/// Stands in for the function that seeds Rust's hash tables, whose DLL Wine 8 does not have.
#[cfg(windows)]
#[unsafe(export_name = "ProcessPrng")]
unsafe extern "system" fn fill_randomly(bytes: *mut u8, length: usize) -> i32 {
    #[link(name = "advapi32", kind = "raw-dylib")]
    unsafe extern "system" {
        #[link_name = "SystemFunction036"]
        fn rtl_gen_random(bytes: *mut u8, length: u32) -> u8;
    }
    // SAFETY: the caller has room for that many bytes, and asks only for seeds.
    unsafe { rtl_gen_random(bytes, length as u32).into() }
}
