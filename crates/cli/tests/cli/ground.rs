//! Areas and counts that are true on the ground.
