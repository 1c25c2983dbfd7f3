//! The interpret stage.
