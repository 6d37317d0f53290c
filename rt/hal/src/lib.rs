//! Screen, keyboard, speaker, clock and ports, on the host or headless.
