//! Performing effects, and giving them a meaning with handlers and elaborations.

pub mod elaboration;
pub mod handler;
pub mod operation;
pub mod perform;
