//! Types and rows while they are being inferred: how they are read, stored, unified and generalised.

pub mod annotation;
pub mod finish;
pub mod scheme;
pub mod settle;
pub mod store;
pub mod unify;
pub mod want;
