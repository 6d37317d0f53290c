//! The ways in which a statement can end other than by going on to the next.

use basc_hal::Stop;

/// An index into a program's list of nodes. It names a place to both engines.
pub type NodeId = u32;

/// A BASIC error, by the number that its dialect gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code(pub u16);

/// Leaves the running engine for the driver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// A BASIC error, which a trap may catch.
    Error(Code),
    /// Go on at a node that was passed to a builtin, or that its effects allow.
    Jump(NodeId),
    /// Start the program that [`crate::Machine::chain`] noted.
    Chain,
    /// The host stops the run.
    Stop(Stop),
    /// The run is over, with this exit status.
    Exit(u8),
}

pub type Result<T = ()> = std::result::Result<T, Signal>;

impl From<Code> for Signal {
    fn from(code: Code) -> Self {
        Signal::Error(code)
    }
}

impl From<Stop> for Signal {
    fn from(stop: Stop) -> Self {
        Signal::Stop(stop)
    }
}
