//! Vertex elimination on a directed graph whose arcs are switched by literals.
//!
//! Taking out a vertex `v` joins each arc `a -> v` with each arc `v -> b` to an arc `a -> b`. A [`Plan`]
//! fixes the order and may leave a core of vertices in. [`reachability`] and [`acyclicity`] follow a plan
//! and return what is left to say about the core. Both take `O(vertices * width^2)` clauses.

pub mod acyclicity;
mod graph;
mod order;
mod plan;
pub mod reachability;
pub mod subtrees;

pub use order::{Limits, Order};
pub use plan::Plan;

/// An arc from one vertex to another. Vertices are numbered from 0.
pub type Arc = (u32, u32);
