//! Readers, writers, pictures, formulas and map projection.
