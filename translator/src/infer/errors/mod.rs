//! The wording of errors and warnings.

pub mod forbidden;
pub mod mismatch;
