//! Ctrl-C. During a search the first asks for the best plan so far. Any other ends the program.

use std::sync::OnceLock;

use atm_opt::CancelToken;

use crate::failure::Failure;

/// What Ctrl-C does to one command.
#[derive(Default)]
pub struct Interrupt(OnceLock<CancelToken>);

/// That of the program.
pub static SIGNAL: Interrupt = Interrupt(OnceLock::new());

impl Interrupt {
    /// The token that Ctrl-C cancels from now on.
    pub fn token(&self) -> CancelToken {
        self.0.get_or_init(CancelToken::default).clone()
    }

    /// Asks the search for its best plan so far. False if none has begun, or it was asked before.
    pub fn stop_search(&self) -> bool {
        self.0.get().filter(|token| !token.is_cancelled()).map(CancelToken::cancel).is_some()
    }
}

fn on_signal() {
    if !SIGNAL.stop_search() {
        std::process::exit(130);
    }
}

/// Call it before any thread starts. CBC puts its own handler in place of any other and then may
/// ignore the signal, so the signals are blocked, and a thread waits for them.
#[cfg(unix)]
pub fn listen() -> Result<(), Failure> {
    use nix::sys::signal::{SigSet, Signal};

    let signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM]);
    // A limit on file size then makes the write fail, as a full disk does.
    (signals | Signal::SIGXFSZ).thread_block().map_err(Failure::internal)?;
    let wait = move || {
        while signals.wait().is_ok() {
            on_signal();
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop).map_err(Failure::internal)
}

#[cfg(not(unix))]
pub fn listen() -> Result<(), Failure> {
    ctrlc::set_handler(on_signal).map_err(Failure::internal)
}
