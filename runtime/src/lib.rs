//! The runtime of Elab.
